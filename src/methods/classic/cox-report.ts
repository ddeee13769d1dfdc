import type { Categories } from "../../data/inputs/columns.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { Block, Figure } from "../../document/blocks.js";
import type { Panel } from "../../document/chart.js";
import { formatLevel, formatPStatement } from "../../document/numbers.js";
import { maximum } from "../../math/arrays.js";
import { inSentence, testsTable } from "../shared/blocks.js";
import { coefficientsShape } from "../shared/coefficients.js";
import type { StratifiedDesign } from "../shared/cox-inputs.js";
import { estimatesTable, MOST_BANDS, percentAxis, stepLayers } from "../shared/curves.js";
import { censorsOtherCauses, eventWords, MOST_CURVES, survivalWord, TOO_MANY_CURVES } from "../shared/follow-up.js";
import { groupingWords } from "../shared/groups.js";
import { panelFigures } from "../shared/panels.js";
import { forestPlot, ratioTable } from "../shared/ratios.js";
import { subgroupBlocks } from "../shared/subgroup-blocks.js";
import { subgroupTables } from "../shared/subgroups.js";
import { timeAxis } from "../shared/times.js";
import { intervalColumns, known, number, type Tables, testColumns, text } from "../tables.js";

export const GLOBAL = "(global)";

const survivalColumns = { keys: { profile: text, time: known }, values: intervalColumns } as const;

export const coxTables = {
  coefficients: coefficientsShape,
  tests: {
    about: "That all coefficients are 0: `likelihood-ratio`, `wald` and `score`.",
    keys: { test: text },
    values: testColumns,
  },
  covariateTests: {
    about: "Wald's test that all the coefficients of one covariate are 0.",
    keys: { term: text },
    values: testColumns,
  },
  proportionality: {
    about: "That the effect of a covariate, or with `(global)` of all, is constant in time.",
    keys: { term: text },
    values: testColumns,
  },
  smoothed: {
    about: "A coefficient as a function of time, from its smoothed scaled Schoenfeld residuals.",
    keys: { term: text, time: known },
    values: intervalColumns,
  },
  predictions: { about: "A profile's survival at each of `times`.", ...survivalColumns },
  curve: { about: "A profile's survival at an event time, or at the end of follow-up.", ...survivalColumns },
  ...subgroupTables,
  fit: {
    about: "The events, the maximised log partial likelihood, and the steps that it took. `n` counts rows.",
    keys: {},
    values: { events: known, logLik: number, iterations: known },
  },
} as const;

interface View {
  tables: Tables<typeof coxTables>;
  inputs: { outcome: Outcome; design: StratifiedDesign; subgroups: Categories[] };
  options: { level: number };
}

export function presentCox(view: View): Block[] {
  const { tables, inputs, options } = view;
  return [
    ...(tables.coefficients.length > 0 && tables.fit[0].events > 0
      ? [
          ...ratioBlocks(view),
          ...subgroupBlocks(tables, inputs.subgroups, inputs.design.layout, "Hazard ratio", options.level),
          ...testBlocks(view),
          ...smoothedFigures(view),
        ]
      : []),
    ...(tables.predictions.length > 0 ? predictionBlocks(view) : []),
  ];
}

function ratioBlocks({ tables, inputs: { outcome, design }, options: { level } }: View): Block[] {
  const ratios = { rows: tables.coefficients, layout: design.layout, measure: "Hazard ratio", level };
  const kind = censorsOtherCauses(outcome) ? "Cause-specific hazard ratios" : "Hazard ratios";
  const stratified = design.strata.by.length > 0 ? `, stratified by ${groupingWords(design.strata)}` : "";
  const caption = `${kind} for ${eventWords(outcome)}${stratified}`;
  return [ratioTable(ratios, caption), forestPlot(ratios, caption)];
}

const TEST_NAMES: Record<string, string> = { "likelihood-ratio": "likelihood ratio", wald: "Wald", score: "score" };

