import { countAtMost, cumulativeSum, dot, gather, maximum, sum, tabulate } from "../../../math/arrays.js";
import { eigenpairs } from "../../../math/eigen.js";
import { crossProduct, diagonal, type Matrix, row, tabulateMatrix, weightedRowSum } from "../../../math/matrix.js";
import { order } from "../../../math/sort.js";
import { mean } from "../../../math/summary.js";
import { drawCaseWeights } from "../../resampling/bootstrap.js";
import { defineTask } from "../../task.js";
import { type Axis, type DistanceLaw, exactLaw, liuLaw } from "./normal-law.js";

// The overall agreement indices of Jang et al. (2018).

type Model = "liu" | "exact" | "compound" | "empirical";

export interface Index {
  measure: "odi" | "ocp" | "rauocpc";
  at: number;
}

/** One group's readings, as contrasts between raters whose squares sum to a subject's D². */
export interface Disagreement {
  centre: Float64Array;
  /** A row a subject, less `centre`. */
  contrasts: Matrix;
  /** Each subject's D, ascending, and whose it is. */
  distances: Float64Array;
  sorted: Int32Array;
  /** A difference this small is the rounding error of the readings. */
  noise: number;
}

/** By Helmert's contrasts, scaled so that D² is the mean squared difference over pairs of raters. O(nk). */
export function disagreementOf(raters: readonly Float64Array[]): Disagreement {
  const [count, width] = [raters[0].length, raters.length - 1];
  const contrasts = tabulateMatrix(count, width, (i, j) => raters[j + 1][i] - raters[0][i]);
  const noise = 1e-13 * Math.max(...raters.map((values) => maximum(values.map(Math.abs))));
  const distances = tabulate(count, (i) => {
    const own = row(contrasts, i);
    for (let j = 0, earlier = 0; j < width; j++) {
      const reading = own[j];
      own[j] = (earlier - (j + 1) * reading) * Math.sqrt(2 / (width * (j + 1) * (j + 2)));
      earlier += reading;
    }
    return Math.sqrt(dot(own, own));
  });
  const centre = weightedRowSum(contrasts, new Float64Array(count).fill(1 / count));
  const centred = { ...contrasts, values: contrasts.values.map((value, k) => value - centre[k % width]) };
  const sorted = order(distances);
  return { centre, contrasts: centred, distances: gather(distances, sorted), sorted, noise };
}

interface Fitted {
  law: DistanceLaw;
  /** `constant`: the differences do not vary. `long`: the exact series gave way to Liu's approximation. */
  remark?: "constant" | "long";
}

/** The law of D when subject i counts `weights[i]` times. O(nk² + k³). */
export function fitLaw(data: Disagreement, model: Model, weights: Float64Array): Fitted {
  const { contrasts, centre, noise } = data;
  const { rows: count, columns: width } = contrasts;
  const drift = weightedRowSum(contrasts, weights).map((total) => total / count);
  const products = crossProduct(contrasts, weights);
  const covariance = tabulateMatrix(width, width, (j, k) => {
    return (products.values[j * width + k] - count * drift[j] * drift[k]) / (count - 1);
  });
  const shifts = centre.map((value, j) => value + drift[j]);
  const spread = sum(diagonal(covariance));
  if (!(spread > noise ** 2 + (1e-13 * sum(diagonal(products))) / count))
    return { law: stepAt(Math.sqrt(dot(shifts, shifts)), noise), remark: "constant" };
  if (model === "empirical") return { law: empiricalLaw(data, weights) };

  // In units of the spread, so that fourth powers of variances neither overflow nor vanish.
  const unit = Math.sqrt(spread);
  const axes: Axis[] =
    model === "compound"
      ? Array.from(shifts, (shift) => ({ variance: 1 / width, shift: shift / unit }))
      : eigenpairs(covariance).map(({ value, vector }) => {
          return { variance: Math.max(value / spread, 0), shift: dot(vector(), shifts) / unit };
        });
  // With equal variances D² is a noncentral χ², which Liu's law then is too.
  const exact = model === "exact" ? exactLaw(axes) : undefined;
  return { law: inUnits(exact ?? liuLaw(axes), unit), remark: model === "exact" && !exact ? "long" : undefined };
}

function inUnits(law: DistanceLaw, unit: number): DistanceLaw {
  return {
    tails: (distance) => law.tails(distance / unit),
    quantile: (proportion) => unit * law.quantile(proportion),
    relativeArea: (limit) => law.relativeArea(limit / unit),
  };
}

function stepAt(at: number, noise: number): DistanceLaw {
  return {
    tails: (distance) => (distance + noise >= at ? { below: 1, above: 0 } : { below: 0, above: 1 }),
    quantile: () => (at > noise ? at : 0),
    relativeArea: (limit) => Math.max(1 - at / limit, 0),
  };
}

/** The observed law. Rounded readings tie, and floating point must not split them. O(n). */
export function empiricalLaw({ distances, sorted }: Disagreement, weights: Float64Array): DistanceLaw {
  const count = distances.length;
  const tie = 1e-9 * distances[count - 1];
  const reached = cumulativeSum(count, (k) => weights[sorted[k]]);
  return {
    tails(distance) {
      const within = reached[countAtMost(distances, distance + tie) - 1] ?? 0;
      return { below: within / count, above: (count - within) / count };
    },
    quantile: (proportion) => distances[countAtMost(reached, Math.max(Math.ceil(count * proportion - 1e-9), 1) - 1)],
    relativeArea(limit) {
      let [area, from, share] = [0, 0, 0];
      for (let k = 0; k < count && distances[k] < limit - tie; k++) {
        const next = reached[k] / count;
        if (distances[k + 1] - distances[k] <= tie || next === share) continue;
        area += ((distances[k] - from) * (share + next)) / 2;
        [from, share] = [distances[k], next];
      }
      return (area + (limit - from) * share) / limit;
    },
  };
}

/** The index, and its value on the scale of inference: the log of a distance, the logit of a share. */
export function evaluateIndex(law: DistanceLaw, { measure, at }: Index): { estimate: number; linked: number } {
  if (measure === "ocp") {
    const { below, above } = law.tails(at);
    return { estimate: below, linked: Math.log(below / above) };
  }
  const estimate = measure === "odi" ? law.quantile(at) : law.relativeArea(at);
  return { estimate, linked: Math.log(measure === "odi" ? estimate : estimate / (1 - estimate)) };
}

/** One draw of subjects for all groups. Gives the linked indices, group after group. */
export const resampleIndices = defineTask(
  import.meta.url,
  "resampleIndices",
  ({ groups, model, indices }: { groups: Disagreement[]; model: Model; indices: Index[] }) => {
    const weights = new Float64Array(groups[0].distances.length);
    return (random) => {
      drawCaseWeights(random, weights);
      return groups.flatMap((group) => {
        const { law } = fitLaw(group, model, weights);
        return indices.map((index) => evaluateIndex(law, index).linked);
      });
    };
  },
);

/** The standard deviation, with divisor B, of the B finite replicates; NaN if B < 2. */
export function bootstrapSpread(replicates: Float64Array): number {
  const kept = replicates.filter(Number.isFinite);
  const centre = mean(kept);
  return kept.length < 2 ? Number.NaN : Math.sqrt(mean(kept.map((value) => (value - centre) ** 2)));
}
