import type { Block, Figure } from "../../document/blocks.js";
import type { Layer } from "../../document/chart.js";
import { formatCount, formatFixed, formatGiven, formatNumber } from "../../document/numbers.js";
import { chanceVolume } from "../../engine/competing-concordance/volume.js";
import { plainTable } from "../shared/blocks.js";
import { formatTime } from "../shared/times.js";
import { classesTable } from "./classes.js";
import { chanceWords, orderChoices } from "./ordered.js";
import type { Results } from "./screening-shape.js";

const MOST_LISTED = 60;
/** Further down, a logarithmic axis leaves no room for names. */
const NAMED = 5;
const RANKS = [1, 2, 3, 5, 10, 20, 30, 50];
const METHODS: Record<string, string> = { vus: "Volume", kendall: "Kendall's τ", psis: "Cox models" };

/** Each comparator's rank of every marker: for the Cox models, its best over the causes. */
function rivalRanks({ tables }: Results): { label: string; ranks: Map<string, number> }[] {
  return (["kendall", "psis"] as const)
    .filter((method) => tables[method].length > 0)
    .map((method) => ({
      label: METHODS[method],
      ranks: new Map(tables[method].toSorted((a, b) => b.rank - a.rank).map(({ marker, rank }) => [marker, rank])),
    }));
}

export function present(results: Results): Block[] {
  const {
    tables,
    inputs: { outcome },
  } = results;
  const { markers, selected } = tables.fit[0];
  const rivals = rivalRanks(results);
  const listed = tables.ranking.filter((row) => row.selected).slice(0, MOST_LISTED);
  const isAgainst = ({ estimate }: (typeof listed)[number]) =>
    estimate !== null && estimate < chanceVolume(outcome.levels.length);
  const lines = listed.map((row) => [
    row.marker,
    `${row.direction}${isAgainst(row) ? " *" : ""}`,
    formatFixed(row.rank, 0),
    `${formatFixed(row.estimate, 3)} (${formatFixed(row.se, 3)})`,
    formatNumber(row.p, 2),
    ...rivals.map(({ ranks }) => formatFixed(ranks.get(row.marker), 0)),
  ]);
  const footnotes = [
    `Chance is ${chanceWords(outcome)}. The p-values are not adjusted for the ${formatCount(markers, "marker")} screened.`,
    ...(listed.some(isAgainst) ? ["* Below chance: the data speak against this direction."] : []),
    ...(selected > listed.length
      ? [`These are the first ${listed.length} of ${formatFixed(selected, 0)}; the results have all.`]
      : []),
  ];
  const headings = [
    "Marker",
    "Severe values",
    "Rank",
    "Volume (SE)",
    "p",
    ...rivals.map(({ label }) => `Rank by\n${label}`),
  ];
  const overlap = tables.overlap.map(({ method, other, count }) => [
    `${METHODS[method]} and ${METHODS[other]}`,
    formatFixed(count, 0),
  ]);
  return [
    classesTable(tables.classes, outcome.levels, outcome),
    selected > 0
      ? plainTable("The selected markers", headings, lines, { labels: 2, footnotes })
      : { kind: "paragraph", text: `None of the ${formatCount(markers, "marker")} was selected.` },
    ...(overlap.length > 0 ? [plainTable("Markers selected by two methods", ["Methods", "Markers"], overlap)] : []),
    ...(tables.ranking[0].score === null ? [] : [scoreFigure(results)]),
    ...(rivals.length > 0 && selected > 0 ? [rankFigure(listed, rivals)] : []),
  ];
}

function scoreFigure({ tables: { ranking, fit } }: Results): Figure {
  const top = ranking.slice(0, NAMED);
  const at = (rows: typeof ranking) => ({ x: rows.map(({ rank }) => rank), y: rows.map(({ score }) => score) });
  const layers: Layer[] = [
    { mark: "line", faint: true, ...at(ranking) },
    { mark: "points", series: 0, ...at(ranking.filter(({ selected }) => selected).slice(0, 500)) },
    { mark: "labels", text: top.map(({ marker }) => marker), ...at(top) },
    ...(fit[0].selected > 0 ? [{ mark: "rule", axis: "x", at: fit[0].selected + 0.5 } as const] : []),
  ];
  const caption = "Each marker's distance from chance, by its rank. The upright line marks the number selected.";
  return {
    kind: "figure",
    name: "scores",
    caption,
    alt: "Score against rank, on a logarithmic axis.",
    chart: {
      type: "panels",
      panels: [{ x: { label: "Rank", scale: "log" }, y: { label: "Distance from chance" }, layers }],
    },
  };
}

function rankFigure(listed: Results["tables"]["ranking"], rivals: ReturnType<typeof rivalRanks>): Figure {
  const x = listed.map(({ rank }) => rank);
  const layers: Layer[] = [
    { mark: "line", faint: true, x, y: x },
    ...rivals.map(
      ({ ranks }, series): Layer => ({
        mark: "points",
        series,
        x,
        y: listed.map(({ marker }) => ranks.get(marker) ?? null),
      }),
    ),
  ];
  const panel = {
    x: { label: "Rank by volume", scale: "log" as const, ticks: RANKS.filter((rank) => rank <= x.length) },
    y: { label: "Rank by the other method", scale: "log" as const },
    layers,
  };
  const caption = "The selected markers' ranks under the other methods. On the line, two methods agree.";
  return {
    kind: "figure",
    name: "ranks",
    caption,
    alt: "Ranks under each method against the rank by volume.",
    chart: { type: "panels", panels: [panel], legend: rivals.map(({ label }) => label) },
  };
}

export function choices({ tables, inputs: { outcome }, options }: Results): string[] {
  const { markers, selected } = tables.fit[0];
  const { direction, threshold, falsePositives } = options;
  const rule =
    threshold !== undefined
      ? `Those at least ${formatGiven(threshold)} from chance are selected.`
      : falsePositives !== undefined
        ? `Those with p at most ${formatGiven(falsePositives)}/${formatFixed(markers, 0)} are selected; the test's level is unchecked below 0.001.`
        : `The top ${formatFixed(selected, 0)} are selected.`;
  return [
    ...orderChoices(outcome),
    `${formatCount(markers, "marker")} were judged at ${formatTime(options.horizon, outcome)}, ${direction === "both" ? "each in both directions" : `${direction} values being severe`}.`,
    rule,
  ];
}
