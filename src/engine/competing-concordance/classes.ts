import { gather, indexesWhere } from "../../math/arrays.js";

/** The subjects whose outcome at a horizon is known, each with its class and its weight for censoring. */
export interface Classes {
  /** Their places among all rows. */
  members: Int32Array;
  classOf: Int32Array;
  /** Each one's weight as a share of its class's. */
  share: Float64Array;
  /** For each class, its weight and its number of subjects. */
  totals: Float64Array;
  sizes: Int32Array;
}

/** A row of weight 0 is in no class. O(n). */
export function classesOf(classOfRow: Int32Array, weights: Float64Array, count: number): Classes {
  const members = indexesWhere(weights.length, (i) => weights[i] > 0);
  const classOf = gather(classOfRow, members);
  const totals = new Float64Array(count);
  const sizes = new Int32Array(count);
  for (let m = 0; m < members.length; m++) {
    totals[classOf[m]] += weights[members[m]];
    sizes[classOf[m]]++;
  }
  return {
    members,
    classOf,
    share: gather(weights, members).map((weight, m) => weight / totals[classOf[m]]),
    totals,
    sizes,
  };
}
