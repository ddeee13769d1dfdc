import { test } from "vitest";
import { chiSquaredP } from "../../dist/math/distributions.js";
import { logGammaTails } from "../../dist/math/incomplete-gamma.js";
import { expectClose } from "../support/checks.js";

// Shape, x, and the logarithms of the upper and the lower tail from R's pgamma().
const REFERENCE = [
  [0.01, 1e-5, -2.266608079829, -0.1094390457133],
  [0.5, 0.3, -0.8242175443879, -0.5772824745325],
  [0.5, 40, -42.42893619787, -3.744097384203e-19],
  [3, 4.1, -1.496940012755, -0.2533630727073],
  [25, 3, -3.072411873699e-15, -33.41631351514],
  [400, 390, -0.3753378216382, -1.161734650838],
  [2500, 2485, -0.4851658657667, -0.9560588083819],
  [2500, 2650, -6.440364470096, -0.001597099629057],
  [9800, 9800, -0.6958374145838, -0.6904641644815],
  [1000000, 1001000, -1.841021899018, -0.1727537311242],
  [3, 5000, -4983.658360798, 0],
];

test.each(REFERENCE)("the tails of Gamma(%d) at %d", (shape, x, upper, lower) => {
  expectClose(
    [true, false].map((isUpper) => logGammaTails(shape)(x, isUpper)),
    [upper, lower],
    { rtol: 1e-11, atol: 1e-300 },
  );
  expectClose(chiSquaredP(2 * x, 2 * shape), Math.exp(upper), { rtol: 1e-10, atol: 0 });
});
