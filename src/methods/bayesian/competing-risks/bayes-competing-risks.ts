import type { Outcome } from "../../../data/inputs/outcome.js";
import { formatGiven } from "../../../document/numbers.js";
import { type SmoothPrior, smoothChains } from "../../../engine/bayesian/smoothing/sampler.js";
import { CENSORED, subsetOf } from "../../../engine/survival/outcome.js";
import { type RiskTable, riskTable } from "../../../engine/survival/risk-table.js";
import { listOf } from "../../../faults/suggest.js";
import { countOf, evenIndexes, indexesWhere, maximum, minimum, sum } from "../../../math/arrays.js";
import { type Context, defineMethod } from "../../define.js";
import { inSentence } from "../../shared/blocks.js";
import { checkGroupCount, groupWords } from "../../shared/groups.js";
import { mcmcRows } from "../../shared/mcmc.js";
import { roundTimes } from "../../shared/times.js";
import { ascending, checkKept, evenTimes, where } from "../posteriors.js";
import { checkMapping, valueFor } from "../priors.js";
import { comparatorRows, posteriorTables } from "./estimates.js";
import { choices, present } from "./present.js";
import { inputs, type Options, options, tables } from "./shape.js";

const MOST_BANDWIDTHS = 500;
const MOST_CELLS = 2000;
const FIGURE_DRAWS = 1000;

export default defineMethod({
  title: "Bayesian smoothing of competing risks",
  summary: "Given a failure at some time, how probable is each cause, and does that change?",
  options,
  tables,
  inputs,

  check({ outcome, groups }, given, rows) {
    checkGroupCount(groups, rows);
    const codes = outcome.causes.map(({ code }) => code);
    checkMapping(given.concentration, codes, "causes", "concentration", rows);
    const { range, bandwidth, intensity, rate } = priorOf(outcome, given);
    const [first, last] = [outcome.entry ? minimum(outcome.entry) : 0, maximum(outcome.time)];
    const length = range[1] - range[0];
    if (last === 0) rows.fail(["outcome", "time"], "Every time is 0, so there is no follow-up.");
    if (range[0] > first || range[1] < last) {
      rows.fail("range", `\`range\` must hold the follow-up, from ${formatGiven(first)} to ${formatGiven(last)}.`);
    }
    if (rate === 0) rows.fault("rate", "No row has an event, so the prior cannot be taken from the data. Give `rate`.");
    if (bandwidth < length / MOST_BANDWIDTHS || bandwidth > length * MOST_BANDWIDTHS) {
      const limits = `${formatGiven(length / MOST_BANDWIDTHS)} and ${formatGiven(length * MOST_BANDWIDTHS)}`;
      rows.fault("bandwidth", `On this range, \`bandwidth\` must lie between ${limits}.`);
    }
    if (Math.max(intensity.cause, intensity.hazard) * length > MOST_CELLS) {
      const most = formatGiven(MOST_CELLS / length);
      rows.fault(
        "intensity",
        `This expects over ${MOST_CELLS} cells. On this range, \`intensity\` can be at most ${most}.`,
      );
    }
    if (given.times?.some((time) => time > range[1])) {
      rows.fault("times", `The model ends at ${formatGiven(range[1])}. Ask for earlier times, or widen \`range\`.`);
    }
  },

  async run({ outcome, groups }, given, context) {
    const { chains, warmup, iterations, level } = given;
    const prior = priorOf(outcome, given);
    const { range, bandwidth, intensity, rate, weight } = prior;
    const causes = outcome.causes.map(({ code }) => code);
    const times = given.times ?? roundTimes(maximum(outcome.time), outcome.unit);
    const even = evenTimes(range[1], Math.max(Math.ceil((4 * range[1]) / bandwidth), 40));
    const drawn = evenIndexes(even.length, 201).map((k) => even[k]);
    const thinning = Math.ceil((chains * iterations) / FIGURE_DRAWS);
    const plan = { prior, grid: ascending(even, times), times, drawn, thinning, warmup, iterations };
    checkKept(chains * iterations, groups.count * (2 + 2 * causes.length) * times.length, "iterations");

    const fits = [];
    for (const [g, group] of groups.names.entries()) {
      const members = indexesWhere(groups.index.length, (i) => groups.index[i] === g);
      const own = subsetOf(outcome, members);
      const table = riskTable(own, causes.length);
      warnOfSparseTimes(context, table, times, bandwidth, groupWords(groups, g));
      const runs = await context.repeat(smoothChains, { ...plan, outcome: own }, chains, group);
      const { monitored, estimates, curves, cells } = posteriorTables(runs, causes, times, drawn, level);
      const comparators = comparatorRows(table, prior, causes, times);
      warnOfShrinkage(context, estimates, comparators, outcome, groupWords(groups, g));
      const grouped = <Row>(rows: Row[]) => rows.map((row) => ({ group, ...row }));
      fits.push({
        monitored: monitored.map((one) => (groups.by.length > 0 ? { ...one, name: `${group}:${one.name}` } : one)),
        estimates: grouped(estimates),
        curves: grouped(curves),
        cells: grouped(cells),
        comparators: grouped(comparators),
        comparatorCurves: grouped(comparatorRows(table, prior, causes, drawn)),
      });
    }
    const estimates = fits.flatMap((fit) => fit.estimates);
    const rowsOf = (measure: string) => where(estimates, { measure }).map(({ measure: _, ...row }) => row);
    const events = outcome.status.length - countOf(outcome.status, CENSORED);
    const intensities = { causeIntensity: intensity.cause, hazardIntensity: intensity.hazard };
    return {
      probability: rowsOf("probability"),
      hazard: rowsOf("hazard"),
      cumulativeHazard: rowsOf("cumulativeHazard").map(({ cause: _, ...row }) => row),
      incidence: rowsOf("incidence"),
      cells: fits.flatMap((fit) => fit.cells),
      comparators: fits.flatMap((fit) => fit.comparators),
      curves: fits.flatMap((fit) => fit.curves),
      comparatorCurves: fits.flatMap((fit) => fit.comparatorCurves),
      ...mcmcRows(
        context,
        fits.flatMap((fit) => fit.monitored),
      ),
      fit: [{ events, from: range[0], to: range[1], bandwidth, ...intensities, rate, weight, chains, iterations }],
    };
  },

  present,
  choices,
});

