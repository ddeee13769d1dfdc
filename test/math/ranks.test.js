import fc from "fast-check";
import { expect, test } from "vitest";
import { Fenwick } from "../../dist/math/fenwick.js";
import { denseRanks, midranks } from "../../dist/math/ranks.js";
import { forAll } from "../support/checks.js";

test("midranks and the tree's sums equal plain counts", () =>
  forAll([fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1 })], (values) => {
    const ranks = denseRanks(Float64Array.from(values));
    const tree = new Fenwick(ranks.distinct.length);
    for (const rank of ranks.rank) tree.add(rank, 1);
    for (const [i, value] of values.entries()) {
      const [below, above] = [values.filter((x) => x < value).length, values.filter((x) => x > value).length];
      const rank = ranks.rank[i];
      expect([ranks.distinct[rank], tree.below(rank), tree.balance(rank)]).toEqual([value, below, below - above]);
      expect(midranks(ranks)[rank]).toBe((below + 1 + values.length - above) / 2);
    }
  }));