function testBlocks({ tables, inputs: { design } }: View): Block[] {
  const { covariates } = design.layout;
  const labelOf = (term: string) => covariates.find(({ name }) => name === term)?.label ?? "All covariates";
  // The test of a covariate with one coefficient stands beside its ratio already.
  const joint = covariates.length > 1 ? tables.covariateTests.filter((_, k) => covariates[k].terms.length > 1) : [];
  const effects = [
    ...joint.map((row) => ({ ...row, label: `${labelOf(row.term)}, Wald` })),
    ...tables.tests.map((row) => ({ ...row, label: `All covariates, ${TEST_NAMES[row.test]}` })),
  ];
  const trends = tables.proportionality.filter(({ term }) => covariates.length > 1 || term !== GLOBAL);
  return [
    testsTable("Tests of no effect on the hazard", effects, ({ label }) => label),
    testsTable("Tests of proportional hazards", trends, ({ term }) => labelOf(term), "Covariate"),
  ];
}

function smoothedFigures({ tables, inputs: { outcome, design }, options: { level } }: View): Figure[] {
  const panels = design.layout.covariates.flatMap(({ terms }, k) =>
    terms.flatMap((j): Panel[] => {
      const { name, label } = design.layout.terms[j];
      const rows = tables.smoothed.filter(({ term }) => term === name);
      if (rows.length === 0) return [];
      const x = rows.map(({ time }) => time);
      const layers: Panel["layers"] = [
        { mark: "band", series: 0, x, lower: rows.map(({ lower }) => lower), upper: rows.map(({ upper }) => upper) },
        { mark: "rule", axis: "y", at: 0, faint: true },
        { mark: "line", x: [x[0], maximum(x)], y: [0, 1].map(() => tables.coefficients[j].estimate), dash: "dashed" },
        { mark: "line", series: 0, x, y: rows.map(({ estimate }) => estimate) },
      ];
      const remark = terms.length === 1 ? formatPStatement(tables.proportionality[k].p) : undefined;
      return [{ title: label, remark, x: timeAxis(outcome, maximum(x)), y: { label: "Log hazard ratio" }, layers }];
    }),
  );
  const words = {
    name: "proportionality",
    caption: `Log hazard ratios over time: smoothed scaled Schoenfeld residuals with pointwise ${formatLevel(level)} limits. The dashed line is the model's constant estimate.`,
    alt: "For each coefficient, a smooth curve with a band against time, beside a level line at the model's estimate.",
  };
  return panelFigures(words, panels);
}

function predictionBlocks({ tables, inputs: { outcome, design }, options: { level } }: View): Block[] {
  const { profiles } = design;
  const survival = survivalWord(outcome);
  const caption = `Predicted ${inSentence(survival)}`;
  const series = profiles.map(({ name }) => ({
    label: name,
    rows: tables.predictions.filter(({ profile }) => profile === name),
  }));
  const table = estimatesTable(caption, level, series, outcome);
  const described = profiles
    .filter(({ description }) => description)
    .map(({ name, description }) => `${name}: ${description}.`);
  const curves = profiles.map(({ name }) => tables.curve.filter(({ profile }) => profile === name));
  const x = timeAxis(outcome, maximum(tables.curve.map(({ time }) => time)));
  const figure: Figure = {
    kind: "figure",
    name: "profiles",
    caption:
      profiles.length <= MOST_BANDS && tables.curve.some(({ lower }) => lower !== null)
        ? `${caption}, with pointwise ${formatLevel(level)} limits`
        : caption,
    alt: `Step curves of predicted ${inSentence(survival)} against time, one for each profile.`,
    chart: {
      type: "panels",
      legend: profiles.map(({ name }) => name),
      panels: [{ x, y: percentAxis(survival), layers: stepLayers(curves, 1) }],
    },
  };
  return [
    { ...table, footnotes: [...described, ...(table.footnotes ?? [])] },
    profiles.length > MOST_CURVES ? TOO_MANY_CURVES : figure,
  ];
}
