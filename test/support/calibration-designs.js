// Simulated studies with known truths, for the calibration table. `arm` and `z` never act on the outcome.
import { firstEvent } from "./markers.js";
import { eventsUntil, recurrentRows } from "./time-varying.js";

export const SUBJECTS = 200;
export const BETA = 0.5;

function subjects(random, outcomeOf) {
  return Array.from({ length: SUBJECTS }, (_, i) => {
    const [x, z] = [random.normal(), random.normal()];
    const { time, status } = outcomeOf(x);
    const site = Number(z + random.normal() > 0);
    return {
      id: i,
      arm: i % 2,
      x,
      z,
      time,
      status,
      dead: Number(status > 0),
      partStatus: status > 0 && random.uniform() < 0.2 ? 9 : status,
      partSite: random.uniform() < 0.4 ? null : site,
      ill: Number(random.uniform() < 1 / (1 + Math.exp(-BETA * x))),
      grade: Number(x > -0.5) + Number(x > 0.5),
      m1: x + random.normal(),
      m2: x + random.normal(),
    };
  });
}

/** Two causes with the hazards 0.6 and 0.4, and censoring at the rate 0.3. */
export const constant = (random) => subjects(random, () => firstEvent(random, [0.3, 0.6, 0.4]));

/** The same, with both hazards multiplied by exp(BETA x). */
export const proportional = (random) =>
  subjects(random, (x) => firstEvent(random, [0.3, 0.6 * Math.exp(BETA * x), 0.4 * Math.exp(BETA * x)]));

/** The first cause's incidence at x = 0, in `constant` and in `subdistribution`. */
export const incidence = (time) => 0.6 * (1 - Math.exp(-time));

/** The first cause's subdistribution hazard is multiplied by exp(BETA x). */
export const subdistribution = (random) =>
  subjects(random, (x) => {
    const atZero = 1 - (1 - random.uniform()) ** Math.exp(-BETA * x);
    const [failure, status] = atZero < 0.6 ? [-Math.log(1 - atZero / 0.6), 1] : [random.exponential(), 2];
    const end = random.exponential() / 0.3;
    return failure < end ? { time: failure, status } : { time: end, status: 0 };
  });

/** The hazard falls from 2 to 0.5 at the time 0.4. */
export const jump = (random) =>
  subjects(random, () => {
    const hazard = random.exponential();
    const [failure, end] = [hazard < 0.8 ? hazard / 2 : 0.4 + (hazard - 0.8) / 0.5, random.exponential() / 0.3];
    return { time: Math.min(failure, end), status: Number(failure < end) };
  });

/** Events recur at the rate exp(BETA x), until an exit that is uniform on (1, 3). */
export const recurrent = (random) =>
  recurrentRows(
    Array.from({ length: SUBJECTS }, () => {
      const [x, exit] = [random.normal(), 1 + 2 * random.uniform()];
      return { x, exit, events: eventsUntil(exit, () => random.exponential() / Math.exp(BETA * x)) };
    }),
  );

/** Three markers, each 2 standard deviations higher in the half who are ill, whom nobody knows. */
export const unverified = (random) =>
  Array.from({ length: SUBJECTS }, () => {
    const shift = 2 * random.integer(2);
    return { a: shift + random.normal(), b: shift + random.normal(), c: shift + random.normal() };
  });
