import { sum, tabulate } from "../../../math/arrays.js";
import { type Matrix, row } from "../../../math/matrix.js";
import { integrate } from "../../../math/quadrature.js";
import { standardizeRow } from "../../regression/standardize.js";
import { MarkerDensity } from "./density.js";
import { normalizeLogs } from "./likelihood.js";
import { type Histories, hazardLevels, type LatentClass, type Scalings } from "./model.js";

/** What it takes to predict from a fit, as plain data. */
export interface JointModel {
  scalings: Scalings;
  classes: LatentClass[];
}

/** Beyond this cumulative hazard, nobody is left. */
const EXHAUSTED = 40;

/** Each cause's cumulative hazard at a time, from its `levels` at the central time. */
function cumulativeHazards({ hazards }: LatentClass, levels: Float64Array, logTime: number): Float64Array {
  return levels.map((level, cause) => Math.exp(level + hazards[cause].shape * logTime));
}

/**
 * In one class, the risk of a cause between two centred log times for someone event-free at the first. It integrates
 * over that cause's own cumulative hazard, since the hazard is infinite at 0 when the shape is below 1.
 */
export function classRisk(latent: LatentClass, levels: Float64Array, cause: number, from: number, to: number): number {
  const { hazards } = latent;
  const before = cumulativeHazards(latent, levels, from);
  const passed = sum(before);
  const survival = (added: number) => {
    const logTime = (Math.log(before[cause] + added) - levels[cause]) / hazards[cause].shape;
    let total = 0;
    for (let k = 0; k < levels.length; k++) total += Math.exp(levels[k] + hazards[k].shape * logTime);
    return Math.exp(Math.min(passed - total, 0));
  };
  // The range ends where any cause has taken everyone, lest the rule's nodes all miss the mass near its start.
  const ends = levels.map((level, k) => (Math.log(before[k] + EXHAUSTED) - level) / hazards[k].shape);
  const last = cumulativeHazards(latent, levels, Math.min(to, ...ends))[cause];
  return integrate(survival, 0, last - before[cause], 1e-8);
}

/**
 * The risk of a cause in (landmark, end] for each of `subjects`, given their `histories` and that they are event-free at
 * the landmark (Proust-Lima et al. 2014). `baseline` holds each cause's covariates, a row for each of `subjects`.
 */
export function dynamicRisks(
  { scalings, classes }: JointModel,
  { histories, subjects, baseline }: { histories: Histories; subjects: Int32Array; baseline: readonly Matrix[] },
  { cause, landmark, end }: { cause: number; landmark: number; end: number },
): Float64Array {
  const densities = classes.map((latent) => new MarkerDensity(histories, latent));
  const [from, to] = [landmark, end].map((time) => Math.log(time) - scalings.logTime);
  const known = new Map<string, { logSurvival: number; risk: number }[]>();
  return tabulate(subjects.length, (i) => {
    const covariates = baseline.map((x, k) => standardizeRow(row(x, i), scalings.hazards[k]));
    const key = covariates.join();
    const outlooks =
      known.get(key) ??
      classes.map((latent) => {
        const levels = hazardLevels(latent, covariates);
        return {
          logSurvival: -sum(cumulativeHazards(latent, levels, from)),
          risk: classRisk(latent, levels, cause, from, to),
        };
      });
    known.set(key, outlooks);
    const weights = tabulate(
      classes.length,
      (g) => classes[g].logShare + densities[g].logDensity(subjects[i]) + outlooks[g].logSurvival,
    );
    normalizeLogs(weights);
    return sum(weights.map((weight, g) => weight && weight * outlooks[g].risk));
  });
}