/** The defaults keep the proportions of the example of Gasbarra and Karia (2000) in any unit of time. */
function priorOf({ time, status, entry, causes }: Outcome, given: Options): SmoothPrior {
  const range = given.range ?? [0, maximum(time)];
  const length = range[1] - range[0];
  const intensity = given.intensity ?? 50 / length;
  const rate = given.rate ?? (status.length - countOf(status, CENSORED)) / (sum(time) - sum(entry ?? []));
  return {
    range,
    bandwidth: given.bandwidth ?? length / 20,
    intensity: typeof intensity === "number" ? { cause: intensity, hazard: intensity } : intensity,
    concentration: causes.map(({ code }) => valueFor(given.concentration, code)),
    rate,
    weight: given.weight ?? 5 / (rate * length),
  };
}

/** Each cell's prior counts as failures of every cause, so that many cells pull the causes towards each other. */
function warnOfShrinkage(
  context: Context,
  estimates: ReturnType<typeof posteriorTables>["estimates"],
  comparators: ReturnType<typeof comparatorRows>,
  { causes }: Outcome,
  whose: string,
): void {
  const pulled = causes.filter(({ code: cause }) => {
    const classic = where(comparators, { measure: "incidence", cause });
    return where(estimates, { measure: "incidence", cause }).some(
      ({ estimate, se }, t) => Math.abs(estimate - classic[t].estimate) > se,
    );
  });
  if (pulled.length === 0) return;
  context.warn(
    `In ${whose}, the incidence of ${listOf(pulled.map(({ label }) => inSentence(label)))} lies over a posterior standard deviation from the Aalen-Johansen estimate. The prior or the smoothing has moved it, and the limits do not allow for that: compare a lower \`intensity\`, \`concentration\` or \`bandwidth\`.`,
  );
}

const FEW_FAILURES = 5;

function warnOfSparseTimes(
  context: Context,
  table: RiskTable,
  times: number[],
  bandwidth: number,
  whose: string,
): void {
  const nearby = (time: number) => sum(table.events.filter((_, k) => Math.abs(table.times[k] - time) <= 2 * bandwidth));
  const sparse = times.filter((time) => nearby(time) < FEW_FAILURES).map(formatGiven);
  if (sparse.length === 0) return;
  context.warn(
    `In ${whose}, fewer than ${FEW_FAILURES} failures lie within two bandwidths of time ${listOf(sparse, "or")}. There the estimates owe much to the prior, and a comparator may have no value.`,
  );
}
