import gammaln from "@stdlib/math-base-special-gammaln";
import { normalCdf } from "../../../math/distributions.js";
import { LOG_ROOT_TWO_PI, logGammaTails, stirlingError } from "../../../math/incomplete-gamma.js";

export const DISTRIBUTIONS = [
  "exponential",
  "weibull",
  "lognormal",
  "loglogistic",
  "gamma",
  "gengamma",
  "gompertz",
] as const;
export type Distribution = (typeof DISTRIBUTIONS)[number];

/** A distribution at given shapes. `location` is the linear predictor; the time comes with its logarithm, to save work. */
export interface Law {
  logDensity(time: number, logTime: number, location: number): number;
  logSurvival(time: number, logTime: number, location: number): number;
  /** Writes the log density of an event, or else the log survival, and its first two derivatives in `location`. */
  differentiate(time: number, logTime: number, location: number, isEvent: boolean, into: Float64Array): void;
}

/** For each distribution, the terms beyond the linear predictor, and its law at their values. */
export const LAWS: Record<Distribution, { terms: string[]; at(shapes: ArrayLike<number>): Law }> = {
  exponential: { terms: [], at: () => exponential },
  weibull: { terms: ["log(scale)"], at: (shapes) => onLogTime(shapes[0], extremeValue) },
  lognormal: { terms: ["log(scale)"], at: (shapes) => onLogTime(shapes[0], normal) },
  loglogistic: { terms: ["log(scale)"], at: (shapes) => onLogTime(shapes[0], logistic) },
  gamma: { terms: ["log(shape)"], at: (shapes) => onLogTime(0, logOfGamma(Math.exp(shapes[0]))) },
  gengamma: { terms: ["log(scale)", "q"], at: (shapes) => onLogTime(shapes[0], prentice(shapes[1])) },
  gompertz: { terms: ["shape"], at: (shapes) => gompertz(shapes[0]) },
};

/** The law of the standardised log time. */
interface Standard {
  logDensity(u: number): number;
  logSurvival(u: number): number;
  /** The first two derivatives of the log density. */
  slope(u: number): number;
  bend(u: number): number;
}

const exponential: Law = {
  logDensity: (time, _, location) => -location - time * Math.exp(-location),
  logSurvival: (time, _, location) => -time * Math.exp(-location),
  differentiate(time, _, location, isEvent, into) {
    const expected = time * Math.exp(-location);
    into[0] = isEvent ? -location - expected : -expected;
    into[1] = isEvent ? expected - 1 : expected;
    into[2] = -expected;
  },
};

function gompertz(shape: number): Law {
  const cumulative = (time: number, location: number) =>
    Math.exp(location) * (shape === 0 ? time : Math.expm1(shape * time) / shape);
  return {
    logDensity: (time, _, location) => location + shape * time - cumulative(time, location),
    logSurvival: (time, _, location) => -cumulative(time, location),
    differentiate(time, _, location, isEvent, into) {
      const expected = cumulative(time, location);
      into[0] = isEvent ? location + shape * time - expected : -expected;
      into[1] = isEvent ? 1 - expected : -expected;
      into[2] = -expected;
    },
  };
}

function onLogTime(logScale: number, standard: Standard): Law {
  const perScale = Math.exp(-logScale);
  return {
    logDensity: (_, logTime, location) => standard.logDensity((logTime - location) * perScale) - logScale - logTime,
    logSurvival: (time, logTime, location) => (time > 0 ? standard.logSurvival((logTime - location) * perScale) : 0),
    differentiate(_, logTime, location, isEvent, into) {
      const u = (logTime - location) * perScale;
      if (isEvent) {
        into[0] = standard.logDensity(u) - logScale - logTime;
        into[1] = -standard.slope(u) * perScale;
        into[2] = standard.bend(u) * perScale * perScale;
        return;
      }
      into[0] = standard.logSurvival(u);
      const hazard = Math.exp(standard.logDensity(u) - into[0]);
      into[1] = hazard * perScale;
      into[2] = hazard > 0 ? -hazard * (hazard + standard.slope(u)) * perScale * perScale : 0;
    },
  };
}

const extremeValue: Standard = {
  logDensity: (u) => u - Math.exp(u),
  logSurvival: (u) => -Math.exp(u),
  slope: (u) => 1 - Math.exp(u),
  bend: (u) => -Math.exp(u),
};

function logOfGamma(shape: number): Standard {
  const constant = gammaln(shape);
  const logTail = logGammaTails(shape);
  return {
    logDensity: (u) => shape * u - Math.exp(u) - constant,
    logSurvival: (u) => logTail(Math.exp(u), true),
    slope: (u) => shape - Math.exp(u),
    bend: (u) => -Math.exp(u),
  };
}

const normal: Standard = {
  logDensity: (u) => (-u * u) / 2 - LOG_ROOT_TWO_PI,
  logSurvival: (u) => (u < 0 ? Math.log1p(-normalCdf(u)) : Math.log(normalCdf(-u))),
  slope: (u) => -u,
  bend: () => -1,
};

const softPlus = (u: number) => Math.max(u, 0) + Math.log1p(Math.exp(-Math.abs(u)));
const logistic: Standard = {
  logDensity: (u) => u - 2 * softPlus(u),
  logSurvival: (u) => -softPlus(u),
  slope: (u) => -Math.tanh(u / 2),
  bend: (u) => -1 / (1 + Math.cosh(u)),
};

/** Below this |q| the incomplete gamma function is slow and loses digits, and Temme's (1979) expansion has them all. */
const NEAR_NORMAL = 0.01;

/** Prentice's (1974) family: normal at q = 0, and the extreme-value law at q = 1. */
function prentice(q: number): Standard {
  const shape = 1 / (q * q);
  const constant = LOG_ROOT_TWO_PI + stirlingError(shape);
  const logTail = logGammaTails(shape);
  const halfSquare = (u: number) => u * u * secondRemainder(q * u);
  return {
    logDensity: (u) => -constant - halfSquare(u),
    slope: (u) => (q === 0 ? -u : -Math.expm1(q * u) / q),
    bend: (u) => -Math.exp(q * u),
    logSurvival(u) {
      if (Math.abs(q) >= NEAR_NORMAL) return logTail(shape * Math.exp(q * u), q > 0);
      const root = Math.sign(u) * Math.sqrt(2 * halfSquare(u));
      const eta = q * root;
      const series = -1 / 3 + eta / 12 - (2 * eta ** 2) / 135 + eta ** 3 / 864 - q * q * (1 / 540 + eta / 288);
      const correction = q * series * Math.exp(normal.logDensity(root));
      return u < 0 ? Math.log1p(correction - normalCdf(root)) : Math.log(normalCdf(-root) + correction);
    },
  };
}

/** (eˣ − 1 − x)/x². */
function secondRemainder(x: number): number {
  if (Math.abs(x) > 0.1) return (Math.expm1(x) - x) / (x * x);
  let total = 1;
  for (let k = 11; k >= 3; k--) total = 1 + (total * x) / k;
  return total / 2;
}
