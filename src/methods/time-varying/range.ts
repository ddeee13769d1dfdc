import { formatGiven } from "../../document/numbers.js";
import { stepIndex } from "../../engine/time-varying/sweep.js";
import { generalDrift, powerDrift, windowWeights } from "../../engine/time-varying/window.js";
import { listOf } from "../../faults/suggest.js";
import { indexesWhere } from "../../math/arrays.js";
import { orderStatistic } from "../../math/summary.js";
import type { Context } from "../define.js";
import { functionOfTime } from "../shared/time-functions.js";
import { formatSpan, formatTime, roundTimes } from "../shared/times.js";
import type { Sample } from "./inputs.js";
import type { Model } from "./model.js";
import type { Options } from "./shape.js";

/** Where the coefficients exist, the window, and the times to tabulate and to draw, with a warning for each gap. */
export function rangeOf({ problem, fit }: Model, sample: Sample, options: Options, context: Context) {
  const { stepStart, stepIsOpen, eventTime, exit } = problem;
  const exists = (step: number) => fit.converged && Number.isFinite(fit.path.values[step * fit.path.columns]);
  const known = indexesWhere(stepStart.length, (step) => exists(step) && !stepIsOpen[step]);
  const [from, to] = [known[0], known[known.length - 1]].map((step) => stepStart[step] ?? Number.NaN);
  const [windowFrom, windowTo] = options.window ?? [
    Math.max(orderStatistic(eventTime, 0.1), from),
    Math.min(orderStatistic(eventTime, 0.9), to),
  ];
  const { drift, power } = options;
  const shape = drift ? generalDrift((at) => functionOfTime(drift, at)) : powerDrift(power);
  const weights = windowWeights(problem, windowFrom, windowTo, shape);
  const window = weights?.average.every((_, k) => exists(weights.first + k)) ? weights : undefined;
  if (window?.slope.some(Number.isNaN)) {
    context.warn(
      "There is no test of constancy, as the `drift` is constant or not finite over the window. Choose another.",
    );
  }
  const round = roundTimes(windowTo, sample.unit).filter((time) => time >= windowFrom);
  const times = options.times ?? (round.length > 0 ? round : [windowTo].filter(Number.isFinite));

  const span =
    known.length > 0 ? stepStart.filter((time, k) => time >= from && time <= to && time !== stepStart[k - 1]) : [];
  const thinned = context.thin(span.length).map((k) => span[k]);
  const drawn = [...new Set([...thinned, ...(window ? [windowFrom, windowTo] : [])])].sort((a, b) => a - b);

  const tell = (isMeant: (time: number) => boolean, why: string) => {
    const lacking = times.filter((time) => !exists(stepIndex(problem, time)) && isMeant(time)).map(formatGiven);
    if (lacking.length > 0) context.warn(`There is no estimate at ${listOf(lacking, "or")}: ${why}.`);
  };
  if (known.length > 0) {
    tell(
      (time) => time < from,
      `before ${formatTime(from, sample)} too few events have happened for every coefficient to be finite, as when a level has had none`,
    );
    tell(
      (time) => time > from && time <= exit[0],
      `those still at risk no longer determine every coefficient, as when a level has run out. The curves stop at ${formatTime(to, sample)}`,
    );
    tell((time) => time > exit[0], `follow-up ends at ${formatTime(exit[0], sample)}`);
    if (!window) {
      context.warn(
        `There is no average, test of constancy or band: the window must have some length and lie where the coefficients exist, ${formatSpan({ from, to }, sample)}. Set \`window\` inside that range.`,
      );
    }
  } else if (fit.converged) {
    context.warn(
      "The varying coefficients are not finite and unique at any time, as when a level has no events. Merge levels or drop terms.",
    );
  }
  return { from, to, windowFrom, windowTo, window, times, drawn };
}
