import { countAtMost } from "../../math/arrays.js";
import { cholesky, inverse } from "../../math/cholesky.js";
import { crossProduct, diagonal, multiplyVector, sandwich, subtract, zeros } from "../../math/matrix.js";
import type { Problem } from "./sweep.js";

/**
 * Where nothing varies the model is Cox's with Breslow's ties. These are the errors of its coefficients from the sandwich of
 * each subject's weighted score residuals (Lin, Wei, Yang and Ying 2000; Huang and Chen 2003). O(n log n + nq²).
 */
export function sandwichErrors(problem: Problem, gamma: Float64Array): Float64Array {
  const { exit, weight, subject, eventTime, eventEpisode, constant, stepStart } = problem;
  const { columns: q, values: v } = constant;
  const risk = multiplyVector(constant, gamma).map((value, r) => weight[r] * Math.exp(value));
  const steps = stepStart.length;
  const events = new Float64Array(steps);
  const eventStep = Int32Array.from(eventTime, (time) => countAtMost(stepStart, time) - 1);
  for (const [e, step] of eventStep.entries()) events[step] += weight[eventEpisode[e]];

  const means = zeros(steps, q);
  const jumps = new Float64Array(steps);
  const sums = new Float64Array(q);
  for (let step = steps - 1, r = 0, total = 0; step >= 0; step--) {
    for (; exit[r] >= stepStart[step]; r++) {
      total += risk[r];
      for (let k = 0; k < q; k++) sums[k] += risk[r] * v[r * q + k];
    }
    jumps[step] = events[step] / total;
    for (let k = 0; k < q; k++) means.values[step * q + k] = sums[k] / total;
  }

  const scores = zeros(problem.subjects, q);
  for (const [e, r] of eventEpisode.entries()) {
    for (let k = 0; k < q; k++) {
      scores.values[subject[r] * q + k] += weight[r] * (v[r * q + k] - means.values[eventStep[e] * q + k]);
    }
  }
  const expected = new Float64Array(exit.length);
  const meanSoFar = new Float64Array(q);
  for (let r = exit.length - 1, step = 0, baseline = 0; r >= 0; r--) {
    for (; stepStart[step] <= exit[r]; step++) {
      baseline += jumps[step];
      for (let k = 0; k < q; k++) meanSoFar[k] += jumps[step] * means.values[step * q + k];
    }
    expected[r] = risk[r] * baseline;
    for (let k = 0; k < q; k++)
      scores.values[subject[r] * q + k] -= expected[r] * v[r * q + k] - risk[r] * meanSoFar[k];
  }
  const information = subtract(crossProduct(constant, expected), crossProduct(means, events));
  return diagonal(sandwich(inverse(cholesky(information)), crossProduct(scores))).map(Math.sqrt);
}
