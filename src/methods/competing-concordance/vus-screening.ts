import { formatCount } from "../../document/numbers.js";
import { fitCox } from "../../engine/classic/cox/fit.js";
import { censoredKendall } from "../../engine/competing-concordance/kendall.js";
import { chanceVolume, Volumes } from "../../engine/competing-concordance/volume.js";
import { CENSORED, EVENT, type Survival } from "../../engine/survival/outcome.js";
import { dot, pairsOf } from "../../math/arrays.js";
import { significant } from "../../math/rounding.js";
import { order } from "../../math/sort.js";
import { type Context, defineMethod } from "../define.js";
import { classRows } from "./classes.js";
import { type Horizon, horizonsOf, type Ordered, volumeRow } from "./ordered.js";
import { choices, present } from "./screening-report.js";
import { check, type Inputs, inputs, type Options, options, tables } from "./screening-shape.js";

export default defineMethod({
  title: "Screening by the volume under the ROC surface",
  summary: "Which of thousands of markers best put ordered outcomes in order?",
  options,
  tables,
  inputs,
  check,

  run({ outcome, markers }, options, context) {
    const { names } = markers;
    const { threshold, falsePositives, compare } = options;
    const n = outcome.time.length;
    const size = Math.min(options.size ?? Math.floor(n / Math.log(Math.max(n, 2))), names.length);
    const horizon = horizonsOf(outcome)(options.horizon);
    const classes = classRows(horizon.classes, outcome.levels, options.horizon, outcome, context);
    const ranking = ranked(volumeRows(horizon, { outcome, markers }, options, context), ({ score }) => score, size);
    for (const row of ranking) {
      if (threshold !== undefined) row.selected = Number(row.score >= threshold);
      if (falsePositives !== undefined) row.selected = Number(row.p <= falsePositives / names.length);
    }
    const kendall = compare.includes("kendall")
      ? ranked(kendallRows({ outcome, markers }, context), ({ estimate }) => estimate, size)
      : undefined;
    const psis = compare.includes("psis") ? coxRows({ outcome, markers }, size, context) : undefined;
    const chosen = Object.entries({ vus: ranking, kendall, psis }).flatMap(([method, rows]) =>
      rows ? [{ method, set: new Set(rows.filter(({ selected }) => selected).map(({ marker }) => marker)) }] : [],
    );
    const overlap = pairsOf(chosen).map(([one, other]) => {
      return {
        method: one.method,
        other: other.method,
        count: [...one.set].filter((marker) => other.set.has(marker)).length,
      };
    });
    return {
      classes,
      ranking,
      kendall,
      psis,
      overlap: overlap.length > 0 ? overlap : undefined,
      fit: [{ markers: names.length, selected: chosen[0].set.size }],
    };
  },

  present,
  choices,
});

/** Sizes that differ by rounding alone are equal. */
const sizeOf = (value: number) =>
  Number.isNaN(value) ? -1 : Math.abs(value) < 1e-13 ? 0 : significant(Math.abs(value), 11);

/** The rows from the largest size down, equal ones in their order. One without a value comes last, and is never selected. */
function ranked<Row>(
  rows: Row[],
  measure: (row: Row) => number,
  size: number,
): (Row & { rank: number; selected: number })[] {
  const sizes = Float64Array.from(rows, (row) => -sizeOf(measure(row)));
  return Array.from(order(sizes), (k, place) => ({
    ...rows[k],
    rank: place + 1,
    selected: Number(place < size && sizes[k] <= 0),
  }));
}

function eachMarker<Row>(
  { names, values }: Inputs["markers"],
  context: Context,
  rowOf: (marker: string, values: Float64Array) => Row,
): Row[] {
  return names.map((name, k) => {
    if (k % 256 === 0) context.progress(k / names.length);
    return rowOf(name, values[k]);
  });
}

function volumeRows(
  { classes, withCensoring }: Horizon,
  { outcome, markers }: Inputs,
  { direction, level }: Options,
  context: Context,
) {
  const count = outcome.levels.length;
  const chance = chanceVolume(count);
  const volumes = classes.sizes.includes(0) ? undefined : new Volumes(classes);
  const buffer = new Float64Array(outcome.time.length);
  const rows = eachMarker(markers, context, (marker, values) => {
    let isHigher = direction === "higher";
    let [estimate, se] = [volumes ? chance : Number.NaN, Number.NaN];
    if (volumes?.load(values)) {
      estimate = volumes.estimate(isHigher);
      const reversed = direction === "both" ? volumes.estimate(true) : chance;
      if (Math.abs(reversed - chance) > Math.abs(estimate - chance) + 1e-13) [isHigher, estimate] = [true, reversed];
      const influence = withCensoring(volumes.influence(isHigher, buffer));
      se = Math.sqrt(dot(influence, influence));
    }
    const p = Math.min((direction === "both" ? 2 : 1) * volumeRow(estimate, se, count, level).p, 1);
    return { marker, direction: isHigher ? "higher" : "lower", estimate, se, p, score: Math.abs(estimate - chance) };
  });
  const untested = rows.filter(({ p }) => Number.isNaN(p)).length;
  if (volumes && untested > 0)
    context.warn(`${formatCount(untested, "marker")} had no p-value, being constant or having a volume of 0 or 1.`);
  return rows;
}

function kendallRows({ outcome, markers }: Inputs, context: Context) {
  const { intermediate } = outcome;
  const isMilder = (i: number) => intermediate?.status[i] === EVENT;
  const first = {
    time: outcome.time.map((time, i) => (intermediate && isMilder(i) ? intermediate.time[i] : time)),
    status: outcome.status.map((status, i) => (isMilder(i) ? EVENT : status)),
  };
  const tau = censoredKendall(first);
  return eachMarker(markers, context, (marker, values) => ({ marker, estimate: tau(values) }));
}

/** The follow-up for each class's own event. */
function outcomesByClass({ time, status, levels, classOfStatus, intermediate }: Ordered): Survival[] {
  return levels.slice(0, -1).map(
    (_, k) =>
      (k === 1 && intermediate) || {
        time,
        status: status.map((own) => (own !== CENSORED && classOfStatus[own] === k ? EVENT : CENSORED)),
      },
  );
}

function coxRows({ outcome, markers }: Inputs, size: number, context: Context) {
  const outcomes = outcomesByClass(outcome);
  const rows = outcomes.flatMap((own, k) => {
    const fits = eachMarker(markers, context, (marker, values) => {
      const { estimate, covariance, converged, aliased, infinite } = fitCox(own, {
        rows: values.length,
        columns: 1,
        values,
      });
      return {
        marker,
        cause: outcome.levels[k].code,
        statistic:
          converged && !aliased[0] && !infinite[0] ? estimate[0] / Math.sqrt(covariance.values[0]) : Number.NaN,
      };
    });
    return ranked(fits, ({ statistic }) => statistic, Math.ceil(size / outcomes.length));
  });
  const failed = rows.filter(({ statistic }) => Number.isNaN(statistic)).length;
  if (failed > 0)
    context.warn(`${formatCount(failed, "Cox fit")} of the comparison had no finite estimate, and ranked last.`);
  return rows;
}
