import { gather, indexes } from "./arrays.js";
import { column, type Matrix } from "./matrix.js";
import { order } from "./sort.js";

/**
 * The rows in ascending order of the first key, ties going by the later keys and then by the columns of x. Rows taken in
 * this order get the same random draws however the file was sorted. O(n) a key.
 */
export function lexicalOrder(keys: readonly ArrayLike<number>[], x?: Matrix): Int32Array {
  const all = [...keys, ...(x ? Array.from({ length: x.columns }, (_, j) => column(x, j)) : [])];
  return all.reduceRight<Int32Array>(
    (rows, key) => gather(rows, order(gather(Float64Array.from(key), rows))),
    indexes(keys[0].length),
  );
}
