import type { Layout } from "../../data/layout.js";
import type { Key, Rows } from "../../data/rows.js";
import { standardize } from "../../engine/regression/standardize.js";
import { listOf } from "../../faults/suggest.js";
import { cholesky } from "../../math/cholesky.js";
import { crossProduct, type Matrix } from "../../math/matrix.js";

/** For a method that cannot leave an aliased term out. `whom` names the rows of x, as in `the subjects`. */
export function refuseCollinear(x: Matrix, { terms }: Layout, whom: string, rows: Rows, key: Key = "covariates"): void {
  const { pivots } = cholesky(crossProduct(standardize(x).x));
  const aliased = terms.filter((_, j) => pivots[j] === 0).map(({ name }) => name);
  if (aliased.length === 0) return;
  const [verb, pronoun] = aliased.length > 1 ? ["are each", "them"] : ["is", "it"];
  rows.fault(
    key,
    `Among ${whom}, ${listOf(aliased)} ${verb} constant or a combination of earlier terms. Remove ${pronoun}.`,
  );
}
