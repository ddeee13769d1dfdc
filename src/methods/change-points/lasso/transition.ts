import type { Design } from "../../../data/inputs/design.js";
import { type FollowUp, followUpOf, hasGap, type Window } from "../../../engine/change-points/follow-up.js";
import { cellRates, constancyP, effectiveNoise, residualsOf } from "../../../engine/change-points/lasso/hazard.js";
import { type FusedPath, fusedPath, leastPenalty, runsAt } from "../../../engine/change-points/lasso/path.js";
import { cumulativeAt, type StepHazard } from "../../../engine/change-points/step-hazard.js";
import type { Grouping, Survival } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { countAtMost, cumulativeSum, evenIndexes, sum } from "../../../math/arrays.js";
import { gatherRows } from "../../../math/matrix.js";
import { interpolatedQuantile } from "../../../math/summary.js";
import type { Context, OptionsOf } from "../../define.js";
import type { Computed } from "../../tables.js";
import { hazardInterval, warnOfTies } from "../shared/rows.js";
import { type Baseline, baselineOf } from "./baseline.js";
import type { lassoOptions, lassoTables } from "./shape.js";
import type { Transition } from "./states.js";

type Options = OptionsOf<typeof lassoOptions>;
type Rows = Required<Pick<Computed<typeof lassoTables>, "segments" | "penalty" | "coefficients" | "cumulative">>;

const WINDOW_QUANTILES = [0.025, 0.975];
const PLOTTED = 300;

/** A key's value for one transition, whether it was given for all or by name. */
function settingFor<Value extends number | number[]>(
  given: Value | Record<string, Value> | undefined,
  name: string,
): Value | undefined {
  return isByTransition(given) ? given[name] : given;
}

export function isByTransition<Value>(
  given: Value | Record<string, Value> | undefined,
): given is Record<string, Value> {
  return typeof given === "object" && !Array.isArray(given);
}

/** One transition's step hazard. Outside the window its first and last values carry on. */
export async function fitTransition(
  { name: transition, outcome, rows }: Transition,
  design: Design,
  subjects: Grouping,
  options: Options,
  context: Context,
): Promise<{ hazard: StepHazard; rows: Rows }> {
  const events = sum(outcome.status);
  const followUp = rows.length > 0 ? followUpOf(outcome) : undefined;
  if (!followUp || followUp.times.length < 2) {
    const rate = events / (followUp?.totalExposure ?? 0);
    context.warn(
      Number.isFinite(rate)
        ? "There are fewer than two distinct event times, so the hazard is taken as constant, without covariates."
        : "No one is ever at risk, so there is no hazard; predictions take it as 0.",
    );
    const whole = { transition, start: 0, end: followUp?.last ?? 0 };
    const penalty = { ...whole, events, grid: 1, pilot: null, lambda: null, changes: 0, coxPenalty: null };
    return {
      hazard: { cuts: [], rates: [Number.isFinite(rate) ? rate : 0] },
      rows: {
        segments: [{ ...whole, segment: 1, estimate: rate, refit: rate }],
        penalty: [penalty],
        coefficients: [],
        cumulative: [],
      },
    };
  }

  const window = windowOf(outcome, followUp, subjects, settingFor(options.window, transition), options.windowQuantiles);
  if (hasGap(followUp, window))
    context.warn("No one is at risk in part of the `window`, so the hazard is 0 there for lack of data. Narrow it.");
  const regression = { outcome, x: gatherRows(design.x, rows), terms: design.layout.terms, subjects };
  const baseline = await baselineOf(regression, options.coxPenalty, options.level, context);
  const grid = options.grid ?? Math.max(subjects.count, 2);
  if (followUp.times.length < grid / 2)
    warnOfTies(
      context,
      followUp,
      "Each is a spike among empty cells, and may pass for a change; a `grid` no finer than the times avoids that.",
    );
  const path = fusedPath(cellRates(baseline.times, baseline.jumps, window, grid));
  const given = settingFor(options.lambda, transition);
  const { pilot, lambda } = given === undefined ? await tuned(path, options, context) : { pilot: null, lambda: given };

  const runs = runsAt(path, lambda);
  if (runs.length > 1 && constancyP(followUp, baseline.jumps) > 1 - options.level) {
    context.warn(
      "A likelihood-ratio test does not reject a constant hazard, so there may be no change at all. The lasso often shows false changes in small samples.",
    );
  }
  const shift = options.align === "paper" ? 1 : 0;
  const edge = (cell: number) =>
    cell === 0
      ? window.from
      : cell + shift >= grid
        ? window.to
        : window.from + ((cell + shift) * (window.to - window.from)) / grid;
  const segments = runs.map(({ start, end, estimate, mean }, j) => ({
    transition,
    segment: j + 1,
    start: edge(start),
    end: edge(end),
    estimate,
    refit: mean,
  }));
  const hazard = { cuts: segments.slice(1).map(({ start }) => start), rates: runs.map(({ estimate }) => estimate) };
  return {
    hazard,
    rows: {
      segments,
      penalty: [
        {
          transition,
          events,
          grid,
          start: window.from,
          end: window.to,
          pilot,
          lambda,
          changes: runs.length - 1,
          coxPenalty: baseline.coxPenalty,
        },
      ],
      coefficients: baseline.coefficients.map((row) => ({ transition, ...row })),
      cumulative: cumulativeRows(baseline, hazard, window, options.level).map((row) => ({ transition, ...row })),
    },
  };
}

