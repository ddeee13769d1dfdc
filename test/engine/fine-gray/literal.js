// The Fine-Gray estimator as its formulas read, with a loop for every sum: the yardstick for the running sums.

import { cholesky, inverse } from "../../../dist/math/cholesky.js";

const total = (items, term) => items.reduce((sum, item, index) => sum + term(item, index), 0);
const dot = (a, b) => total(a, (value, j) => value * b[j]);
const distinct = (values) => [...new Set(values)].sort((a, b) => a - b);

/** Subjects are { time, status, group, x }; time terms are { column, at } or { value(x, t) }. Everything is taken at `beta`. */
export function literalFineGray(subjects, timeTerms, beta, variance) {
  const vector = (element) => Array.from(beta, (_, j) => element(j));
  const terms = (x, t) => [
    ...x,
    ...timeTerms.map(({ column, at, value }) => (value ? value(x, t) : x[column] * at([t])[0])),
  ];
  const risk = (x, t) => Math.exp(dot(terms(x, t), beta));
  const peers = (group) => subjects.filter((s) => s.group === group);
  const knots = (group) =>
    distinct(peers(group).flatMap((s) => (s.status === 0 ? [s.time] : []))).map((u) => ({
      u,
      atRisk: total(peers(group), (s) => s.time >= u),
      censored: total(peers(group), (s) => s.time === u && s.status === 0),
    }));
  const uncensored = (group, t) => {
    if (peers(group).every((s) => s.time < t)) return 0;
    const passed = knots(group).filter(({ u }) => u < t || u === 0);
    return passed.reduce((product, { atRisk, censored }) => product * (1 - censored / atRisk), 1);
  };
  const weight = ({ time, status, group }, t) => {
    if (time >= t) return 1;
    return status === 2 ? uncensored(group, t) / uncensored(group, time) : 0;
  };

  const sets = distinct(subjects.flatMap((s) => (s.status === 1 ? [s.time] : []))).map((t) => {
    const z = subjects.map((s) => terms(s.x, t));
    const mass = subjects.map((s) => weight(s, t) * risk(s.x, t));
    const failed = subjects.map((s) => Number(s.status === 1 && s.time === t));
    const sum = total(mass, (value) => value);
    const events = total(failed, (value) => value);
    const mean = vector((j) => total(mass, (value, i) => value * z[i][j]) / sum);
    const centred = z.map((own) => vector((j) => own[j] - mean[j]));
    const martingale = mass.map((value, i) => failed[i] - (value * events) / sum);
    return { t, z, mass, failed, sum, events, mean, centred, martingale };
  });
  const logLik = total(sets, (k) => total(k.z, (z, i) => k.failed[i] * dot(z, beta)) - k.events * Math.log(k.sum));
  const residuals = sets.map((k) => vector((j) => total(k.centred, (z, i) => k.failed[i] * z[j])));
  const information = vector((a) =>
    vector((b) => total(sets, (k) => (k.events / k.sum) * total(k.centred, (z, i) => k.mass[i] * z[a] * z[b]))),
  );
  const size = beta.length;
  const { values } = inverse(cholesky({ rows: size, columns: size, values: Float64Array.from(information.flat()) }));
  const bread = vector((a) => vector((b) => values[a * size + b]));

  /** Σ_u q(u)/Y(u) dM(u) of subject s, q(u) summing `term` over the competing j before u and the event times from u on. */
  const throughCensoring = (s, term) =>
    total(knots(s.group), ({ u, atRisk, censored }) => {
      const martingale = (s.status === 0 && s.time === u) - ((s.time >= u) * censored) / atRisk;
      if (martingale === 0) return 0;
      const counts = (other) => other.group === s.group && other.status === 2 && other.time < u;
      const q = total(subjects, (other, j) => (counts(other) ? total(sets, (k) => (k.t >= u ? term(k, j) : 0)) : 0));
      return (q / atRisk) * martingale;
    });
  const counted = (k, group) =>
    variance === "full" ? k.events : total(subjects, (s, i) => k.failed[i] * (s.group === group));
  const scores = subjects.map((s, i) =>
    vector(
      (a) =>
        total(sets, (k) => k.centred[i][a] * k.martingale[i]) +
        throughCensoring(s, (k, j) => (k.centred[j][a] * k.mass[j] * counted(k, s.group)) / k.sum),
    ),
  );
  const influences = scores.map((score) => vector((a) => dot(bread[a], score)));
  const outer = (rows) => vector((a) => vector((b) => total(rows, (row) => row[a] * row[b])));

  function predict(x) {
    return sets.map(({ t }) => {
      const perEvent = (k) => (k.t <= t ? risk(x, k.t) / k.sum : 0);
      const hazard = total(sets, (k) => perEvent(k) * k.events);
      const slope = vector((j) => total(sets, (k) => (terms(x, k.t)[j] - k.mean[j]) * perEvent(k) * k.events));
      const influence = subjects.map(
        (s, i) =>
          total(sets, (k) => perEvent(k) * k.martingale[i]) +
          dot(slope, influences[i]) +
          throughCensoring(s, (k, j) => (k.mass[j] * perEvent(k) * k.events) / k.sum),
      );
      const fromModel =
        total(sets, (k) => perEvent(k) ** 2 * k.events) + total(bread, (r, a) => slope[a] * dot(r, slope));
      return { hazard, influence, se: Math.sqrt(variance === "model" ? fromModel : dot(influence, influence)) };
    });
  }

  return {
    logLik,
    residuals,
    score: vector((j) => total(residuals, (residual) => residual[j])),
    scoreVariance: variance === "model" ? information : outer(scores),
    covariance: variance === "model" ? bread : outer(influences),
    predict,
  };
}
