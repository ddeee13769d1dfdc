import { formatGiven } from "../../../document/numbers.js";
import { incidence } from "../../../engine/fine-gray/predict.js";
import type { ParametricFit } from "../../../engine/subdistribution/parametric/fit.js";
import { finalHazard, hazardAt, incidenceHazard } from "../../../engine/subdistribution/parametric/predict.js";
import { cumulativeIncidence } from "../../../engine/survival/aalen-johansen.js";
import { riskTables } from "../../../engine/survival/risk-table.js";
import { listOf, quote } from "../../../faults/suggest.js";
import { maximum, sum } from "../../../math/arrays.js";
import { criticalValue } from "../../../math/distributions.js";
import { significant } from "../../../math/rounding.js";
import type { Context } from "../../define.js";
import { groupWords } from "../../shared/groups.js";
import { profilesOf } from "../../shared/subdistribution/sample.js";
import { formatTime, roundTimes } from "../../shared/times.js";
import { causesOf, type Inputs, lastTimes, type Options, type Row } from "./inputs.js";

const STEPS = 200;
/** A sum of incidences is above 1 beyond rounding. */
const ABOVE_ONE = 1 + 1e-8;

/** Group g's rows of the tables of incidence. `rivals` are its fits of the other distributions. */
export function curveRows(
  { fit, rivals, g }: { fit: ParametricFit; rivals: ParametricFit[]; g: number },
  inputs: Inputs,
  options: Options,
  context: Context,
) {
  const { outcome, groups } = inputs;
  const ends = lastTimes(inputs);
  const times = options.times ?? roundTimes(maximum(ends), outcome.unit);
  const end = maximum([...ends, ...times]);
  const grid = Array.from({ length: STEPS + 1 }, (_, k) => significant((end * k) / STEPS, 10));
  const z = criticalValue(options.level);
  const whose = groupWords(groups, g);
  const late = times.filter((time) => time > ends[g]).map(formatGiven);
  if (late.length > 0 && profilesOf(inputs).length > 0) {
    context.warn(
      `Follow-up of ${whose} ends at ${formatTime(ends[g], outcome)}, so its incidence at ${listOf(late)} is extrapolation.`,
    );
  }
  return profilesOf(inputs).map(({ name: profile, x }) => {
    const causes = causesOf(inputs).map(({ code: cause }, c) => {
      const keys = { group: groups.names[g], profile, cause };
      const rowsAt = (from: ParametricFit, list: number[]) =>
        incidenceHazard(from, x, c, list).map(({ estimate, se }, k) => ({
          ...keys,
          time: list[k],
          ...incidence(estimate, se, z),
        }));
      const hazards = hazardAt(fit, x, c, grid);
      return {
        predictions: rowsAt(fit, times),
        curve: rowsAt(fit, grid).map((row, k) => ({ ...row, hazard: hazards[k] })),
        alternatives: rivals.flatMap((rival) => {
          const { distribution } = rival.model;
          const rows = rowsAt({ ...rival, covariance: undefined }, grid);
          return rows.map(({ time, estimate }) => ({ distribution, ...keys, time, estimate }));
        }),
        cure: options.joint === "direct" ? [{ ...keys, ...cureOf(fit, x, c, z) }] : [],
      };
    });
    const subject = inputs.design.profiles.length > 0 ? `the profile ${quote(profile)} in ${whose}` : whose;
    const predictions = causes.flatMap((own) => own.predictions);
    const cure = causes.flatMap((own) => own.cure);
    const excess = times.filter((_, k) => sum(causes.map((own) => own.predictions[k].estimate)) > ABOVE_ONE);
    if (excess.length > 0) {
      context.warn(
        `For ${subject}, the incidences add to more than 1 at ${excess.length} of the ${times.length} times, from ${formatTime(excess[0], outcome)}. \`joint: cause-specific\` cannot do that.`,
      );
    }
    if (sum(cure.map(({ estimate }) => 1 - estimate)) > ABOVE_ONE) {
      context.warn(
        `For ${subject}, the incidences add to more than 1 in the long run, so the cure fractions cannot all be right.`,
      );
    }
    if (predictions.some(({ estimate, se }) => Number.isNaN(fit.covariance ? estimate + se : estimate))) {
      context.warn(
        `For ${subject}, the model breaks down at some of \`times\`, as when an incidence reaches 1, and gives no estimate or no interval there. Choose earlier times.`,
      );
    }
    const curve = causes.flatMap((own) => own.curve);
    return { predictions, curve, alternatives: causes.flatMap((own) => own.alternatives), cure };
  });
}

function cureOf(fit: ParametricFit, profile: Float64Array, cause: number, z: number) {
  const { estimate: hazard, se } = finalHazard(fit, profile, cause);
  if (hazard === Infinity) return { estimate: 0, se: null, lower: null, upper: null };
  const failing = incidence(hazard, se, z);
  return { estimate: Math.exp(-hazard), se: failing.se, lower: 1 - failing.upper, upper: 1 - failing.lower };
}

export function observedRows(inputs: Inputs, context: Context): Row<"observed">[] {
  const causes = causesOf(inputs);
  return riskTables(inputs.outcome, inputs.groups, causes.length).flatMap((table, g) =>
    causes.flatMap(({ code: cause }, c) => {
      const estimates = cumulativeIncidence(table, c + 1);
      const steps = [...table.times.keys()].filter((k) => table.byCause[c][k] > 0 || k === table.times.length - 1);
      return context.thin(steps.length).map((at) => {
        return { group: inputs.groups.names[g], cause, time: table.times[steps[at]], estimate: estimates[steps[at]] };
      });
    }),
  );
}
