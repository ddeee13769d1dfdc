import { Random } from "../../dist/math/random.js";
import { mean, standardDeviation } from "../../dist/math/summary.js";

/** What `one(random, k)` returns for each of `count` data sets, each with its own stream of the named study. */
export async function replicate(name, count, one) {
  const outputs = [];
  for (let k = 0; k < count; k++) outputs.push(await one(new Random([name, k]), k));
  return outputs;
}

/** `0.948 ± 0.007`: the mean of numbers or booleans, times `scale`, with its Monte Carlo standard error. */
export function meanWithError(values, decimals = 3, scale = 1) {
  const numbers = Array.from(values, (value) => scale * value);
  return `${mean(numbers).toFixed(decimals)} ± ${(standardDeviation(numbers) / Math.sqrt(numbers.length)).toFixed(decimals)}`;
}

/** The variance of the values, with its Monte Carlo standard error. */
export function varianceWithError(values, decimals = 3, scale = 1) {
  const centre = mean(values);
  const squares = Array.from(values, (value) => ((value - centre) ** 2 * values.length) / (values.length - 1));
  return meanWithError(squares, decimals, scale);
}

export function printTable(headings, rows) {
  const lines = [headings, headings.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`${lines.join("\n")}\n`);
}

/** Headings for `accuracyCells`. */
export const ACCURACY = ["bias × 1000", "SD × 1000", "mean SE × 1000", "coverage (%)"];

/** The bias and spread of all the rows' estimates, and the mean error and coverage of those that have limits. */
export function accuracyCells(rows, truth) {
  const errors = rows.flatMap(({ estimate }) => (estimate === null ? [] : [estimate - truth]));
  const bounded = rows.filter(({ se }) => typeof se === "number");
  const spread = [meanWithError(errors, 0, 1000), (1000 * standardDeviation(errors)).toFixed(0)];
  if (errors.length < rows.length) spread[1] += ` (${rows.length - errors.length} null)`;
  if (bounded.length === 0) return [...spread, "", ""];
  const covered = bounded.map(({ lower, upper }) => lower <= truth && truth <= upper);
  return [...spread, (1000 * mean(bounded.map(({ se }) => se))).toFixed(0), meanWithError(covered, 1, 100)];
}
