import { gather, indexes, indexesWhere, maximum, minimum } from "../../../math/arrays.js";
import { interpolationWeights, nodesAmong } from "../../../math/chebyshev.js";
import { type Matrix, zeros } from "../../../math/matrix.js";
import { orderByGroup } from "../../../math/sort.js";
import type { RiskSets, Run } from "../../fine-gray/risk-sets.js";
import type { Slope } from "./link.js";

// After its event, a competing subject adds G(t)/G(X) · f(s, A) · ΔA at every event time, where f = eˢ g′(eˢA) and s is
// its linear predictor. That is O(nK) pairs. But f is smooth in s, with no singularity nearer than π to the real axis,
// so subjects of like s can share the values of f at a few Chebyshev nodes, to about 1e-11.

const NODES = 18;
const WIDTH = 3;

/** Competing subjects of one run whose linear predictors lie close together. */
export interface Panel {
  /** In order of time. */
  subjects: Int32Array;
  /** eˢ at each node. Where the subjects are few, each is its own node. */
  risks: Float64Array;
  /** A subject's interpolation weight on each node, times its 1/G(X). */
  weights: Matrix;
}

export function panelsOf({ carried }: RiskSets, run: Run, predictor: Float64Array, { power }: Slope): Panel[] {
  if (!run.hasCompeting) return [];
  const all = indexesWhere(run.end - run.start, (at) => carried[run.start + at] > 0);
  for (let at = 0; at < all.length; at++) all[at] += run.start;
  const values = gather(predictor, all);
  const lowest = minimum(values);
  // A convex link makes f grow like e^(ρs), which needs narrower panels.
  const width = WIDTH / Math.max(power + 1, 1);
  const bins = new Int32Array(all.length);
  for (let at = 0; at < bins.length; at++) bins[at] = Math.floor((values[at] - lowest) / width);
  const count = maximum(bins) + 1;
  const { rows, starts } = orderByGroup(indexes(all.length), bins, count);
  return Array.from({ length: count }, (_, bin) => gather(all, rows.subarray(starts[bin], starts[bin + 1])))
    .filter((subjects) => subjects.length > 0)
    .map((subjects) => panelOf(subjects, gather(predictor, subjects), gather(carried, subjects)));
}

function panelOf(subjects: Int32Array, predictor: Float64Array, carried: Float64Array): Panel {
  const nodes = nodesAmong(predictor, NODES);
  const weights = zeros(subjects.length, nodes.length);
  for (let j = 0; j < subjects.length; j++)
    interpolationWeights(nodes, predictor[j], carried[j], weights.values, j * nodes.length);
  return { subjects, risks: nodes.map(Math.exp), weights };
}
