import type { Block, Figure, Table, TableRow } from "../../document/blocks.js";
import type { ForestRow, Layer, Panel } from "../../document/chart.js";
import { type Estimate, formatCount, formatFixed, formatLevel } from "../../document/numbers.js";
import { listOf } from "../../faults/suggest.js";
import { forestFigure, formatAccuracy } from "../shared/accuracy/blocks.js";
import { inSentence, plainTable } from "../shared/blocks.js";
import { percentAxis } from "../shared/curves.js";
import { panelFigures } from "../shared/panels.js";
import { formatTime } from "../shared/times.js";
import type { Results } from "./accuracy-shape.js";
import { classesTable, EVENT_FREE } from "./classes.js";
import { overTime } from "./over-time.js";

type Row = Estimate & { time: number; measure: string; class: string };
type Series = { label: string; rows: Row[] };

/** In the order of the thesis's advice. */
const NAMES: Record<string, string> = {
  pdi: "Polytomous discrimination index",
  excStar: "Extended concordance, ExC*",
  auc: "AUC against the event-free",
  aucAugmented: "AUC against all others",
  brier: "Brier score",
  exc: "Extended concordance, ExC",
  excAugmented: "ExC against all others",
};
const SHORT: Record<string, string> = { pdi: "PDI", excStar: "ExC*", auc: "AUC" };
const SIDE_BY_SIDE = 3;

export function present(results: Results): Block[] {
  const {
    tables,
    inputs: {
      judged: { outcome, models },
    },
    options: { times, level },
  } = results;
  const byModel = models.map(
    ({ name }): Series => ({ label: name, rows: tables.measures.filter(({ model }) => model === name) }),
  );
  const pairLabel = ({ model, reference }: (typeof tables.contrasts)[number]) => `${model} − ${reference}`;
  const byPair = [...new Set(tables.contrasts.map(pairLabel))].map(
    (label): Series => ({ label, rows: tables.contrasts.filter((row) => pairLabel(row) === label) }),
  );
  const fitsBeside = byModel.length + byPair.length <= SIDE_BY_SIDE;
  const limits = results.options.resamples > 0 ? `, with ${formatLevel(level)} limits` : "";
  const atEach = (series: Series[], words: string) =>
    times.flatMap((time) => {
      const pages = Array.from({ length: Math.ceil(series.length / SIDE_BY_SIDE) }, (_, k) =>
        series.slice(k * SIDE_BY_SIDE, (k + 1) * SIDE_BY_SIDE),
      );
      return pages.map((page) =>
        measureTable(`${words} at ${formatTime(time, outcome)}${limits}`, page, time, results),
      );
    });
  return [
    {
      kind: "paragraph",
      text: "For all outcomes at once, read the polytomous discrimination index (PDI). For one cause, read its ExC* and its AUC.",
    },
    classesTable(tables.classes, [...outcome.causes, EVENT_FREE], outcome),
    ...atEach(fitsBeside ? [...byModel, ...byPair] : byModel, "Accuracy"),
    ...(times.length > 1
      ? timeFigures(byModel, results)
      : [
          forest(
            "measures",
            `Accuracy at ${formatTime(times[0], outcome)}${limits}`,
            "Measure",
            byModel,
            times[0],
            results,
          ),
        ]),
    ...(fitsBeside ? [] : atEach(byPair, "Differences between models")),
    ...(byPair.length > 0
      ? times.map((time, t) =>
          forest(
            `contrasts-${t + 1}`,
            `Differences at ${formatTime(time, outcome)}${limits}`,
            "Difference",
            byPair,
            time,
            results,
          ),
        )
      : []),
    ...triangles(results),
  ];
}

function classLabel({ inputs }: Results, code: string): string {
  return [...inputs.judged.outcome.causes, EVENT_FREE].find((level) => level.code === code)?.label ?? "All outcomes";
}

const show = (row: Row) => (row.lower === null ? formatFixed(row.estimate, 3) : formatAccuracy(row));

/** Each measure's rows at a time, as places in every series. */
function placesAt([{ rows }]: Series[], time: number): { measure: string; places: number[] }[] {
  const all = Object.keys(NAMES).map((measure) => ({
    measure,
    places: [...rows.keys()].filter((k) => rows[k].measure === measure && rows[k].time === time),
  }));
  return all.filter(({ places }) => places.length > 0);
}

function measureTable(caption: string, series: Series[], time: number, results: Results): Table {
  const lines = placesAt(series, time).flatMap(({ measure, places }): TableRow[] => [
    { cells: [NAMES[measure]], role: "heading" },
    ...places.map(
      (k): TableRow => ({
        cells: [classLabel(results, series[0].rows[k].class), ...series.map(({ rows }) => show(rows[k]))],
        role: "item",
      }),
    ),
  ]);
  const footnotes = results.options.measures.includes("brier")
    ? ["A lower Brier score is better; for the others, higher is."]
    : [];
  return plainTable(caption, ["Measure", ...series.map(({ label }) => label)], lines, { footnotes });
}

