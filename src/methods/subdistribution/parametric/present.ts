import type { Block, Table, TableRow } from "../../../document/blocks.js";
import {
  formatFixed,
  formatGiven,
  formatInterval,
  formatLevel,
  formatNumber,
  formatP,
  formatPercent,
} from "../../../document/numbers.js";
import { listOf } from "../../../faults/suggest.js";
import { minimum } from "../../../math/arrays.js";
import { capitalized, inSentence, plainTable } from "../../shared/blocks.js";
import { estimatesTable, type Series } from "../../shared/curves.js";
import { groupingWords } from "../../shared/groups.js";
import { forestPlot, ratioTable } from "../../shared/ratios.js";
import { profilesOf } from "../../shared/subdistribution/sample.js";
import { formatTime } from "../../shared/times.js";
import { curveFigures, likelihoodFigures } from "./figures.js";
import { causesOf, lastTimes, type Results } from "./inputs.js";
import { FORM_NAMES, hazardWords, seriesOf } from "./words.js";

const SYMBOLS: Record<string, string> = {
  kappa: "κ",
  rho: "ρ",
  eta: "η",
  alpha: "α",
  theta: "θ",
  phi: "φ",
  peak: "Time of the highest hazard",
  lambda: "λ",
  tau: "Kendall's τ",
};

const HYPOTHESES: Record<string, string> = {
  gompertz: "Two parameters suffice (η = 0)",
  "proportional-hazards": "Proportional hazards (φ = 0)",
  "proportional-odds": "Proportional odds (φ = 1)",
  "proper-rho": "No cure fraction (ρ ≥ 0)",
  "proper-eta": "No cure fraction (η ≤ 0)",
  "proper-alpha": "No cure fraction (α ≥ 0)",
  direct: "The direct model (λ = 0)",
  "cause-specific": "Independent latent times (λ = 1)",
};

export function present(results: Results): Block[] {
  const { tables, options } = results;
  return [
    ...(options.distribution.length > 1 ? [modelTable(results)] : []),
    ...(tables.predictions.length > 0 ? [...predictionTables(results), ...curveFigures(results)] : []),
    ...(tables.cure.length > 0 ? [cureTable(results)] : []),
    ...(tables.coefficients.length > 0 ? ratioBlocks(results) : []),
    parameterTable(results),
    ...(tables.tests.length > 0 ? [testTable(results)] : []),
    ...likelihoodFigures(results),
  ];
}

/** Each cause within each group, and then what belongs to `all` causes. */
function sectionsOf({ inputs }: Results) {
  const { groups } = inputs;
  return groups.names.flatMap((group, g) =>
    [...causesOf(inputs), { code: "all", label: "Dependence" }].map(({ code, label }) => ({
      label: groups.by.length > 0 ? `${groups.labels[g]}: ${inSentence(label)}` : label,
      holds: (row: { group: string; cause: string }) => row.group === group && row.cause === code,
    })),
  );
}

function underHeadings<Row extends { group: string; cause: string }>(
  results: Results,
  rows: Row[],
  cells: (row: Row) => string[],
): TableRow[] {
  return sectionsOf(results).flatMap(({ label, holds }) => {
    const items = rows.filter(holds).map((row): TableRow => ({ cells: cells(row), role: "item" }));
    return items.length > 0 ? [{ cells: [label], role: "heading" }, ...items] : [];
  });
}

function modelTable({ tables, inputs: { groups } }: Results): Table {
  const rows = tables.models.map(({ group, distribution, parameters, logLik, aic }) => [
    capitalized(
      `${groups.by.length > 0 ? `${groups.labels[groups.names.indexOf(group)]}: ` : ""}${FORM_NAMES[distribution]}`,
    ),
    formatFixed(parameters, 0),
    formatFixed(logLik, 2),
    formatFixed(aic, 2),
  ]);
  return plainTable("The distributions compared", ["Distribution", "Parameters", "Log-likelihood", "AIC"], rows, {
    footnotes: [`Reported below, with the least AIC in all: ${FORM_NAMES[tables.fit[0].distribution]}.`],
  });
}

function predictionTables(results: Results): Table[] {
  const { tables, inputs, options } = results;
  const end = minimum(lastTimes(inputs));
  const whose = inputs.groups.count > 1 ? "a group's follow-up" : "follow-up";
  const notes = [
    ...profilesOf(inputs).flatMap(({ name, description }) => (description ? [`${name}: ${description}.`] : [])),
    ...(tables.predictions.some(({ time }) => time > end)
      ? [`After ${formatTime(end, inputs.outcome)}, where ${whose} ends, its values are extrapolation.`]
      : []),
  ];
  const tableOf = (caption: string, series: Series[]): Table => {
    const table = estimatesTable(caption, options.level, series, inputs.outcome);
    return { ...table, footnotes: [...notes, ...(table.footnotes ?? [])] };
  };
  const causes = causesOf(inputs).map(({ code, label }) => {
    return { label, rows: tables.predictions.filter(({ cause }) => cause === code) };
  });
  const curves = seriesOf(inputs);
  if (curves.length === 1 && causes.length > 1) return [tableOf("Fitted cumulative incidence of each cause", causes)];
  return causes.map(({ label: cause, rows }) =>
    tableOf(
      `Fitted cumulative incidence of ${inSentence(cause)}`,
      curves.map(({ label, holds }) => ({ label, rows: rows.filter(holds) })),
    ),
  );
}