function windowOf(
  { entry }: Survival,
  { times, events, eventsSoFar, totalEvents }: FollowUp,
  subjects: Grouping,
  given?: number[],
  quantiles?: number[],
): Window {
  const eventTimes = new Float64Array(totalEvents);
  for (let k = 0; k < times.length; k++) eventTimes.fill(times[k], eventsSoFar[k] - events[k], eventsSoFar[k]);
  const [low, high] = (quantiles ?? WINDOW_QUANTILES).map((share) => interpolatedQuantile(eventTimes, share));
  const fromStart = entry ? new Set(subjects.index.filter((_, i) => entry[i] === 0)).size : subjects.count;
  const [from, to] = given ?? [!quantiles && 2 * fromStart >= subjects.count ? 0 : low, high];
  if (from < to && eventTimes.some((own) => own > from && own <= to)) return { from, to };
  throw new AnalysisError("No event lies inside the window. Give a wider `window`.");
}

/** The penalty is a quantile of the effective noise, bootstrapped from a pilot's residuals (Lederer and Vogt 2021). */
async function tuned(path: FusedPath, { pilotChanges, resamples, quantile }: Options, context: Context) {
  const pilot = leastPenalty(path, pilotChanges);
  if (pilot === 0)
    context.warn(
      "The data have fewer jumps than `pilotChanges`, so the penalty was chosen from the residuals about a constant hazard.",
    );
  const residuals = residualsOf(path.values, runsAt(path, pilot || Number.MAX_VALUE / path.values.length));
  const noise = await context.repeat(effectiveNoise, residuals, resamples);
  return { pilot, lambda: interpolatedQuantile(Float64Array.from(noise).sort(), quantile) };
}

function cumulativeRows({ times, jumps, variance }: Baseline, hazard: StepHazard, { from, to }: Window, level: number) {
  const cumulative = cumulativeSum(times.length, (k) => jumps[k]);
  const rowAt = (time: number) => {
    const k = countAtMost(times, time) - 1;
    return k < 0
      ? { time, estimate: 0, lower: 0, upper: 0 }
      : { time, ...hazardInterval({ estimate: cumulative[k], se: Math.sqrt(variance?.[k] ?? Number.NaN) }, level) };
  };
  const offset = (from > 0 ? rowAt(from).estimate : 0) - cumulativeAt(hazard, from);
  const inside = times.filter((time) => time > from && time < to);
  const shown = [from, ...evenIndexes(inside.length, PLOTTED).map((k) => inside[k]), to];
  return shown.map((time) => ({ ...rowAt(time), fitted: offset + cumulativeAt(hazard, time) }));
}
