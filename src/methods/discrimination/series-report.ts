import type { Figure, Table, TableRow } from "../../document/blocks.js";
import type { Axis, Layer, Panel } from "../../document/chart.js";
import {
  type Estimate,
  formatFixed,
  formatGiven,
  formatLevel,
  formatP,
  formatPercent,
} from "../../document/numbers.js";
import { evenIndexes } from "../../math/arrays.js";
import { contrastLabel, formatAccuracy, withLevel } from "../shared/accuracy/blocks.js";
import { plainTable } from "../shared/blocks.js";
import { MOST_BANDS } from "../shared/curves.js";
import type { Marker } from "../shared/markers.js";
import { panelFigures } from "../shared/panels.js";

/** A row of a series, at its time or landmark. */
type Banded = Estimate & { at: number; marker: string; bandLower: number | null; bandUpper: number | null };
type Contrast = Banded & { reference: string; p: number | null; pAdjusted: number | null };

/** The results for one measure, or one kind of control. */
export interface Part {
  title: string;
  /** The name of the measure, for an axis. */
  measure: string;
  /** What a useless marker scores, if that is a constant. */
  chance?: number;
  rows: Banded[];
  contrasts: Contrast[];
  tests: { marker: string; reference: string; test: string; p: number | null }[];
}

interface Setting {
  markers: readonly Marker[];
  times: readonly number[];
  /** The heading of the times. */
  label: string;
  level: number;
}

/** A table shows no more times than this; the figures and the results have all. */
const MOST_SHOWN = 8;

export function shownTimes(times: readonly number[], most = MOST_SHOWN): number[] {
  return evenIndexes(times.length, most).map((k) => times[k]);
}

const heading = (title: string): TableRow => ({ cells: [title], role: "heading" });

interface Counts {
  cases: number;
  competing: number;
  eventFree: number;
  censored: number;
  incidence: number | null;
}

export function countsTable(caption: string, rows: readonly Counts[], { times, label }: Setting): Table {
  const cells = evenIndexes(times.length, MOST_SHOWN).map((k) => {
    const { cases, competing, eventFree, censored, incidence } = rows[k];
    const counts = [cases, competing, eventFree, censored].map((count) => formatFixed(count, 0));
    return [formatGiven(times[k]), ...counts, formatPercent(incidence)];
  });
  return plainTable(caption, [label, "Cases", "Competing event", "Event-free", "Censored", "Incidence (%)"], cells);
}

/** A column for each of up to three markers, and further tables for more. */
export function accuracyTables(
  caption: string,
  parts: readonly Part[],
  { markers, times, label, level }: Setting,
): Table[] {
  return Array.from({ length: Math.ceil(markers.length / 3) }, (_, page) => {
    const shown = markers.slice(3 * page, 3 * page + 3);
    const rows = parts.flatMap((part) => [
      heading(part.title),
      ...shownTimes(times).map((at): TableRow => {
        const own = shown.flatMap(({ name }) => part.rows.filter((row) => row.marker === name && row.at === at));
        return { role: "item", cells: [formatGiven(at), ...own.map(formatAccuracy)] };
      }),
    ]);
    return plainTable(
      page > 0 ? `Continued. ${caption}` : caption,
      [label, ...shown.map((marker) => marker.label)],
      rows,
      {
        footnotes: [`With pointwise ${formatLevel(level)} confidence intervals.`],
      },
    );
  });
}

function byPair<Row extends { marker: string; reference: string }>(rows: readonly Row[], count: number): Row[][] {
  return Array.from({ length: rows.length / count }, (_, k) => rows.slice(k * count, (k + 1) * count));
}