function cureTable({ tables: { cure }, inputs, options }: Results): Table {
  const series = seriesOf(inputs);
  const rows = causesOf(inputs).flatMap(({ code, label }) =>
    series.map(({ label: whose, holds }) => {
      const [row] = cure.filter((candidate) => candidate.cause === code && holds(candidate));
      return [label, whose, row.estimate === 0 ? "0" : formatInterval(row, formatPercent)];
    }),
  );
  const caption = "Cure fractions, by extrapolation: the share who would never fail from each cause";
  return plainTable(caption, ["Cause", series[0].label ? "Group" : "", `% (${formatLevel(options.level)} CI)`], rows, {
    labels: 2,
    footnotes: cure.some(({ estimate }) => estimate === 0)
      ? ["0: the fitted curve rises to 100%, and has no plateau."]
      : [],
  });
}

function ratioBlocks(results: Results): Block[] {
  const { tables, inputs, options } = results;
  const measure = { 0: "Hazard ratio", 1: "Odds ratio" }[String(options.phi)] ?? "Initial hazard ratio";
  const shared = { layout: inputs.design.layout, measure, level: options.level };
  const models = sectionsOf(results)
    .map(({ label, holds }) => ({ label, rows: tables.coefficients.filter(holds) }))
    .filter(({ rows }) => rows.length > 0);
  const caption = `${measure}s of the ${hazardWords(options)} model`;
  return [
    ...models.map(({ label, rows }) => ratioTable({ ...shared, rows }, `${caption}: ${inSentence(label)}`)),
    forestPlot({ ...shared, rows: [] }, caption, models),
  ];
}

function parameterTable(results: Results): Table {
  const { tables, inputs, options } = results;
  const dependence = tables.dependence.map((row) => ({ ...row, cause: "all", term: row.measure }));
  const peaks = tables.peaks.map((row) => ({ ...row, term: "peak" }));
  const rows = underHeadings(results, [...tables.parameters, ...peaks, ...dependence], (row) => [
    SYMBOLS[row.term],
    formatInterval(row, formatNumber),
    formatNumber(row.se),
  ]);
  const { unit } = inputs.outcome;
  return plainTable(
    `Parameters of the ${FORM_NAMES[tables.fit[0].distribution]} form`,
    ["Parameter", `Estimate (${formatLevel(options.level)} CI)`, "Standard error"],
    rows,
    {
      footnotes: [
        ...(unit ? [`Time is in ${unit}.`] : []),
        ...(tables.coefficients.length > 0 ? ["The parameters hold where all covariates are 0."] : []),
        ...(tables.parameters.some(({ se }) => se === null)
          ? ["NE: not estimable, as the parameters are not identified."]
          : []),
        ...(dependence.length > 0 && options.lambda !== "estimate"
          ? ["λ was given, so it and τ have no error (NE)."]
          : []),
      ],
    },
  );
}

function testTable(results: Results): Table {
  const rows = underHeadings(results, results.tables.tests, ({ test, statistic, p, adjusted }) => [
    HYPOTHESES[test],
    formatFixed(statistic, 2),
    formatP(p),
    formatP(adjusted),
  ]);
  return plainTable("Wald tests of simpler models", ["Hypothesis", "z", "p", "Adjusted p"], rows, {
    footnotes: [
      "A test of an inequality is one-sided. Where one parameter or one hypothesis has two tests, the adjusted p is doubled.",
    ],
  });
}

export function choices({ tables, inputs, options }: Results): string[] {
  const { joint, phi, lambda } = options;
  const causes = listOf(causesOf(inputs).map(({ label }) => inSentence(label)));
  const stateOf = (given: number | "estimate") =>
    given === "estimate" ? "estimated" : `fixed at ${formatGiven(given)}`;
  return [
    `The ${hazardWords(options)} hazards of ${causes} have the ${FORM_NAMES[tables.fit[0].distribution]} form, with φ ${stateOf(phi)}.`,
    joint === "clayton"
      ? `A Clayton copula joins the two latent times, with λ ${stateOf(lambda)}.`
      : `The model is ${joint}.`,
    ...(options.distribution.length > 1 ? ["The form was chosen by AIC, and the errors take it as known."] : []),
    ...(inputs.groups.by.length > 0 ? [`Each group of ${groupingWords(inputs.groups)} has its own fit.`] : []),
    "Errors come from the observed information of all causes together, by the delta method. Limits for an incidence F are symmetric in log(−log(1 − F)).",
  ];
}
