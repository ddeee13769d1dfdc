import { z } from "zod";
import { groups } from "../../data/inputs/columns.js";
import { singleEvent } from "../../data/inputs/outcome.js";
import type { Panel } from "../../document/chart.js";
import { formatCount, formatLevel } from "../../document/numbers.js";
import { MEAN, survivalMoments, VARIANCE } from "../../engine/bayesian/process/baseline.js";
import { lastTime, slotsOf } from "../../engine/bayesian/process/slots.js";
import { type Interval, survivalDraws, unweighted, type VagueBaseline } from "../../engine/bayesian/process/vague.js";
import { replicatesOf } from "../../engine/resampling/bootstrap.js";
import { type Curve, curveAt } from "../../engine/survival/curve.js";
import { logLogLimits } from "../../engine/survival/intervals.js";
import { EVENT } from "../../engine/survival/outcome.js";
import { kaplanMeier } from "../../engine/survival/product-limit.js";
import { countOf, maximum } from "../../math/arrays.js";
import { criticalValue } from "../../math/distributions.js";
import { gammaQuantile } from "../../math/gamma-quantile.js";
import { defineMethod } from "../define.js";
import { groupRiskTables, numbersAtRisk, numbersAtRiskShape, riskTableChart } from "../shared/at-risk.js";
import { estimatesTable, lineLayer, percentAxis, warnBeyondFollowUp } from "../shared/curves.js";
import {
  censorsOtherCauses,
  defaultTimes,
  OVERSTATED_RISK,
  outcomeChoices,
  survivalWord,
  warnOfEmptyRiskSets,
} from "../shared/follow-up.js";
import { byWords, checkGroupCount, groupWords, warnOfDependence } from "../shared/groups.js";
import { by, cause, resamples, times } from "../shared/options.js";
import { panelFigures } from "../shared/panels.js";
import { timeAxis, timeTicks } from "../shared/times.js";
import { intervalColumns, known, number, text } from "../tables.js";
import { refuseFailureAtZero, VAGUE_CHOICES } from "./baselines.js";
import { asCredible, ascending, bandLayers, checkKept, credibleRow, curveTimes, UNKNOWN, where } from "./posteriors.js";

const estimators = {
  keys: { group: text, estimator: text, time: known },
  values: { estimate: number, se: number, variance: number, lower: number, upper: number },
} as const;

