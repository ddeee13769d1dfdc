import { tabulate } from "../dist/math/arrays.js";

/** x1, x2, … */
export function covariateNames(count) {
  return Array.from({ length: count }, (_, j) => `x${j + 1}`);
}

/**
 * Simulated follow-up with continuous, untied times: `status` 1 or 2, or 0 for the quarter or so who are censored;
 * `event` for either cause; two arms; and standard normal covariates that act on the first cause.
 */
export function competingRisks(rows, random, covariates = 10) {
  const x = Object.fromEntries(covariateNames(covariates).map((name) => [name, tabulate(rows, () => random.normal())]));
  const columns = Object.values(x);
  const status = new Float64Array(rows);
  const time = tabulate(rows, (i) => {
    const predictor = columns.reduce((total, column, j) => total + ((j % 2 ? -0.5 : 0.5) / (j + 1)) * column[i], 0);
    const times = [random.exponential() / 0.7, random.exponential() / Math.exp(predictor), random.exponential()];
    const first = Math.min(...times);
    status[i] = times.indexOf(first);
    return first;
  });
  return { time, status, event: status.map(Math.sign), arm: tabulate(rows, () => random.integer(2)), ...x };
}
