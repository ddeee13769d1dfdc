// The estimators for missing data as their formulas are written, by loops over rows, times and pairs, with case weights.
import { cholesky, solve } from "../../dist/math/cholesky.js";
import { tabulateMatrix } from "../../dist/math/matrix.js";
import { total } from "./follow-up.js";

const solveFor = (element, right) => [...solve(cholesky(tabulateMatrix(right.length, right.length, element)), right)];
const inner = (a, b) => total(a, (value, j) => value * b[j]);
const expit = (x) => 1 / (1 + Math.exp(-x));

/** The fitted chance, as a function of a row, of a weighted logistic model on an intercept and z. */
function logistic(rows, isCase) {
  const x = (row) => [1, ...row.z];
  let beta = x(rows[0]).map(() => 0);
  const chance = (row) => expit(inner(beta, x(row)));
  for (let k = 0; k < 12; k++) {
    const score = beta.map((_, j) => total(rows, (row) => row.w * x(row)[j] * (isCase(row) - chance(row))));
    const step = solveFor(
      (a, b) => total(rows, (row) => row.w * x(row)[a] * x(row)[b] * chance(row) * (1 - chance(row))),
      score,
    );
    beta = beta.map((value, j) => value + step[j]);
  }
  return chance;
}

/** The standard errors that the derivatives of `estimates(rows)` in the rows' weights imply. */
export function errorsByDifferences(rows, estimates) {
  const nudged = (i, by) => estimates(rows.map((row, k) => ({ ...row, w: k === i ? 1 + by : 1 })));
  const slopes = rows.map((_, i) => {
    const below = nudged(i, -1e-5);
    return nudged(i, 1e-5).map((value, k) => (value - below[k]) / 2e-5);
  });
  return slopes[0].map((_, k) => Math.sqrt(total(slopes, (own) => own[k] ** 2)));
}

/** Cause 1 of two, with status 9 unknown: its coefficients, and its cumulative hazard and incidence for `profile` at the last time. */
export function literalAdditive(rows, estimator, profile) {
  const failures = rows.filter(({ status }) => status > 0);
  const known = logistic(failures, ({ status }) => status !== 9);
  const first = logistic(
    failures.filter(({ status }) => status !== 9),
    ({ status }) => status === 1,
  );
  const mass = (row, cause) => {
    const weight = row.status === 9 ? 0 : 1 / known(row);
    const share = estimator === "ipw" ? 0 : cause === 1 ? first(row) : 1 - first(row);
    return row.status === 0 ? 0 : row.w * ((row.status === cause) * weight + (1 - weight) * share);
  };
  const times = [...new Set(rows.flatMap(({ time, entry }) => [time, entry]))].sort((a, b) => a - b);
  const steps = times.flatMap((time, g) => {
    const present = rows.filter((row) => row.entry < time && time <= row.time);
    const count = total(present, ({ w }) => w);
    const mean = profile.map((_, j) => total(present, ({ w, z }) => w * z[j]) / count);
    return count > 0
      ? [{ present, count, mean, length: time - (times[g - 1] ?? 0), ending: rows.filter((row) => row.time === time) }]
      : [];
  });
  const spread = (a, b) =>
    total(
      steps,
      ({ present, mean, length }) => length * total(present, ({ w, z }) => w * (z[a] - mean[a]) * (z[b] - mean[b])),
    );
  const betas = [1, 2].map((cause) =>
    solveFor(
      spread,
      profile.map((_, j) =>
        total(steps, ({ ending, mean }) => total(ending, (row) => (row.z[j] - mean[j]) * mass(row, cause))),
      ),
    ),
  );
  let [hazard, incidence, survival] = [0, 0, 1];
  for (const { ending, count, mean, length } of steps) {
    const [one, two] = betas.map(
      (beta, k) =>
        total(ending, (row) => mass(row, k + 1)) / count +
        length *
          inner(
            beta,
            profile.map((value, j) => value - mean[j]),
          ),
    );
    [hazard, incidence, survival] = [hazard + one, incidence + survival * one, survival * (1 - one - two)];
  }
  return [...betas[0], hazard, incidence];
}