export default defineMethod({
  title: "Bayesian survival curve",
  summary: "What is the posterior of a survival curve, with nothing to tune?",
  options: z.strictObject({
    baseline: z
      .enum(["discrete", "piecewise"])
      .default("discrete")
      .describe("Whether the cumulative hazard jumps at each failure time, or the hazard is constant between them."),
    by,
    cause: cause.optional(),
    times,
    resamples: resamples(10_000, 100).describe("The independent posterior draws from which the limits are taken."),
  }),
  tables: {
    survival: { about: "Survival at `times` by the estimators `bayes`, `ml` and `kaplan-meier`.", ...estimators },
    curve: { about: "The same at up to 60 failure times, for the figure.", ...estimators },
    hazard: {
      about: "The gamma posterior of the hazard parameter of each failure time.",
      keys: { group: text, time: known },
      values: { events: known, exposure: known, ...intervalColumns },
    },
    numbersAtRisk: numbersAtRiskShape,
    fit: { about: "The rows and their events.", keys: {}, values: { events: known } },
  },

  inputs: (options) => ({
    outcome: singleEvent(options, { entry: true, repeats: true }),
    groups: groups(options.by, "by"),
  }),

  check({ outcome, groups }, options, rows) {
    checkGroupCount(groups, rows);
    if (options.baseline === "piecewise") refuseFailureAtZero(outcome, options, "baseline", "baseline: discrete", rows);
  },

  async run({ outcome, groups }, options, context) {
    const { level, resamples } = options;
    const piecewise = options.baseline === "piecewise";
    const slots = slotsOf(outcome, groups);
    const baseline = unweighted(slots, piecewise);
    const counts = groupRiskTables(outcome, groups);
    const ends = groups.names.map((_, g) => ({ knownUntil: baseline.knownUntil(g) }));
    const last = maximum(outcome.time);
    const times = options.times ?? defaultTimes(ends, last, outcome.unit);
    warnOfEmptyRiskSets(context, counts, groups, outcome);
    warnOfDependence(context, outcome);
    if (censorsOtherCauses(outcome)) context.warn(OVERSTATED_RISK);

    const each = [];
    for (const [g, group] of groups.names.entries()) {
      const intervals = baseline.intervals[g];
      const whose = groupWords(groups, g);
      if (intervals.length === 0) context.warn(`There is no failure in ${whose}, so it has no posterior.`);
      else warnBeyondFollowUp(context, ends[g], times, piecewise ? `the failures of ${whose}` : whose, outcome);
      const drawn = curveTimes(slots, g, lastTime(slots, g), true);
      const all = ascending(times, drawn);
      checkKept(resamples, all.length, "resamples");
      const draws = await context.repeat(
        survivalDraws,
        { slots, piecewise, stratum: g, times: all },
        resamples,
        `group ${g}`,
      );
      const rows = estimatorRows(baseline, g, kaplanMeier(counts[g]), all, draws, level).map((row) => ({
        group,
        ...row,
      }));
      each.push({
        survival: rows.filter(({ time }) => times.includes(time)),
        curve: rows.filter(({ time }) => drawn.includes(time)),
        hazard: context.thin(intervals.length).map((j) => ({ group, ...hazardRow(intervals[j], level) })),
      });
    }
    return {
      survival: each.flatMap(({ survival }) => survival),
      curve: each.flatMap(({ curve }) => curve),
      hazard: each.flatMap(({ hazard }) => hazard),
      numbersAtRisk: numbersAtRisk(counts, groups, timeTicks(last, outcome.unit)),
      fit: [{ events: countOf(outcome.status, EVENT) }],
    };
  },

  present({ tables, inputs: { outcome, groups }, options: { level, baseline } }) {
    const word = survivalWord(outcome);
    const step = baseline === "discrete";
    const series = groups.names.map((group, g) => ({
      label: groups.labels[g],
      rows: where(tables.survival, { group, estimator: "bayes" }),
    }));
    const table = estimatesTable(`Posterior mean of ${word.toLowerCase()}${byWords(groups)}`, level, series, outcome, {
      heading: "Kaplan-Meier (%)",
      value: ({ group, time }) => where(tables.survival, { group, time, estimator: "kaplan-meier" })[0].estimate,
    });
    const panels = groups.names.map((group, g): Panel => {
      const curve = (estimator: string) => where(tables.curve, { group, estimator });
      const alone = { ...groups, by: [], names: [group], labels: [""] };
      return {
        title: groups.count > 1 ? groups.labels[g] : undefined,
        x: timeAxis(outcome, maximum(outcome.time)),
        y: percentAxis(word),
        legend: ["Posterior mean", "Maximum likelihood", "Kaplan-Meier"],
        layers: [
          ...bandLayers(curve("bayes"), 0, step),
          lineLayer(curve("ml"), { series: 1, step }),
          lineLayer(curve("kaplan-meier"), { series: 2, step: true }),
        ],
        riskTable: riskTableChart(tables.numbersAtRisk, alone),
      };
    });
    const caption = `${word}${byWords(groups)}: the posterior mean with its pointwise ${formatLevel(level)} credible band, and two classic estimates`;
    const alt = "For each group, three survival curves against time, with a band about the Bayesian one.";
    return [asCredible(table), ...panelFigures({ name: "survival", caption, alt }, panels)];
  },

  choices: ({ inputs: { outcome }, options }) => [
    ...outcomeChoices(outcome),
    VAGUE_CHOICES[options.baseline],
    `Means and variances are exact. The limits are quantiles of ${formatCount(options.resamples, "independent draw")}.`,
  ],
});

function estimatorRows(
  baseline: VagueBaseline,
  group: number,
  product: Curve,
  times: number[],
  draws: Float64Array[],
  level: number,
) {
  const { mean, variance } = survivalMoments(baseline, group, times, 1);
  const [hazard, hazardVariance] = [MEAN, VARIANCE].map((moment) => baseline.sum(group, times, moment));
  const logLog = ({ estimate, se }: { estimate: number; se: number }) => ({
    estimate,
    se,
    ...logLogLimits(estimate, se, criticalValue(level)),
  });
  const isKnown = (k: number) => times[k] <= baseline.knownUntil(group);
  const drawsAt = (k: number) => replicatesOf(draws, k);
  const rowAt = {
    bayes: (k: number) =>
      isKnown(k) ? { ...credibleRow(drawsAt(k), level), estimate: mean[k], se: Math.sqrt(variance[k]) } : UNKNOWN,
    ml: (k: number) => {
      const estimate = Math.exp(-hazard[k]);
      return isKnown(k) ? logLog({ estimate, se: estimate * Math.sqrt(hazardVariance[k]) }) : UNKNOWN;
    },
    "kaplan-meier": (k: number) => logLog(curveAt(product, times[k])),
  };
  return Object.entries(rowAt).flatMap(([estimator, at]) =>
    times.map((time, k) => {
      const row = at(k);
      return { estimator, time, ...row, variance: row.se ** 2 };
    }),
  );
}

function hazardRow({ to: time, events, exposure }: Interval, level: number) {
  const [lower, upper] = [false, true].map((isUpper) => gammaQuantile((1 - level) / 2, events, isUpper) / exposure);
  return { time, events, exposure, estimate: events / exposure, se: Math.sqrt(events) / exposure, lower, upper };
}
