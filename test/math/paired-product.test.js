import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { tabulate } from "../../dist/math/arrays.js";
import { crossProduct, tabulateMatrix } from "../../dist/math/matrix.js";
import { addInPairs } from "../../dist/math/paired-product.js";
import { Random } from "../../dist/math/random.js";

const WITHOUT_WEBASSEMBLY = `
  delete globalThis.WebAssembly;
  const { crossProduct } = await import(${JSON.stringify(new URL("../../dist/math/matrix.js", import.meta.url))});
  const { p, x, w } = JSON.parse((await import("node:fs")).readFileSync(0, "utf8"));
  const matrix = { rows: w.length, columns: p, values: Float64Array.from(x) };
  crossProduct({ rows: 50000, columns: p, values: new Float64Array(50000 * p) });
  console.log(JSON.stringify([...crossProduct(matrix, Float64Array.from(w)).values]));`;

test.each([1, 2, 3, 10, 48])("a cross-product of %i columns has the same bits with and without WebAssembly", (p) => {
  const random = new Random(["pairs", p]);
  const rows = 2500 + random.integer(100);
  const x = tabulateMatrix(rows, p, () => random.normal() * 10 ** random.integer(6));
  const weights = tabulate(rows, () => random.normal());
  const input = JSON.stringify({ p, x: [...x.values], w: [...weights] });
  const plain = JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "-e", WITHOUT_WEBASSEMBLY], { input }),
  );
  // Enough rows to have it compiled, and values that would spoil the next result if any stayed behind.
  const spoilt = new Float64Array(50_000 * p).fill(Number.NaN);
  expect(addInPairs(new Float64Array(p * p), spoilt, spoilt, 50_000, p)).toBe(true);
  expect([...crossProduct(x, weights).values]).toEqual(plain);
});
