import type { Block, Figure, Table, TableRow } from "../../document/blocks.js";
import { formatFixed, formatGiven, formatNumber, formatP, formatRatio } from "../../document/numbers.js";
import {
  byThreshold,
  formatShare,
  POINT_HEADINGS,
  pointsFootnote,
  rocPanel,
  withLevel,
} from "../shared/accuracy/blocks.js";
import { positiveWhen } from "../shared/accuracy/thresholds.js";
import { capitalized, inSentence, plainTable } from "../shared/blocks.js";
import { markerChoices } from "../shared/markers.js";
import { panelFigures } from "../shared/panels.js";
import { formatTime, timeLabel } from "../shared/times.js";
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
import { curveTimes, spanOf, type TimeRocView } from "./time-roc-shape.js";

const kindsOf = ({ auc }: TimeRocView["tables"]) => [...new Set(auc.map(({ controls }) => controls))];
const kindTitle = (kind: string) => (kind === "all" ? "All controls" : "Event-free controls");

export function presentTimeRoc(view: TimeRocView): Block[] {
  const { tables, inputs, options } = view;
  const { markers, outcome } = inputs;
  const setting = { markers, times: options.times, label: timeLabel(outcome), level: options.level };
  const event = inSentence(outcome.eventLabel);
  const parts = kindsOf(tables).map((kind): Part => {
    const own = <Row extends { controls: string }>(rows: Row[]) => rows.filter(({ controls }) => controls === kind);
    return {
      title: kindTitle(kind),
      measure: "AUC",
      chance: 0.5,
      rows: own(tables.auc).map((row) => ({ ...row, at: row.time })),
      contrasts: own(tables.contrasts).map((row) => ({ ...row, at: row.time })),
      tests: own(tables.tests),
    };
  });
  return [
    countsTable("The subjects at each time", tables.counts, setting),
    ...accuracyTables(`AUC for ${event} by each time`, parts, setting),
    ...differenceTables(parts, setting),
    ...pointTables(view),
    ...censoringTables(view),
    ...rocFigures(view),
    ...seriesFigures(`AUC for ${event} against time.`, seriesPanels(parts, setting), setting),
  ];
}

function pointTables({ tables, inputs: { markers, outcome }, options: { level, times } }: TimeRocView): Table[] {
  if (tables.points.length === 0) return [];
  const shown = byThreshold(tables.points).filter(([{ time }]) => shownTimes(times).includes(time));
  const rows = kindsOf(tables).flatMap((kind) =>
    markers.flatMap((marker) => {
      const own = shown.filter(([row]) => row.controls === kind && row.marker === marker.name);
      return [...new Set(own.map(([{ threshold }]) => threshold))].flatMap((threshold): TableRow[] => [
        { role: "heading", cells: [`${kindTitle(kind)}: positive if ${positiveWhen(marker, threshold)}`] },
        ...own
          .filter(([row]) => row.threshold === threshold)
          .map((four): TableRow => ({ role: "item", cells: [formatGiven(four[0].time), ...four.map(formatShare)] })),
      ]);
    }),
  );
  const headings = [timeLabel(outcome), ...POINT_HEADINGS];
  const footnotes = [pointsFootnote(level)];
  if (shown.flat().some(({ se }) => se === 0))
    footnotes.push("At 0 or 100 the interval has no width, which understates the uncertainty.");
  return [plainTable("Accuracy at the chosen thresholds", headings, rows, { footnotes })];
}

function censoringTables({ tables, inputs: { markers, covariates }, options: { level } }: TimeRocView): Table[] {
  const terms = covariates?.layout.terms ?? markers;
  const rows = tables.censoring.map((row, j) => [terms[j].label, formatRatio(row), formatP(row.p)]);
  return rows.length > 0
    ? [plainTable("The Cox model of censoring", ["Term", withLevel("Hazard ratio", level), "p"], rows)]
    : [];
}

function rocFigures({ tables, inputs: { markers, outcome }, options: { times } }: TimeRocView): Figure[] {
  const panels = curveTimes(times).flatMap((time) =>
    kindsOf(tables).flatMap((kind) => {
      const own = <Row extends { marker: string; controls: string; time: number }>(rows: Row[], name: string) =>
        rows.filter((row) => row.marker === name && row.controls === kind && row.time === time);
      const curves = markers.map(({ name }) => ({
        curve: own(tables.curve, name),
        points: byThreshold(own(tables.points, name)),
      }));
      const title = `${capitalized(formatTime(time, outcome))}, ${inSentence(kindTitle(kind))}`;
      const legend = markers.map(
        ({ name, label }) => `${label}: AUC ${formatFixed(own(tables.auc, name)[0].estimate, 3)}`,
      );
      return curves[0].curve.length > 0 ? [rocPanel(curves, { title, legend })] : [];
    }),
  );
  const marked = tables.points.length > 0 ? ", with the chosen thresholds and their intervals" : "";
  const caption = `ROC curves for ${inSentence(outcome.eventLabel)}${marked}`;
  return panelFigures(
    { name: "roc", caption, alt: "Sensitivity against one minus specificity, a panel for each time." },
    panels,
  );
}

export function timeRocChoices({ tables, inputs: { markers, outcome }, options }: TimeRocView): string[] {
  const [{ n, largestWeight }] = tables.fit;
  const isLocal = options.estimator === "nne" || options.censoring.model === "beran";
  return [
    `A case has had the event (${inSentence(outcome.eventLabel)}) at or before the time.`,
    ...kindsOf(tables).map((kind) =>
      kind === "all"
        ? "“All controls” are the event-free and any who had a competing event first."
        : "“Event-free controls” have had no event of any cause.",
    ),
    ...markerChoices(markers),
    ...(options.estimator === "nne" ? ["The estimator is the nearest-neighbour one, which uses no weights."] : []),
    ...(isLocal ? [`Neighbours differ in rank by less than ${formatNumber(spanOf(options, n))} of the sample.`] : []),
    ...weightingChoices(options, largestWeight),
  ];
}
