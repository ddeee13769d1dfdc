import type { Block, Table } from "../../document/blocks.js";
import { formatLevel, formatP, formatRatio } from "../../document/numbers.js";
import { testsTable } from "../shared/blocks.js";
import { eventWords } from "../shared/follow-up.js";
import { forestPlot, type Ratios, ratioTable, termLines } from "../shared/ratios.js";
import { levelFigures, profileFigures } from "../shared/subdistribution/incidence-figures.js";
import { countsParagraph, predictionTable } from "../shared/subdistribution/prediction-table.js";
import { changingTerms } from "../shared/subdistribution/sample.js";
import { subgroupBlocks } from "../shared/subgroup-blocks.js";
import { effectFigures, residualFigures } from "./figures.js";
import type { Results, Row } from "./inputs.js";

const IMPLIED = { heading: "From cause-specific models, %", value: (row: Row<"predictions">) => row.causeSpecific };

export function present(results: Results): Block[] {
  const { tables, inputs, options } = results;
  const implied = options.causeSpecific ? IMPLIED : undefined;
  return [
    countsParagraph(tables.fit[0]),
    ...(tables.coefficients.length > 0 ? [...ratioBlocks(results), testTable(results)] : []),
    ...subgroupBlocks(tables, inputs.subgroups, inputs.design.layout, "Subdistribution hazard ratio", options.level),
    ...effectFigures(results),
    ...(tables.predictions.length > 0
      ? [predictionTable(tables.predictions, inputs, options.level, implied), ...profileFigures(results)]
      : []),
    ...levelFigures(results),
    ...residualFigures(results),
  ];
}

function ratioBlocks({ tables, inputs, options }: Results): Block[] {
  const { outcome, design } = inputs;
  const { layout } = design;
  const { names: extra, timeTerms } = changingTerms(inputs, options);
  const measure = "Subdistribution hazard ratio";
  const ratios: Ratios = { rows: tables.coefficients, layout, extra, measure, level: options.level };
  const caption = `Subdistribution hazard ratios for ${eventWords(outcome)}`;
  const table = ratioTable(ratios, caption);
  if (timeTerms.length > 0) {
    table.footnotes?.push(
      "A covariate's own ratio holds where its functions of the time t are 0; their ratios multiply it.",
    );
  }
  if (!options.causeSpecific) return [table, forestPlot(ratios, caption)];
  const ofCause = (cause?: string) => tables.causeSpecific.filter((row) => row.cause === cause);
  const models = [
    { label: "Subdistribution", rows: tables.coefficients },
    { label: "Cause-specific", rows: ofCause(outcome.cause?.code) },
    { label: "Cause-specific, competing events", rows: ofCause("other") },
  ].filter(({ rows }) => rows.length > 0);
  const both = `Subdistribution and cause-specific hazard ratios for ${eventWords(outcome)}`;
  return [
    table,
    comparisonTable(ratios, `Cause-specific hazard ratios for ${eventWords(outcome)} and for competing events`, [
      { label: outcome.eventLabel, rows: models[1].rows },
      ...models.slice(2).map(({ rows }) => ({ label: "Competing events", rows })),
    ]),
    forestPlot({ ...ratios, measure: "Hazard ratio" }, both, models),
  ];
}

function comparisonTable(
  { layout, extra, level }: Ratios,
  caption: string,
  models: { label: string; rows: Row<"coefficients">[] }[],
): Table {
  const headings = [`Hazard ratio (${formatLevel(level)} CI)`, "p"];
  const columns = models.flatMap(({ label: span }) =>
    headings.map((label) => ({ label, span, align: "right" as const })),
  );
  const lines = termLines(layout, extra);
  /** A reference level has no term, and belongs to a model if the next level does. */
  const cellsOf = (k: number) =>
    models.flatMap(({ rows }) => {
      const { term } = lines[k];
      const row = rows.find((candidate) => candidate.term === (term ?? lines[k + 1]?.term));
      if (!row) return ["Not in the model", ""];
      return term === undefined ? ["Reference", ""] : [formatRatio(row), formatP(row.p)];
    });
  return {
    kind: "table",
    caption,
    columns: [{ label: "Covariate", align: "left" }, ...columns],
    rows: lines.map(({ label, role }, k) => ({
      cells: role === "heading" ? [label] : [label, ...cellsOf(k)],
      role,
    })),
  };
}

const TEST_NAMES: Record<string, string> = { wald: "Wald", score: "score", "likelihood-ratio": "likelihood ratio" };

function testTable({ tables, inputs: { design } }: Results): Table {
  const varying = new Set(tables.effects.map(({ term }) => term));
  // The test of a covariate with one coefficient stands beside its ratio already.
  const joint = design.layout.covariates.filter(({ terms }) => terms.length > 1);
  const labels = new Map([
    ["(global)", "All terms"],
    ["(time)", "All time effects (proportionality)"],
    ...joint.map(({ name, label, terms }): [string, string] => [
      name,
      varying.has(design.layout.terms[terms[0]].name) ? `${label}, where its time effects are 0` : label,
    ]),
  ]);
  const shown = tables.tests.filter(({ term }) => labels.has(term));
  const label = ({ term, test }: Row<"tests">) => `${labels.get(term)}, ${TEST_NAMES[test]}`;
  return testsTable("Tests of no effect on the subdistribution hazard", shown, label);
}
