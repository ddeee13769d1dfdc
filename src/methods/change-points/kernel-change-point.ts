import { formatCount, formatNumber } from "../../document/numbers.js";
import { followUpOf, type Window, windowAtRisk } from "../../engine/change-points/follow-up.js";
import { asymptoticMargin, resampledChange, twoStepHazard } from "../../engine/change-points/kernel/change-point.js";
import { changeLocator, contrastAt, isDerivative, type Search } from "../../engine/change-points/kernel/contrast.js";
import { incrementsOf, smoothHazard } from "../../engine/change-points/kernel/smooth.js";
import { AnalysisError } from "../../faults/errors.js";
import { evenPoints } from "../../math/arrays.js";
import { criticalValue } from "../../math/distributions.js";
import { interpolatedQuantile } from "../../math/summary.js";
import type { Context } from "../define.js";
import { formatSpan } from "../shared/times.js";
import { waldInterval } from "../shared/wald.js";
import { presentKernelChange } from "./kernel/report.js";
import { kernelChangeOptions, kernelChangeTables } from "./kernel/shape.js";
import { lastTime } from "./shared/blocks.js";
import { defineHazardMethod } from "./shared/hazard-method.js";
import { ENOUGH_TO_SMOOTH, followUpWithEvents, hazardInterval, smoothingWindow, warnOfTies } from "./shared/rows.js";
import { warnOfSmoothing } from "./shared/smoothing.js";

const BANDWIDTH_FACTORS = [0.5, 0.75, 1, 1.5];
/** A largest contrast within this many standard errors of 0 is no more than a smooth hazard often gives. */
const NOISE = 3;
const DIRECTIONS = { either: "change", up: "rise", down: "fall" };

export default defineHazardMethod({
  title: "Kernel estimate of a change-point",
  summary: "Where does an otherwise smooth hazard jump, or change fastest?",
  options: kernelChangeOptions,
  tables: kernelChangeTables,

  check(_, { interval, kernel }, rows) {
    if (interval !== "asymptotic" || kernel.startsWith("smooth")) return;
    rows.fault(
      "interval",
      "An asymptotic interval needs `kernel: smooth` or `smooth-derivative`. Use one, or `interval: bootstrap`.",
    );
  },

  lastTime: (outcome, options) => options.window?.[1] ?? windowAtRisk(followUpOf(outcome), ENOUGH_TO_SMOOTH)?.to,

  async run({ outcome, times }, { kernel, direction, grid, level, ...options }, context) {
    const followUp = followUpWithEvents(outcome);
    const window = smoothingWindow(followUp, options.window);
    const bandwidth = options.bandwidth ?? (window.to - window.from) / 4;
    const search: Search = {
      kernel,
      bandwidth,
      direction,
      grid,
      range: searchRange(window, bandwidth, options.search, context),
    };
    const increments = incrementsOf(followUp);
    const locate = (own: Search) => {
      const split = changeLocator(increments.times, own)(increments.jumps);
      return { split, ...contrastAt(increments, own, split) };
    };
    const { split, contrast, se, ...sides } = locate(search);
    warnOfTies(context, followUp, "The contrast jumps at each, and may peak at one of them for that reason alone.");
    if (split.time === search.range.from || split.time === search.range.to) {
      context.warn("No change was located: the contrast is largest at an end of `search`.");
    } else if (!(Math.abs(contrast) > NOISE * se)) {
      context.warn(
        `There may be no change: the largest contrast is within ${NOISE} standard errors of 0, and this method always finds a point.`,
      );
    }

    let margin = Number.NaN;
    if (options.interval === "asymptotic") {
      margin = asymptoticMargin(followUp, increments, search, split, criticalValue(level));
      if (kernel === "smooth")
        context.warn(
          "This asymptotic interval ignores the bias, and is too short in simulations. Prefer `interval: bootstrap`.",
        );
    } else if (options.interval === "bootstrap") {
      const { time, status, entry, subjects } = outcome;
      const input = { outcome: { time, status, entry }, subjects, times: followUp.times, search };
      const resampled = await context.repeat(resampledChange, input, options.resamples);
      margin = interpolatedQuantile(Float64Array.from(resampled, (own) => Math.abs(own - split.time)).sort(), level);
      if (margin > bandwidth) {
        context.warn(
          "The resamples put the change at other peaks, over a bandwidth away. The interval is then unreliable: mostly far too wide, and yet it often misses a slight change. Narrow `search`, or raise `bandwidth`.",
        );
      }
    }

    const smoothing = options.hazardBandwidth ?? bandwidth;
    const { left, right } = twoStepHazard(increments, window, split, smoothing);
    const rowAt = (time: number) => ({ time, ...hazardInterval((time <= split.time ? left : right)(time), level) });
    const ordinaryAt = (time: number) =>
      smoothHazard(
        increments,
        { kernel: "epanechnikov", boundary: "both", window },
        time,
        Math.min(smoothing, (window.to - window.from) / 2),
      ).estimate;
    const hazard = times.map(rowAt);
    warnOfSmoothing(context, followUp, window, times, hazard);
    return {
      changePoints: [
        {
          change: 1,
          estimate: split.time,
          side: split.side,
          lower: Math.max(split.time - margin, window.from),
          upper: Math.min(split.time + margin, window.to),
          contrast,
          ...(isDerivative(kernel) ? { left: null, right: null } : sides),
        },
      ],
      contrast: Array.from(evenPoints(search.range.from, search.range.to, grid), (time) => {
        const own = contrastAt(increments, search, { time, side: "at" });
        return { time, ...waldInterval(own.contrast, own.se, level) };
      }),
      hazard,
      curve: Array.from(evenPoints(window.from, window.to, 201), (time) => ({
        ...rowAt(time),
        ordinary: ordinaryAt(time),
      })),
      sensitivity: BANDWIDTH_FACTORS.map((factor) => {
        const other = locate({ ...search, bandwidth: factor * bandwidth });
        return { bandwidth: factor * bandwidth, estimate: other.split.time, contrast: other.contrast };
      }),
      fit: [{ events: followUp.totalEvents, bandwidth }],
    };
  },

  present: presentKernelChange,

  choices: ({ tables: { fit, contrast }, inputs: { outcome }, options }) => [
    `The largest ${DIRECTIONS[options.direction]} was sought ${formatSpan({ from: contrast[0].time, to: lastTime(contrast) }, outcome)}, with the ${options.kernel} kernel and a bandwidth of ${formatNumber(fit[0].bandwidth)}.`,
    {
      bootstrap: `The interval is symmetric unless cut at the window, from ${formatCount(options.resamples, "resample")} of the subjects, and approximate.`,
      asymptotic: "The interval is asymptotic, and ignores the bias.",
      none: "No interval was asked for.",
    }[options.interval],
  ],
});

function searchRange(window: Window, bandwidth: number, given: number[] | undefined, context: Context): Window {
  const safe = { from: window.from + bandwidth, to: window.to - bandwidth };
  if (!given) {
    if (safe.from < safe.to) return safe;
    throw new AnalysisError("The `bandwidth` is half the `window` or more, which leaves nowhere to search. Lower it.");
  }
  const [from, to] = given;
  if (from < window.from || to > window.to) {
    throw new AnalysisError(`\`search\` must lie inside the \`window\`, which runs ${formatSpan(window, {})}.`);
  }
  const rounding = 1e-9 * bandwidth;
  if (from < safe.from - rounding || to > safe.to + rounding) {
    context.warn(
      "`search` comes within a bandwidth of an end of the `window`, where one side runs out of data and mimics a change. Narrow it.",
    );
  }
  return { from, to };
}
