import { cholesky } from "../../math/cholesky.js";
import { multiplyVector, weightedRowSum } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { type BandRange, drawCorrelated, drawMultipliers, largestDeviation } from "../resampling/multiplier.js";
import { defineTask } from "../task.js";
import type { FineGrayFit } from "./fit.js";
import { jumpPerturber } from "./perturb.js";
import type { Prediction } from "./predict.js";

interface BandInput {
  fit: FineGrayFit;
  predictions: Prediction[];
  range: BandRange;
}

/**
 * One draw of the largest studentised error of each profile's curve over the range (Fine and Gray 1999, section 5).
 * The profiles share the multipliers. O(np + Kp) a draw.
 */
export const bandDraws = defineTask(import.meta.url, "bandDraws", ({ fit, predictions, range }: BandInput) => {
  const drawErrors = errorSampler(fit);
  const process = new Float64Array(fit.moments.jumps.length);
  return (random) => {
    const { jumps, coefficients } = drawErrors(random);
    return predictions.map(({ relativeRisk, gradient, se }) => {
      multiplyVector(gradient, coefficients, process);
      let ofBaseline = 0;
      for (let k = 0; k < range.end; k++) {
        ofBaseline += relativeRisk[k] * jumps[k];
        process[k] += ofBaseline;
      }
      return largestDeviation(process, range, se);
    });
  };
});

/** Draws the errors of the baseline's jumps and of the coefficients: a multiplier a subject, or from the model. */
function errorSampler(fit: FineGrayFit): (random: Random) => { jumps: Float64Array; coefficients: Float64Array } {
  const { bread, scores } = fit.standardized;
  if (scores) {
    const perturb = jumpPerturber(fit);
    const multipliers = new Float64Array(scores.rows);
    return (random) => {
      drawMultipliers(random, multipliers);
      return { jumps: perturb(multipliers), coefficients: multiplyVector(bread, weightedRowSum(scores, multipliers)) };
    };
  }
  const factor = cholesky(bread);
  const spread = fit.design.sets.events.map((events, k) => Math.sqrt(events) / fit.moments.totals[k]);
  return (random) => ({
    jumps: spread.map((se) => se * random.normal()),
    coefficients: drawCorrelated(random, factor),
  });
}
