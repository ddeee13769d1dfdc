import { cholesky, solve } from "../../dist/math/cholesky.js";
import { total } from "./follow-up.js";

/** Newton's method from a flat start for Σ weight × z (response − exp(β′z + offset)) = 0. */
export function poissonRegression(rows, responseOf, start) {
  const p = rows[0].z.length;
  const fittedAt = (beta, { z, offset = 0 }) => Math.exp(z.reduce((sum, value, j) => sum + value * beta[j], offset));
  const responses = rows.map(responseOf);
  let beta = start ?? Array.from({ length: p }, (_, j) => (j ? 0 : Math.log(total(responses, Number) / rows.length)));
  for (let iteration = 0; iteration < 200; iteration++) {
    const [score, values] = [new Float64Array(p), new Float64Array(p * p)];
    for (let i = 0; i < rows.length; i++) {
      const { z, weight } = rows[i];
      const fitted = fittedAt(beta, rows[i]);
      for (let j = 0; j < p; j++) {
        score[j] += weight * z[j] * (responses[i] - fitted);
        for (let k = 0; k < p; k++) values[j * p + k] += weight * z[j] * z[k] * fitted;
      }
    }
    const step = solve(cholesky({ rows: p, columns: p, values }), score);
    const size = Math.max(...step.map(Math.abs));
    beta = beta.map((value, j) => value + step[j] / Math.max(1, size / 2));
    if (size < 1e-8) break;
  }
  return { beta, fitted: rows.map((row) => fittedAt(beta, row)) };
}

/**
 * The sweep as it is written, on episodes { exit, weight, z, offset, events } whose z begins with 1: the coefficients at each
 * event time up to `until`, and each episode's last fitted value.
 */
export function literalSweep(episodes, until = Infinity) {
  const rows = episodes.map((episode) => ({ ...episode, fitted: 0 }));
  const times = [...new Set(rows.flatMap(({ events }) => events))]
    .filter((time) => time <= until)
    .sort((a, b) => a - b);
  const path = [];
  for (const time of times) {
    const atRisk = rows.filter(({ exit }) => exit >= time);
    const last = path.at(-1)?.beta;
    const { beta, fitted } = poissonRegression(
      atRisk,
      (row) => row.events.reduce((sum, at) => sum + Number(at === time), row.fitted),
      last?.every((value) => Math.abs(value) < 8) ? last : undefined,
    );
    for (const [i, row] of atRisk.entries()) row.fitted = fitted[i];
    path.push({ time, beta });
  }
  return { path, fitted: rows.map(({ fitted }) => fitted) };
}

/** Subjects { exit, events, ...covariates } as a row an event and a last censored row. */
export function recurrentRows(subjects) {
  return subjects.flatMap(({ exit, events, ...covariates }, id) => [
    ...events.map((time) => ({ id, time, status: 1, ...covariates })),
    { id, time: exit, status: 0, ...covariates },
  ]);
}

/** The running sums of the gaps that `nextGap` draws, up to `exit`. */
export function eventsUntil(exit, nextGap) {
  const events = [];
  for (let time = nextGap(); time <= exit; time += nextGap()) events.push(time);
  return events;
}

/** An episode for each complete gap, or one for the censored first gap. */
export function gapEpisodes({ exit, events, ...rest }) {
  if (events.length === 0) return [{ ...rest, exit, events, weight: 1 }];
  const gaps = events.map((time, k) => time - (events[k - 1] ?? 0));
  return gaps.map((gap) => ({ ...rest, exit: gap, events: [gap], weight: 1 / gaps.length }));
}
