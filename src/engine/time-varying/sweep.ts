import { countAtMost, tabulate } from "../../math/arrays.js";
import { lexicalOrder } from "../../math/lexical-order.js";
import { gatherRows, type Matrix, multiplyVector, row, zeros } from "../../math/matrix.js";
import { withIntercept } from "../regression/logistic.js";
import type { Episodes } from "./episodes.js";
import { PoissonStep } from "./poisson-step.js";

export type Estimator = "dynamic" | "temporal";

/** What all fits of one model share, whatever their weights. */
export interface Problem extends Episodes {
  estimator: Estimator;
  subjects: number;
  /** The distinct rows of (1, varying covariates), in descending order of their last exit, and each episode's. */
  patterns: Matrix;
  pattern: Int32Array;
  /** Each episode's covariates with constant effects. */
  constant: Matrix;
  /** Where each step of the coefficients begins; if it is `open`, just after that time. */
  stepStart: Float64Array;
  stepIsOpen: Uint8Array;
}

/** The covariates have a row for each subject. O(np). */
export function problemOf(episodes: Episodes, varying: Matrix, constant: Matrix, estimator: Estimator): Problem {
  const z = withIntercept(varying);
  const kind = new Int32Array(z.rows);
  const sorted = lexicalOrder([kind], varying);
  for (let at = 1; at < sorted.length; at++) {
    const isNew = row(z, sorted[at]).some((value, j) => value !== z.values[sorted[at - 1] * z.columns + j]);
    kind[sorted[at]] = kind[sorted[at - 1]] + Number(isNew);
  }
  const patternOfKind = new Int32Array(z.rows).fill(-1);
  const examples: number[] = [];
  const pattern = episodes.subject.map((s) => {
    if (patternOfKind[kind[s]] < 0) patternOfKind[kind[s]] = examples.push(s) - 1;
    return patternOfKind[kind[s]];
  });
  return {
    ...episodes,
    ...stepsOf(episodes, estimator),
    estimator,
    subjects: z.rows,
    patterns: gatherRows(z, examples),
    pattern,
    constant: gatherRows(constant, episodes.subject),
  };
}

/** Both estimators change at event times, and the temporal one also just after exits. */
function stepsOf({ eventTime, exit }: Episodes, estimator: Estimator) {
  const events = eventTime.filter((time, e) => time !== eventTime[e - 1]);
  const exits =
    estimator === "temporal" ? exit.filter((time, r) => r > 0 && time < exit[r - 1] && time >= events[0]) : [];
  const starts = Float64Array.from([...events, ...exits]);
  const sorted = lexicalOrder([starts]);
  return {
    stepStart: tabulate(sorted.length, (k) => starts[sorted[k]]),
    stepIsOpen: Uint8Array.from(sorted, (k) => Number(k >= events.length)),
  };
}

/** The step in force at a time, or −1 before the first event and after the last exit. */
export function stepIndex({ stepStart, stepIsOpen, exit }: Problem, time: number): number {
  if (!(time <= exit[0])) return -1;
  const step = countAtMost(stepStart, time) - 1;
  return stepIsOpen[step] && stepStart[step] === time ? step - 1 : step;
}

export interface Sweep {
  /** The varying coefficients, a row a step; NaN where they are infinite or not unique. */
  path: Matrix;
  /** Each episode's events less its fitted value at its exit. */
  residual: Float64Array;
}

/**
 * The varying coefficients for given constant ones. At each event time the `dynamic` estimator regresses, over the episodes
 * at risk, the last fitted value plus the new events (Soh 2019, equations 2.4, 3.5 and 4.8); the `temporal` one regresses
 * the count so far (Fine, Yan and Kosorok 2004). At most O(n + MGp²) for M steps and G patterns.
 */
export function sweep(problem: Problem, weight: Float64Array, gamma: Float64Array): Sweep {
  const { exit, eventTime, eventEpisode, patterns, pattern, stepStart, stepIsOpen } = problem;
  const isDynamic = problem.estimator === "dynamic";
  const risk = multiplyVector(problem.constant, gamma).map(Math.exp);
  // What remains of a pattern's mass after each exit is summed afresh, so that it ends at exactly 0.
  const mass = new Float64Array(patterns.rows);
  const massAfter = tabulate(exit.length, (r) => {
    const later = mass[pattern[r]];
    mass[pattern[r]] += weight[r] * risk[r];
    return later;
  });
  const regression = new PoissonStep(patterns, mass);
  const p = patterns.columns;
  const target = new Float64Array(p);
  const addEvents = (r: number, count: number) => {
    for (let j = 0; j < p; j++) target[j] += count * weight[r] * patterns.values[pattern[r] * p + j];
  };
  const path = zeros(stepStart.length, p);
  path.values.fill(Number.NaN);
  const residual = new Float64Array(exit.length);
  let [last, event, counted] = [exit.length - 1, 0, 0];
  for (let step = 0; step < stepStart.length; step++) {
    const time = stepStart[step];
    for (; exit[last] < time || (stepIsOpen[step] && exit[last] === time); last--) {
      if (!isDynamic && residual[last] > 0) {
        addEvents(last, -residual[last]);
        counted -= residual[last];
        regression.expectLoss();
      }
      residual[last] -= risk[last] * regression.fitted(pattern[last]);
      regression.reduce(pattern[last], massAfter[last]);
    }
    if (isDynamic) for (let j = 0; j < p; j++) target[j] = regression.fittedSum[j];
    for (; eventTime[event] === time; event++, counted++) {
      addEvents(eventEpisode[event], 1);
      residual[eventEpisode[event]]++;
      regression.expectEvent(pattern[eventEpisode[event]]);
    }
    if (counted === 0 || !regression.solve(target)) continue;
    for (let j = 0; j < p; j++) path.values[step * p + j] = regression.beta[j];
  }
  for (; last >= 0; last--) residual[last] -= risk[last] * regression.fitted(pattern[last]);
  return { path, residual };
}
