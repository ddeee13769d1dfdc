import { logSumExp, tabulate } from "../../../math/arrays.js";
import type { ChangeModel, SegmentWeight } from "./model.js";

/** `layers[j][b]` is the log of the summed weights of all ways to cover the indexes up to b with j segments. */
export type Layers = Float64Array[];

/** The forward recursion (Fearnhead 2006). O(changes × end²), with each weight computed once for all layers. */
export function forward({ end, logPrior }: ChangeModel, weight: SegmentWeight): Layers {
  const layers = Array.from({ length: logPrior.length + 1 }, () => new Float64Array(end + 1).fill(-Infinity));
  layers[0][0] = 0;
  const [weights, terms] = [new Float64Array(end), new Float64Array(end)];
  for (let to = 2; to <= end; to++) {
    for (let from = 0; from < to; from++) weights[from] = weight(from, to);
    layers[1][to] = weights[0];
    // The last layer is needed only where it ends the follow-up.
    for (let j = 2; j < layers.length - (to < end ? 1 : 0); j++) {
      const before = layers[j - 1];
      for (let from = 0; from < to; from++) terms[from] = before[from] + weights[from];
      layers[j][to] = logSumExp(terms.subarray(0, to));
    }
  }
  return layers;
}

/** The same from the other end: the ways to cover the indexes from a on with j segments. */
export function backward(model: ChangeModel, weight: SegmentWeight): Layers {
  return forward(model, (from, to) => weight(model.end - to, model.end - from)).map((layer) => layer.reverse());
}

/** `[j][b]`: all ways to finish from index b when segment j + 1 ends there, each with the prior of its number of changes. */
export function completions({ end, logPrior }: ChangeModel, after: Layers): Layers {
  return Array.from(logPrior, (_, j) =>
    tabulate(end + 1, (to) => logSumExp(logPrior.subarray(j).map((prior, more) => prior + after[more][to]))),
  );
}
