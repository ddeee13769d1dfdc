import type { TransformationFit } from "../../../engine/missing-data/transformation/fit.js";
import { LINKS } from "../../../engine/missing-data/transformation/links.js";
import { transformationAt } from "../../../engine/missing-data/transformation/variance.js";
import { standardizeRow } from "../../../engine/regression/standardize.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import { listOf, quote } from "../../../faults/suggest.js";
import { dot, evenIndexes, maximum } from "../../../math/arrays.js";
import { type Matrix, multiplyVector } from "../../../math/matrix.js";
import type { Context } from "../../define.js";
import { warnBeyondFollowUp } from "../../shared/curves.js";
import { formatTime, roundTimes } from "../../shared/times.js";
import { waldInterval } from "../../shared/wald.js";
import { profilesOf } from "../profiles.js";
import type { Inputs, Options } from "./shape.js";

const FIGURE_POINTS = 60;

export function curveTables(
  fit: TransformationFit,
  influence: Matrix,
  { recorded, design, censoringGroups }: Inputs,
  { times: given, link, level }: Options,
  context: Context,
) {
  const outcome = recorded.value;
  const { survival, density } = LINKS[link];
  const last = maximum(outcome.time);
  const times = given ?? roundTimes(last, outcome.unit);
  warnBeyondFollowUp(context, { knownUntil: last }, times, "the sample", outcome);
  for (const [g, { inverse }] of fit.times.groups.entries()) {
    const end = fit.times.times[inverse.indexOf(0) - 1];
    if (end < last && times.some((time) => time >= end && time <= last)) {
      context.warn(
        `The censoring group ${quote(censoringGroups.names[g])} has nobody left from ${formatTime(end, outcome)}, so later survival is too low.`,
      );
    }
  }
  const shifts = [new Float64Array(design.x.columns), ...profilesOf(design).map(({ x }) => x)].map((x) => {
    const z = standardizeRow(x, fit);
    return { shift: dot(fit.beta, z), influence: multiplyVector(influence, z) };
  });
  /** h(t) + β′z for the origin, then for each profile. */
  const at = (time: number) => {
    const h = transformationAt(fit, influence, time);
    return shifts.map(({ shift, influence: own }) => {
      const total = h.influence.map((value, i) => value + own[i]);
      return time > last
        ? waldInterval(Number.NaN, Number.NaN, level)
        : waldInterval(h.estimate + shift, Math.sqrt(dot(total, total)), level);
    });
  };
  const tablesAt = (list: number[]) => {
    const found = list.map(at);
    const ofProfiles = profilesOf(design).flatMap(({ name: profile }, k) =>
      list.map((time, t) => {
        const { estimate, se, lower, upper } = found[t][k + 1];
        return {
          profile,
          time,
          estimate: survival(estimate),
          se: density(estimate) * se,
          lower: survival(upper),
          upper: survival(lower),
        };
      }),
    );
    return [list.map((time, t) => ({ time, ...found[t][0] })), ofProfiles] as const;
  };
  const failureTimes = [...new Set(outcome.time.filter((_, i) => outcome.status[i] === EVENT).sort())];
  const [transformation, predictions] = tablesAt(times);
  const [transformationCurve, curve] = tablesAt(
    evenIndexes(failureTimes.length, outcome.time.length > 1000 ? 20 : FIGURE_POINTS).map((k) => failureTimes[k]),
  );
  const ends = transformation
    .filter(({ estimate }) => Math.abs(estimate) === Infinity)
    .map(({ time }) => formatTime(time, outcome));
  if (ends.length > 0)
    context.warn(
      `At ${listOf(ends)} the weighted survival is 1 or 0, so the transformation and the errors have no value.`,
    );
  return { transformation, predictions, transformationCurve, curve };
}
