import { AdditiveCurves } from "../../../engine/missing-data/additive/curves.js";
import type { AdditiveFit } from "../../../engine/missing-data/additive/fit.js";
import { quote } from "../../../faults/suggest.js";
import { countBelow, evenIndexes, gather, maximum } from "../../../math/arrays.js";
import type { Context } from "../../define.js";
import { warnBeyondFollowUp } from "../../shared/curves.js";
import { waldInterval } from "../../shared/wald.js";
import { profilesOf } from "../profiles.js";
import type { Inputs } from "./shape.js";

/** Each point costs a pass over the rows. With many rows the curves are smooth, and fewer show them as well. */
const pointsFor = (rows: number) => (rows > 2000 ? 16 : 40);
const NOTHING = { estimate: Number.NaN, se: Number.NaN };
const SLACK = 1e-9;

export function curveTables(
  fit: AdditiveFit,
  optimal: boolean,
  times: number[],
  { outcome, design }: Inputs,
  level: number,
  context: Context,
) {
  const { timeline, failures } = fit.data;
  const last = maximum(outcome.time);
  const failureTimes = [...new Set(gather(timeline.times, gather(timeline.exited, failures)))];
  const figureTimes = evenIndexes(failureTimes.length, pointsFor(outcome.time.length)).map((k) => failureTimes[k]);
  warnBeyondFollowUp(context, { knownUntil: last }, times, "the sample", outcome);
  const profiles = profilesOf(design);
  const each = profiles.map(({ name: profile, x }, k) => {
    context.progress(k / profiles.length);
    const curves = new AdditiveCurves(fit, x, outcome.fitted.length, optimal);
    const at = (time: number, read: (step: number) => typeof NOTHING) =>
      time > last ? NOTHING : read(countBelow(timeline.times, time));
    const rows = (list: number[], read: (cause: number, step: number) => typeof NOTHING, bounds?: [number, number]) =>
      outcome.shown.flatMap((j) =>
        list.map((time) => {
          const { estimate, se } = at(time, (step) => read(j, step));
          return { profile, cause: outcome.fitted[j].code, time, ...interval(estimate, se, level, bounds) };
        }),
      );
    const hazard = (list: number[]) => rows(list, (j, step) => curves.cumulativeHazard(j, step));
    const incidence = (list: number[]) => rows(list, (j, step) => curves.incidence([j], step), [0, 1]);
    const predictions = times.map((time) => {
      const { estimate, se } = at(time, (step) => curves.incidence([...outcome.fitted.keys()], step));
      return { profile, time, ...interval(1 - estimate, se, level, [0, 1]) };
    });
    const own = {
      cumulativeHazard: hazard(times),
      incidence: incidence(times),
      predictions,
      hazardCurve: hazard(figureTimes),
      incidenceCurve: incidence(figureTimes),
    };
    if ([...own.incidence, ...predictions].some(({ estimate }) => estimate < -SLACK || estimate > 1 + SLACK)) {
      context.warn(
        `For the profile ${quote(profile)} a probability lies outside 0 to 1: nothing keeps this model's hazards positive. Give \`profiles\` nearer to the data.`,
      );
    }
    return own;
  });
  const all = <Name extends keyof (typeof each)[number]>(name: Name) =>
    each.flatMap((own): (typeof own)[Name][number][] => own[name]);
  return {
    cumulativeHazard: all("cumulativeHazard"),
    incidence: all("incidence"),
    predictions: all("predictions"),
    hazardCurve: all("hazardCurve"),
    incidenceCurve: all("incidenceCurve"),
  };
}

/** Both limits are cut, also where the estimate itself lies outside. */
function interval(estimate: number, se: number, level: number, [least, most] = [-Infinity, Infinity]) {
  const { lower, upper } = waldInterval(estimate, se, level);
  const cut = (limit: number) => Math.min(Math.max(limit, least), most);
  return { estimate, se, lower: cut(lower), upper: cut(upper) };
}