/** The chance, in a row's censoring group, of being uncensored at the times that pass `isPast`. Failures go first at ties. */
function uncensored(rows, group, isPast) {
  const own = rows.filter((row) => row.group === group && row.time !== null);
  const times = [...new Set(own.filter(({ status, time }) => status === 0 && isPast(time)).map(({ time }) => time))];
  return times.reduce((chance, u) => {
    const beyond = total(own, ({ time, w }) => w * (time > u));
    return (chance * beyond) / (beyond + total(own, ({ time, status, w }) => w * (time === u && status === 0)));
  }, 1);
}

/** Proportional hazards: the coefficients, then h at `time`. A row without an outcome has the time null. */
export function literalTransformation(rows, time) {
  const isRecorded = (row) => row.time !== null;
  const chance = rows.every(isRecorded) ? () => 1 : logistic(rows, isRecorded);
  const weights = rows.map((row) => isRecorded(row) / chance(row));
  const before = rows.map((row) =>
    [0, 1].map((group) => (row.status === 1 ? uncensored(rows, group, (u) => u < row.time) : 0)),
  );
  const pairs = rows.flatMap((a, i) =>
    rows.map((b, j) => {
      const isSeen = isRecorded(a) && b.status === 1 && a.time >= b.time;
      return {
        w: a.w * b.w,
        z: a.z.map((value, k) => value - b.z[k]),
        y: isSeen ? (weights[i] * weights[j]) / (before[j][a.group] * before[j][b.group]) : 0,
      };
    }),
  );
  let beta = rows[0].z.map(() => 0);
  for (let k = 0; k < 7; k++) {
    const expected = pairs.map(({ z }) => expit(-inner(beta, z)));
    const score = beta.map((_, j) => total(pairs, ({ w, z, y }, m) => w * z[j] * (y - expected[m])));
    const step = solveFor(
      (a, b) => total(pairs, ({ w, z }, m) => w * z[a] * z[b] * expected[m] * (1 - expected[m])),
      score,
    );
    beta = beta.map((value, j) => value - step[j]);
  }
  const after = [0, 1].map((group) => uncensored(rows, group, (u) => u <= time));
  const outlasting = total(rows, (row, i) => (row.time > time ? (row.w * weights[i]) / after[row.group] : 0));
  let [low, high] = [-20, 20];
  for (let k = 0; k < 60; k++) {
    const h = (low + high) / 2;
    if (total(rows, ({ w, z }) => w * Math.exp(-Math.exp(h + inner(beta, z)))) > outlasting) low = h;
    else high = h;
  }
  return [...beta, low];
}

/** Group 0's score and its standard error, for two strata, of which 1 is predicted from z. An unknown stratum is null. */
export function literalStrataTest(rows) {
  const chance = logistic(
    rows.filter(({ stratum }) => stratum !== null),
    ({ stratum }) => stratum,
  );
  const shares = rows.map((row) => row.stratum ?? chance(row)).map((share) => [1 - share, share]);
  const groups = [...new Set(rows.map(({ group }) => group))];
  const terms = rows.map(() => 0);
  let score = 0;
  for (const u of new Set(rows.filter(({ status }) => status === 1).map(({ time }) => time))) {
    const present = new Map(groups.map((group) => [group, uncensored(rows, group, (time) => time < u)]));
    for (const l of [0, 1]) {
      const weights = rows.map((row, i) => (row.time >= u ? shares[i][l] / present.get(row.group) : 0));
      const fails = rows.map(({ time, status }) => Number(time === u && status === 1));
      const sum = total(weights, (weight) => weight);
      if (sum === 0) continue;
      const [inGroup, hazard] = [
        total(rows, ({ group }, i) => weights[i] * (group === 0)) / sum,
        inner(weights, fails) / sum,
      ];
      for (const [i, { group }] of rows.entries()) {
        score += weights[i] * ((group === 0) - inGroup) * fails[i];
        terms[i] += weights[i] * ((group === 0) - inGroup) * (fails[i] - hazard);
      }
    }
  }
  return { score, se: Math.sqrt(inner(terms, terms)) };
}

/** Rows as `analyze` takes them. */
export const flat = (rows) =>
  rows.map(({ z, ...row }) => ({ ...row, ...Object.fromEntries(z.map((value, j) => [`z${j + 1}`, value])) }));