function forest(name: string, caption: string, axis: string, series: Series[], time: number, results: Results): Figure {
  const rows = placesAt(series, time).flatMap(({ measure, places }): ForestRow[] => [
    { label: NAMES[measure], role: "heading", estimates: [] },
    ...places.map(
      (k): ForestRow => ({
        label: classLabel(results, series[0].rows[k].class),
        role: "item",
        estimates: series.map(({ rows: own }, s) => ({
          estimate: own[k].estimate,
          lower: own[k].lower,
          upper: own[k].upper,
          series: s,
          cells: [],
        })),
      }),
    ),
  ]);
  const chart = {
    axis: { label: axis },
    reference: axis === "Difference" ? 0 : undefined,
    columns: [],
    rows,
    legend: series.map(({ label }) => label),
  };
  return forestFigure({ name, caption }, chart);
}

function timeFigures(series: Series[], results: Results): Figure[] {
  const { outcome } = results.inputs.judged;
  const { times } = results.options;
  const panels = placesAt(series, times[0]).flatMap(({ measure, places }) =>
    places.flatMap((k): Panel[] => {
      const code = series[0].rows[k].class;
      if (measure === "pdi" && code !== "all") return [];
      const own = series.map(({ rows }) => rows.filter((row) => row.measure === measure && row.class === code));
      const chance = measure === "pdi" ? 1 / (outcome.causes.length + 1) : measure.startsWith("auc") ? 0.5 : undefined;
      return [
        {
          ...overTime(own, times, outcome, SHORT[measure] ?? NAMES[measure], chance),
          title: classLabel(results, code),
        },
      ];
    }),
  );
  return panelFigures(
    {
      name: "measures",
      caption: "Accuracy against time. A pale line marks chance, where there is one.",
      alt: "Each measure against time, a line for each model.",
    },
    panels,
    series.map(({ label }) => label),
  );
}

function triangles({
  tables: { risks },
  inputs: {
    judged: { outcome, models },
  },
  options: { times },
}: Results): Figure[] {
  const levels = [...outcome.causes, EVENT_FREE];
  // The edge where the risks add to 1, and the borders within which each outcome is the most probable.
  const borders = [
    [1, 0, 0, 1],
    [1 / 3, 1 / 3, 0.5, 0],
    [1 / 3, 1 / 3, 0, 0.5],
    [1 / 3, 1 / 3, 0.5, 0.5],
  ].map(([x1, y1, x2, y2]): Layer => ({ mark: "line", faint: true, x: [x1, x2], y: [y1, y2] }));
  const panels = (risks.length > 0 ? models : []).map(({ name }): Panel => {
    const points = levels.map(({ code }, series): Layer => {
      const cells = risks.filter((row) => row.model === name && row.class === code);
      // The classes stand a little apart within a cell.
      const nudge = (series - 1) * 0.006;
      return {
        mark: "points",
        series,
        x: cells.map(({ first }) => first + nudge),
        y: cells.map(({ second }) => second + nudge),
      };
    });
    const axis = (k: number) => percentAxis(`Risk of ${inSentence(levels[k].label)}`);
    return {
      title: name,
      shape: "square",
      x: axis(0),
      y: axis(1),
      layers: [...borders, ...points.reverse()],
    };
  });
  const caption = `Predicted risks by ${formatTime(times[times.length - 1], outcome)}, in cells of 2.5%, by what happened. The lines divide the regions in which each outcome is the most probable; ExC is 0 if a class never falls in its own.`;
  return panelFigures(
    { name: "risks", caption, alt: "The risk of one cause against that of the other, by observed class." },
    panels,
    levels.map(({ label }) => label),
  );
}

export function choices({
  inputs: {
    judged: { models },
    folds,
    censoring,
  },
  options,
}: Results): string[] {
  const sourceOf = ({ multinomial, sources }: (typeof models)[number]) =>
    multinomial
      ? "a multinomial logistic model at each time, weighted for censoring"
      : sources[0].model?.method === "cox"
        ? "cause-specific Cox models, combined by the product limit"
        : listOf([...new Set(sources.map(({ model }) => (model ? "Fine-Gray models" : "given columns")))]);
  const foldCount = folds?.levels.length ?? options.folds;
  const limits = options.interval === "bca" ? "bias-corrected and accelerated" : "percentiles";
  return [
    ...models.map((model) => `The risks of “${model.name}” come from ${sourceOf(model)}.`),
    censoring
      ? `Censoring is modelled by Cox regression on ${listOf(censoring.layout.covariates.map(({ label }) => inSentence(label)))}.`
      : "Censoring is estimated by one Kaplan-Meier curve.",
    ...(foldCount
      ? [`Each measure is the mean over ${foldCount} folds, each scored by the models refitted to the others.`]
      : []),
    options.resamples > 0
      ? `Limits are ${limits}, from ${formatCount(options.resamples, "resample")} in which the models fitted on these rows are refitted.`
      : "There are no resamples, and so no limits.",
  ];
}
