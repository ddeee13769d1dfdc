import {
  type Difference,
  type Distances,
  differenceOver,
  distances,
  type GroupCurves,
  groupCurves,
  timeLost,
  type Window,
} from "../../engine/incidence-comparison/curves.js";
import { lyuTest } from "../../engine/incidence-comparison/lyu.js";
import { keptPoints, type Replicate, wildDistances, wildProcess } from "../../engine/incidence-comparison/wild.js";
import { COMPETING } from "../../engine/survival/outcome.js";
import { atRiskAt, riskTables } from "../../engine/survival/risk-table.js";
import { countBelow, countOf, maximum, sum, tabulate } from "../../math/arrays.js";
import { twoSidedP } from "../../math/distributions.js";
import { histogram } from "../../math/histogram.js";
import { mean } from "../../math/summary.js";
import { type Context, defineMethod } from "../define.js";
import { numbersAtRisk } from "../shared/at-risk.js";
import { timeTicks } from "../shared/times.js";
import { waldInterval, waldRow } from "../shared/wald.js";
import { choices, present } from "./present.js";
import { type Inputs, inputs, options, type Row, tables } from "./shape.js";
import { check, eventsBy, warnOfWindow, windowOf } from "./window.js";

const BINS = 40;
/** Statistics and ranks that differ by less than this share are equal but for rounding. */
const ROUNDING = 1e-12;
const NOT_RESAMPLED = { critical: null, nullMean: null, mcse: null };

export default defineMethod({
  title: "Comparison of two cumulative incidence curves",
  summary: "Is the risk of one cause the same in two groups throughout a window, even if the curves may cross?",
  options,
  tables,
  inputs,
  check,

  async run(inputs, options, context) {
    const { outcome, groups } = inputs;
    const { level, resamples } = options;
    const window = windowOf(inputs, options);
    const counts = riskTables(outcome, groups, COMPETING);
    const curves = counts.map(groupCurves);
    warnOfWindow(context, curves, inputs, options);
    const n = outcome.time.length;
    const inflation = options.correction ? 1 + n / (countOf(groups.index, 0) * countOf(groups.index, 1)) : 1;

    const difference = differenceOver(curves, window);
    const process = wildProcess(curves, difference, inflation, options.ties === "adjust");
    const replicates = await context.repeat(wildDistances, { process, law: options.multipliers }, resamples);
    const observed = distances(difference.estimate, difference.widths);
    const hasEvents = sum(eventsBy(curves, window.to)) > 0;
    const resampled = (test: keyof Distances) => resampledTest(test, observed, replicates, { n, level, hasEvents });
    const halfWidth = resampled("ks").critical / Math.sqrt(n);
    if (Number.isNaN(halfWidth))
      context.warn("The draws are too few for a critical value or a band. Raise `resamples`.");

    const areas = curves.map((group) => timeLost(group, window));
    const signed = waldRow(
      areas[1].estimate - areas[0].estimate,
      Math.sqrt(areas[0].variance + areas[1].variance),
      level,
    );
    if (hasEvents && signed.se === 0) context.warn("The signed area has no variance in these data, and so no test.");
    const points = keptPoints(difference.times.length);
    return {
      tests: options.tests.map((test): Row<"tests"> => {
        if (test === "lyu") return lyuRow(curves, window, inputs, context);
        if (test !== "pepe") return resampled(test);
        return { test, estimate: signed.estimate, statistic: signed.statistic, p: signed.p, ...NOT_RESAMPLED };
      }),
      groups: counts.map((table, g) => ({
        group: groups.names[g],
        n: countOf(groups.index, g),
        events: sum(table.byCause[0]),
        competing: sum(table.byCause[1]),
        censored: sum(table.censored),
        atRisk: atRiskAt(table, window.to),
        ...waldInterval(areas[g].estimate, Math.sqrt(areas[g].variance), level),
      })),
      contrasts: [{ measure: "timeLost", ...waldInterval(signed.estimate, signed.se, level) }],
      curve: curveRows(difference, halfWidth, context),
      paths: replicates.flatMap(({ path }, b) =>
        path ? points.map((k, at) => ({ replicate: b + 1, time: difference.times[k], estimate: path[at] })) : [],
      ),
      histogram: histogramRows(tabulate(resamples, (b) => Math.sqrt(n) * replicates[b].abc)),
      numbersAtRisk: numbersAtRisk(counts, groups, timeTicks(window.to, outcome.unit)),
      fit: [{ ...window, resamples, inflation }],
    };
  },

  present,
  choices,
});

/** The data count as one more replicate, in p and in the rank of the critical value. */
function resampledTest(
  test: keyof Distances,
  observed: Distances,
  replicates: Replicate[],
  { n, level, hasEvents }: { n: number; level: number; hasEvents: boolean },
) {
  const scale = test === "cvm" ? n : Math.sqrt(n);
  const count = replicates.length;
  const sorted = tabulate(count, (b) => scale * replicates[b][test]).sort();
  const statistic = scale * observed[test];
  const p = hasEvents ? (1 + count - countBelow(sorted, statistic * (1 - ROUNDING))) / (count + 1) : Number.NaN;
  const critical = sorted[Math.ceil(level * (count + 1) * (1 - ROUNDING)) - 1] ?? Number.NaN;
  const mcse = Math.sqrt((p * (1 - p)) / count);
  return { test, estimate: observed[test], statistic, p, critical, nullMean: mean(sorted), mcse };
}

function lyuRow(curves: GroupCurves[], window: Window, { outcome }: Inputs, context: Context): Row<"tests"> {
  context.warn(
    outcome.entry
      ? "The test `lyu` is not defined with delayed entry, so it has no value. Use `abc`."
      : "The test `lyu` takes the area as normal, which it is not, so its p is not valid. Use it only to retrace a published analysis, and `abc` otherwise.",
  );
  const { estimate, statistic } = outcome.entry
    ? { estimate: Number.NaN, statistic: Number.NaN }
    : lyuTest(curves, window);
  return { test: "lyu", estimate, statistic, p: twoSidedP(statistic), ...NOT_RESAMPLED };
}

function curveRows({ times, first, second, estimate, se }: Difference, halfWidth: number, context: Context) {
  return context.thin(times.length).map((k) => ({
    time: times[k],
    first: first[k],
    second: second[k],
    estimate: estimate[k],
    se: se[k],
    lower: Math.max(estimate[k] - halfWidth, -1),
    upper: Math.min(estimate[k] + halfWidth, 1),
  }));
}

function histogramRows(values: Float64Array): Row<"histogram">[] {
  return histogram(values, BINS, [0, maximum(values) || 1]);
}
