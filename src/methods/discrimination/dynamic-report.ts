import { labelWithUnit } from "../../data/layout.js";
import type { Block } from "../../document/blocks.js";
import { formatGiven } from "../../document/numbers.js";
import { inSentence } from "../shared/blocks.js";
import { markerChoices } from "../shared/markers.js";
import { formatTime } from "../shared/times.js";
import type { DynamicView } from "./dynamic-shape.js";
import { weightingChoices } from "./horizons.js";
import {
  accuracyTables,
  countsTable,
  differenceTables,
  type Part,
  seriesFigures,
  seriesPanels,
  shownTimes,
} from "./series-report.js";

const MEASURES = {
  auc: { title: "AUC", measure: "AUC", chance: 0.5 },
  brier: { title: "Brier score", measure: "Brier score" },
  r2: { title: "R²", measure: "R²", chance: 0 },
};

function windowWords({ inputs: { data }, options: { horizon } }: DynamicView): string {
  return data.outcome.unit ? formatTime(horizon, data.outcome) : `${formatGiven(horizon)} units of time`;
}

export function presentDynamic(view: DynamicView): Block[] {
  const { tables, inputs, options } = view;
  const { outcome } = inputs.data;
  const label = labelWithUnit({ label: "Landmark", unit: outcome.unit });
  const setting = { markers: inputs.markers, times: options.landmarks, label, level: options.level };
  const parts = options.measures.map((name): Part => {
    const own = <Row extends { measure: string }>(rows: Row[]) => rows.filter(({ measure }) => measure === name);
    return {
      ...MEASURES[name],
      rows: own(tables.accuracy).map((row) => ({ ...row, at: row.landmark })),
      contrasts: own(tables.contrasts).map((row) => ({ ...row, at: row.landmark })),
      tests: own(tables.tests),
    };
  });
  const panels = seriesPanels(parts, setting);
  const counts = tables.counts
    .filter(({ landmark }) => shownTimes(options.landmarks).includes(landmark))
    .map(({ atRisk }) => atRisk);
  const riskTable = { parts: [{ title: "At risk", rows: [{ label: "", counts }] }] };
  const estimates = panels.estimates.map((panel) => ({ ...panel, riskTable }));
  const caption = `Accuracy in predicting ${inSentence(outcome.eventLabel)} within ${windowWords(view)} of each landmark`;
  const dotted = options.measures.includes("brier")
    ? " The dotted Brier score is that of giving everyone the same risk."
    : "";
  return [
    countsTable(`Those at risk at each landmark, ${windowWords(view)} later`, tables.counts, setting),
    ...accuracyTables(caption, parts, setting),
    ...differenceTables(parts, setting),
    ...seriesFigures(`${caption}.${dotted}`, { ...panels, estimates }, setting),
  ];
}

export function dynamicChoices(view: DynamicView): string[] {
  const { tables, inputs, options } = view;
  return [
    `A case has the event (${inSentence(inputs.data.outcome.eventLabel)}) within ${windowWords(view)} after the landmark; all others are controls, those with a competing event too.`,
    ...(options.visit === undefined ? [] : ["At each landmark a subject gives the latest complete row, however old."]),
    ...markerChoices(inputs.markers),
    ...weightingChoices(options, tables.fit[0].largestWeight),
  ];
}