export function differenceTables(parts: readonly Part[], { markers, times, label, level }: Setting): Table[] {
  if (markers.length < 2) return [];
  const shown = shownTimes(times);
  const rows = parts.flatMap(({ title, contrasts }) =>
    byPair(contrasts, times.length).flatMap((pair) => [
      heading(`${title}: ${contrastLabel(markers, pair[0])}`),
      ...pair
        .filter(({ at }) => shown.includes(at))
        .map(
          (row): TableRow => ({
            role: "item",
            cells: [formatGiven(row.at), formatAccuracy(row), formatP(row.p), formatP(row.pAdjusted)],
          }),
        ),
    ]),
  );
  const differences = plainTable(
    "Differences between the markers",
    [label, withLevel("Difference", level), "p", "Adjusted p"],
    rows,
    {
      footnotes: [
        `Each adjusted p-value allows for the ${times.length} times of its own comparison, and not for other comparisons.`,
      ],
    },
  );
  if (times.length === 1) {
    const columns = differences.columns.slice(0, 3);
    return [
      { ...differences, columns, rows: rows.map((row) => ({ ...row, cells: row.cells.slice(0, 3) })), footnotes: [] },
    ];
  }
  const tests = parts.flatMap(({ title, tests }) =>
    byPair(tests, 2).map(([max, wald]) => [title, contrastLabel(markers, max), formatP(max.p), formatP(wald.p)]),
  );
  const headings = [
    parts[0].title === parts[0].measure ? "Measure" : "Controls",
    "Comparison",
    "p, largest difference",
    "p, Wald",
  ];
  return [differences, plainTable("Tests that two markers are equal at every time", headings, tests, { labels: 2 })];
}

/** Estimates as lines, pointwise limits dashed, and bands shaded while few enough to tell apart. */
function seriesLayers(curves: readonly Banded[][], coloured: boolean): Layer[] {
  const layers = curves.map((rows, k) => {
    const series = coloured ? k : undefined;
    const x = rows.map(({ at }) => at);
    const values = (key: Exclude<keyof Banded, "marker">) => rows.map((row) => row[key]);
    const limits: Layer[] = [
      { mark: "band", series, x, lower: values("bandLower"), upper: values("bandUpper") },
      { mark: "line", series, x, y: values("lower"), dash: "dashed", faint: true },
      { mark: "line", series, x, y: values("upper"), dash: "dashed", faint: true },
    ];
    const estimates: Layer[] = [
      { mark: "line", series, x, y: values("estimate") },
      { mark: "points", series, x, y: values("estimate") },
    ];
    return { limits: curves.length > MOST_BANDS ? [] : limits, estimates };
  });
  return [...layers.flatMap(({ limits }) => limits), ...layers.flatMap(({ estimates }) => estimates)];
}

/** A panel for each part that has an estimate, and one for each of its differences. */
export function seriesPanels(parts: readonly Part[], { markers, times, label }: Setting) {
  const x: Axis = { label, domain: [times[0], times[times.length - 1]], ticks: shownTimes(times) };
  const isDrawn = (rows: readonly Banded[]) => times.length > 1 && rows.some(({ estimate }) => estimate !== null);
  const estimates = parts
    .filter(({ rows }) => isDrawn(rows))
    .map(({ title, measure, chance, rows }): Panel => {
      const curves = markers.map(({ name }) => rows.filter(({ marker }) => marker === name));
      const others = rows.filter(({ marker }) => markers.every(({ name }) => name !== marker));
      const reference: Layer =
        chance === undefined
          ? { mark: "line", dash: "dotted", x: others.map(({ at }) => at), y: others.map(({ estimate }) => estimate) }
          : { mark: "rule", axis: "y", at: chance };
      return { title, x, y: { label: measure }, layers: [reference, ...seriesLayers(curves, true)] };
    });
  const differences = parts.flatMap(({ title, measure, contrasts }) =>
    byPair(contrasts, times.length)
      .filter(isDrawn)
      .map(
        (pair): Panel => ({
          title: `${title}: ${contrastLabel(markers, pair[0])}`,
          x,
          y: { label: `Difference in ${measure}` },
          layers: [{ mark: "rule", axis: "y", at: 0 }, ...seriesLayers([pair], false)],
        }),
      ),
  );
  return { estimates, differences };
}

export function seriesFigures(
  caption: string,
  { estimates, differences }: ReturnType<typeof seriesPanels>,
  { markers, level }: Setting,
): Figure[] {
  const limits = `Dashed lines are pointwise ${formatLevel(level)} limits; shaded bands hold at all the marked times together.`;
  const legend = markers.map(({ label }) => label);
  const ofEstimates = {
    name: "accuracy",
    caption: `${caption} ${markers.length > MOST_BANDS ? "Limits are left out, for legibility." : limits}`,
    alt: "Each marker's accuracy against time.",
  };
  const ofDifferences = {
    name: "differences",
    caption: `Differences between the markers. ${limits}`,
    alt: "The difference in accuracy of each two markers against time, with a line at zero.",
  };
  return [...panelFigures(ofEstimates, estimates, legend), ...panelFigures(ofDifferences, differences)];
}
