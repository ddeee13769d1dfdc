import { normalCdf, normalQuantile } from "../../dist/math/distributions.js";
import { total } from "./follow-up.js";
import { correlated } from "./markers.js";

const exponentialOf = (score) => -Math.log(normalCdf(-score));

/** Qian (2009), section 2.3.1: both coefficients are 1, and the baseline cost is lognormal or exponential. */
export function costStudy(random, n, correlation, margin = "lognormal") {
  return Array.from({ length: n }, () => {
    const [z, [early, dear]] = [2 * random.uniform() - 1, correlated(random, correlation)];
    const [death, end] = [Math.exp(z) * exponentialOf(early), Math.min(random.exponential() / 0.19, 2.2)];
    const cost = Math.exp(z) * (margin === "lognormal" ? Math.exp(dear) : exponentialOf(dear));
    return { z, time: Math.min(death, end), status: Number(death <= end), cost: death <= end ? cost : null };
  });
}

/** Qian (2009), section 3.4.1: exponential durations, the second with an atom of 0.05 at 0. */
export function durationStudy(random, n, correlation) {
  return Array.from({ length: n }, () => {
    const [first, latent] = correlated(random, correlation).map(exponentialOf);
    const [second, end] = [Math.max(latent + Math.log(0.95), 0), Math.min(random.exponential() / 0.2, 2)];
    return {
      firstTime: Math.min(first, end),
      relapse: Number(first <= end && second > 0),
      time: Math.min(first + second, end),
      status: Number(first + second <= end),
    };
  });
}

function bisect(increasing, low, high) {
  let [a, b] = [low, high];
  while (b - a > 1e-11) {
    const middle = (a + b) / 2;
    if (increasing(middle) < 0) a = middle;
    else b = middle;
  }
  return (a + b) / 2;
}

/** The midpoint normal score of each row with an event. */
export function literalScores(rows) {
  const events = rows.filter(({ status }) => status);
  const times = [...new Set(events.map(({ time }) => time))].sort((a, b) => a - b);
  const scores = new Map();
  let survival = 1;
  for (const at of times) {
    const before = survival;
    survival *= 1 - total(events, ({ time }) => Number(time === at)) / total(rows, ({ time }) => Number(time >= at));
    scores.set(at, normalQuantile(1 - (before + survival) / 2));
  }
  return events.map(({ time }) => scores.get(time));
}

/** The double sum of equation (2.7), for one factor. */
export function pairSum(factor, residuals, scores, theta) {
  let sum = 0;
  for (let i = 0; i < scores.length; i++) {
    for (let j = 0; j < scores.length; j++) {
      const isAbove = (1 + Math.sign(residuals[i] - residuals[j])) / 2;
      sum += (factor[i] - factor[j]) * (isAbove - normalCdf((theta * (scores[i] - scores[j])) / Math.SQRT2));
    }
  }
  return sum;
}

/** Without covariates: θ and the mean lifetime cost. */
export function literalLifetimeCost(rows) {
  const [scores, costs] = [literalScores(rows), rows.filter(({ status }) => status).map(({ cost }) => cost)];
  const theta = bisect((value) => -pairSum(scores, costs, scores, value), -20, 20);
  const values = [...new Set(costs)].sort((a, b) => a - b);
  const below = values.map((value) => {
    const count = costs.filter((cost) => cost <= value).length;
    const level = bisect((h) => total(scores, (score) => normalCdf(h - theta * score)) - count, -80, 80);
    return count === costs.length ? 1 : normalCdf(level / Math.hypot(1, theta));
  });
  return [theta, total([...values.keys()], (k) => values[k] * (below[k] - (below[k - 1] ?? 0)))];
}

/** Equations (3.7) and (3.8) as written, on rows { time, status, score }: H at each row's time, and the equation of θ. */
export function literalProbitSweep(rows, theta) {
  const hazard = (level, { score }) => -Math.log(normalCdf(theta * score - level));
  const eventsAt = (at) => rows.filter(({ time, status }) => status && time === at).length;
  const chance = (level, { score }) => normalCdf(level - theta * score);
  const atom = eventsAt(0) ? bisect((h) => total(rows, (row) => chance(h, row)) - eventsAt(0), -20, 20) : -Infinity;
  const levels = new Map([[0, atom]]);
  let level = atom;
  for (const at of [...new Set(rows.map(({ time }) => time))].filter(Boolean).sort((a, b) => a - b)) {
    const atRisk = rows.filter(({ time }) => time >= at);
    const summed = (h) => total(atRisk, (row) => hazard(h, row));
    const target = eventsAt(at) + summed(level);
    if (eventsAt(at)) level = bisect((h) => summed(h) - target, -20, 20);
    levels.set(at, level);
  }
  const residual = (row) => row.status - chance(atom, row) - hazard(levels.get(row.time), row) + hazard(atom, row);
  return { levels: rows.map(({ time }) => levels.get(time)), score: total(rows, (row) => row.score * residual(row)) };
}

/** The rows of `durationStudy` as `literalProbitSweep` takes them. */
export function scoredRows(rows) {
  const ended = ({ relapse, status }) => relapse || status;
  const scores = literalScores(rows.map((row) => ({ time: row.firstTime, status: ended(row) })));
  return rows
    .filter(ended)
    .map(({ time, firstTime, status }, i) => ({ time: time - firstTime, status, score: scores[i] }));
}

/** The weighted mean cost and its standard error, on rows { time, status, cost } that are cut to the horizon. */
export function literalRestrictedCost(rows) {
  const [complete, censored] = [1, 0].map((wanted) => rows.filter(({ status }) => status === wanted));
  const factors = [...new Set(censored.map(({ time }) => time))].map((at) => {
    const lost = censored.filter(({ time }) => time === at).length;
    return { at, factor: 1 - lost / (lost + rows.filter(({ time }) => time > at).length) };
  });
  const followed = (test) => factors.reduce((product, { at, factor }) => (test(at) ? product * factor : product), 1);
  const weighted = complete.map((row) => ({ ...row, weight: 1 / followed((at) => at < row.time) }));
  const average = (some, value) => total(some, (row) => row.weight * value(row)) / total(some, ({ weight }) => weight);
  const variance = (some) => {
    const centre = average(some, ({ cost }) => cost);
    return average(some, ({ cost }) => (cost - centre) ** 2);
  };
  const lost = total(
    censored,
    ({ time }) => variance(weighted.filter((row) => row.time > time)) / followed((at) => at <= time) ** 2,
  );
  const n = rows.length;
  return [total(weighted, ({ weight, cost }) => weight * cost) / n, Math.sqrt(n * variance(weighted) + lost) / n];
}
