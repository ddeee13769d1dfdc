import { expect, test } from "vitest";
import * as formats from "../../dist/document/numbers.js";
import { roundTimes } from "../../dist/methods/shared/times.js";

const numbers = { ...formats };

test.each([
  ["formatFixed", [1.005, 2], "1.01"],
  ["formatFixed", [-0.001, 2], "0.00"],
  ["formatFixed", [1985, 0], "1985"],
  ["formatFixed", [-1234567.5, 0], "−1,234,568"],
  ["formatNumber", [0.099996], "0.100"],
  ["formatNumber", [1234.5], "1235"],
  ["formatNumber", [-7.16e-8], "−7.16 × 10⁻⁸"],
  ["formatNumber", [Number.NaN], "NE"],
  ["formatGiven", [0.5], "0.5"],
  ["formatGiven", [100], "100"],
  ["formatGiven", [365.25], "365.25"],
  ["formatP", [0.0009999], "<0.001"],
  ["formatP", [0.0496], "0.0496"],
  ["formatP", [0.05004], "0.05004"],
  ["formatP", [0.05], "0.050"],
  ["formatRatio", [{ ratio: 1.3, lower: 1.0004, upper: 1.69 }], "1.30 (1.0004 to 1.69)"],
  ["formatP", [1], ">0.999"],
  ["formatPStatement", [1e-9], "p < 0.001"],
  ["formatLevel", [0.975], "97.5%"],
  ["formatRatio", [{ ratio: 1.9234, lower: 1.1449, upper: 3.225 }], "1.92 (1.14 to 3.23)"],
  ["formatRatio", [{ ratio: 0.8, lower: 0.64, upper: 0.9981 }], "0.80 (0.64 to 0.998)"],
  ["formatRatio", [{ ratio: 1.0121, lower: 1.0032, upper: 1.0211 }], "1.012 (1.003 to 1.021)"],
  ["formatRatio", [{ ratio: 3e8, lower: null, upper: null }], ">9999 (NE)"],
  ["formatInterval", [{ estimate: -0.3712, lower: -0.6061, upper: -0.1363 }], "−0.37 (−0.61 to −0.14)"],
  ["formatInterval", [{ estimate: 103, lower: 54, upper: null }], "103 (54 to NE)"],
  ["formatInterval", [{ estimate: null, lower: null, upper: null }], "NE"],
])("%s%j is %s", (name, values, text) => expect(numbers[name](...values)).toBe(text));

test("there are four to six round times, all inside the follow-up", () => {
  for (let last = 0.003; last < 1e5; last *= 1.03) {
    const times = roundTimes(last);
    expect(times.length >= 4 && times.length <= 6 && times.at(-1) <= last, `${last}: ${times}`).toBe(true);
  }
  expect(roundTimes(62, "months")).toEqual([12, 24, 36, 48, 60]);
});
