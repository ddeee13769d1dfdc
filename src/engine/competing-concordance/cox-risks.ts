import { countAtMost } from "../../math/arrays.js";
import type { Matrix } from "../../math/matrix.js";
import type { CoxModel } from "../classic/cox/predict.js";
import { linearPredictor } from "../regression/standardize.js";

/** One cause's Cox model, with the covariates and strata of the rows to predict for. */
interface CauseModel {
  model: CoxModel;
  x: Matrix;
  strata?: Int32Array;
}

/**
 * The risk of each cause by each of the ascending `horizons`, from all the causes' hazards by the product limit: `[t][l][i]`. A
 * step whose hazards add to more than 1 takes all that is left. O(n × event times × causes).
 */
export function combinedRisks(causes: readonly CauseModel[], horizons: readonly number[]): Float64Array[][] {
  const { rows } = causes[0].x;
  const count = causes.length;
  const predictors = causes.map(({ model, x }) => linearPredictor(model, x));
  const risks = horizons.map(() => causes.map(() => new Float64Array(rows)));
  const baselines = new Map<string, ReturnType<typeof mergedSteps>>();
  const [relative, risk] = [new Float64Array(count), new Float64Array(count)];
  for (let i = 0; i < rows; i++) {
    const strata = causes.map((cause) => cause.strata?.[i] ?? 0);
    const key = strata.join();
    const { jumps, reached } = baselines.get(key) ?? mergedSteps(causes, strata, horizons);
    if (!baselines.has(key)) baselines.set(key, { jumps, reached });
    for (let l = 0; l < count; l++) relative[l] = Math.exp(Math.min(predictors[l][i], 600));
    risk.fill(0);
    let survival = 1;
    for (let t = 0, u = 0; t < horizons.length; t++) {
      for (; u < reached[t]; u++) {
        let total = 0;
        for (let l = 0; l < count; l++) total += relative[l] * jumps[u * count + l];
        const factor = total > 1 ? survival / total : survival;
        for (let l = 0; l < count; l++) risk[l] += factor * relative[l] * jumps[u * count + l];
        survival = total > 1 ? 0 : survival * (1 - total);
      }
      for (let l = 0; l < count; l++) risks[t][l][i] = risk[l];
    }
  }
  return risks;
}

/** The causes' baseline steps in their strata, on the times of any; and how many of those times each horizon reaches. */
function mergedSteps(causes: readonly CauseModel[], strata: number[], horizons: readonly number[]) {
  const own = causes.map(({ model: { times, baseline, starts } }, l) => {
    const [from, to] = [starts[strata[l]], starts[strata[l] + 1]];
    return { times: times.subarray(from, to), baseline: baseline.subarray(from, to) };
  });
  const times = Float64Array.from(new Set(own.flatMap((cause) => [...cause.times]))).sort();
  const jumps = new Float64Array(times.length * causes.length);
  for (const [l, { times: steps, baseline }] of own.entries()) {
    for (let k = 0; k < steps.length; k++)
      jumps[(countAtMost(times, steps[k]) - 1) * causes.length + l] = baseline[k] - (k > 0 ? baseline[k - 1] : 0);
  }
  return { jumps, reached: horizons.map((horizon) => countAtMost(times, horizon)) };
}
