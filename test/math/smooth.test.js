import { expect, test } from "vitest";
import { localLinear } from "../../dist/math/smooth.js";
import { expectClose } from "../support/checks.js";

const smooth = (x, y, at, span) => localLinear(x, { rows: y.length, columns: 1, values: y }, at, span).values;
const x = Float64Array.of(1, 2, 4, 5, 7, 10, 11, 15, 16, 20);

test("a line is its own smooth, at the ends too", () => {
  const line = (value) => 3 - 2 * value;
  const at = Float64Array.of(1, 3.3, 12, 20);
  expectClose(smooth(x, x.map(line), at, 0.5), at.map(line));
});

test("it agrees with R's lowess(f = 0.5, iter = 0, delta = 0)", () => {
  const y = Float64Array.of(2, -1, 3, 0, 4, 1, 5, 9, 2, 6);
  expectClose(
    smooth(x, y, x, 0.5),
    [
      0.85838693363, 0.972345715318, 1.165045342186, 1.942680874088, 2.56150077806, 3.198231882761, 3.872693821119,
      5.799681378146, 5.540994423974, 5.433897655332,
    ],
    { rtol: 1e-9 },
  );
});

test("one or two points give themselves", () => {
  expect([...smooth(Float64Array.of(0), Float64Array.of(7), Float64Array.of(0), 0.5)]).toEqual([7]);
  expectClose(smooth(Float64Array.of(0, 2), Float64Array.of(1, 3), Float64Array.of(0, 1, 2), 0.5), [1, 2, 3]);
});

test("each column is smoothed by itself", () => {
  const values = Float64Array.from([...x].flatMap((value) => [Math.sin(value), value ** 2]));
  const both = localLinear(x, { rows: x.length, columns: 2, values }, x, 0.5).values;
  expectClose(
    both.filter((_, at) => at % 2 === 0),
    smooth(x, x.map(Math.sin), x, 0.5),
  );
});
