// The Gompertz distribution and its two extensions (Haile 2008, chapters 3 and 4). In each, s = (e^{ρt} − 1)/ρ.

/** At one time: the cumulative hazard H and the log hazard, with their derivatives in the form's parameters. */
export interface Hazard {
  cumulative: number;
  log: number;
  ofCumulative: Float64Array;
  ofLog: Float64Array;
}

export interface Form {
  /** κ and θ are held as logarithms. */
  terms: readonly string[];
  /** How each term changes with log c when H is multiplied by c. */
  scaling: readonly number[];
  /** The terms after κ and ρ: where the form is Gompertz's, and where else a search starts. */
  plain: readonly number[];
  starts: readonly (readonly number[])[];
  evaluate(shape: Float64Array, time: number, into: Hazard): void;
  /** The terms whose signs make H(∞) infinite: it is, if each times its sign here is at least 0. */
  proper: Readonly<Record<string, 1 | -1>>;
  /** H(∞). */
  limit(shape: Float64Array): number;
  /** The time of the hazard's local maximum. It is not a positive number unless the hazard rises and then falls. */
  peak(shape: Float64Array): number;
}

export const isLogarithmic = (term: string) => term === "kappa" || term === "theta";

export function emptyHazard({ terms }: Form): Hazard {
  return { cumulative: 0, log: 0, ofCumulative: new Float64Array(terms.length), ofLog: new Float64Array(terms.length) };
}

/** (eᵘ − 1)/u. */
function growth(u: number): number {
  return u === 0 ? 1 : Math.expm1(u) / u;
}

/** The derivative of `growth`, given its value. */
export function growthSlope(u: number, value: number): number {
  if (Math.abs(u) < 0.01) return 1 / 2 + u * (1 / 3 + u * (1 / 8 + u * (1 / 30 + u / 144)));
  return ((u < -1 ? Math.exp(u) : 1 + u * value) - value) / u;
}

const gompertz: Form = {
  terms: ["kappa", "rho"],
  scaling: [1, 0],
  plain: [],
  starts: [],
  proper: { rho: 1 },
  evaluate(shape, time, into) {
    const scale = Math.exp(shape[0]) * time;
    const exponent = shape[1] * time;
    const grown = growth(exponent);
    into.cumulative = scale * grown;
    into.ofCumulative[0] = into.cumulative;
    into.ofCumulative[1] = scale * time * growthSlope(exponent, grown);
    into.log = shape[0] + exponent;
    into.ofLog[0] = 1;
    into.ofLog[1] = time;
  },
  limit: ([logKappa, rho]) => (rho < 0 ? -Math.exp(logKappa) / rho : Infinity),
  peak: () => Number.NaN,
};

/** Beyond this ρt, a hazard with η > 0 is 0 to any precision, and e^{ρt} would soon overflow. */
const SPENT = 200;

/** h = κ exp(ρt − ηe^{ρt}), and H = κe^{−η} s · growth(−ηρs). */
const gompertz3: Form = {
  terms: ["kappa", "rho", "eta"],
  scaling: [1, 0, 0],
  plain: [0],
  starts: [[0.1], [3]],
  proper: { rho: 1, eta: -1 },
  evaluate(shape, at, into) {
    const rho = shape[1];
    const eta = shape[2];
    const time = eta > 0 && rho * at > SPENT ? SPENT / rho : at;
    const grown = growth(rho * time);
    const risen = rho * time * grown;
    const damping = growth(-eta * risen);
    const dampingSlope = growthSlope(-eta * risen, damping);
    const scale = Math.exp(shape[0] - eta) * time;
    into.cumulative = scale * grown * damping;
    into.ofCumulative[0] = into.cumulative;
    into.ofCumulative[1] =
      scale * time * (growthSlope(rho * time, grown) * damping - grown * dampingSlope * eta * (1 + risen));
    into.ofCumulative[2] = -into.cumulative - scale * grown * dampingSlope * risen;
    into.log = shape[0] + rho * time - eta * (1 + risen);
    into.ofLog[0] = 1;
    into.ofLog[1] = time * (1 - eta * (1 + risen));
    into.ofLog[2] = -(1 + risen);
  },
  limit([logKappa, rho, eta]) {
    if (rho < 0) return (-Math.exp(logKappa) * growth(-eta)) / rho;
    return rho > 0 && eta > 0 ? Math.exp(logKappa - eta) / (rho * eta) : Infinity;
  },
  peak: ([, rho, eta]) => -Math.log(eta) / rho,
};

/** With L = log(1 + κs/θ): h = θκ exp(ρt + (α − 1)L), and H = θ²L · growth(αL). */
const gompertz4: Form = {
  terms: ["kappa", "rho", "alpha", "theta"],
  scaling: [0.5, 0, 0, 0.5],
  plain: [1, 0],
  starts: [
    [-0.5, Math.log(0.5)],
    [0.5, Math.log(0.5)],
  ],
  proper: { rho: 1, alpha: 1 },
  evaluate(shape, time, into) {
    const exponent = shape[1] * time;
    const alpha = shape[2];
    const grown = growth(exponent);
    const scale = Math.exp(shape[0] - shape[3]) * time;
    // Where e^{ρt} overflows, L is the logarithm of its leading term.
    const isVast = exponent > 600;
    const log = isVast ? Math.log(scale / exponent) + exponent : Math.log1p(scale * grown);
    const byKappa = isVast ? 1 : (scale * grown) / (1 + scale * grown);
    const byRho = time * byKappa * (isVast ? 1 - 1 / exponent : growthSlope(exponent, grown) / grown);
    const squared = Math.exp(2 * shape[3]);
    const powered = growth(alpha * log);
    const byLog = squared * (1 + alpha * log * powered);
    into.cumulative = squared * log * powered;
    into.ofCumulative[0] = byLog * byKappa;
    into.ofCumulative[1] = byLog * byRho;
    into.ofCumulative[2] = squared * log * log * growthSlope(alpha * log, powered);
    into.ofCumulative[3] = 2 * into.cumulative - byLog * byKappa;
    into.log = shape[3] + shape[0] + exponent + (alpha - 1) * log;
    into.ofLog[0] = 1 + (alpha - 1) * byKappa;
    into.ofLog[1] = time + (alpha - 1) * byRho;
    into.ofLog[2] = log;
    into.ofLog[3] = 1 - (alpha - 1) * byKappa;
  },
  limit([logKappa, rho, alpha, logTheta]) {
    const squared = Math.exp(2 * logTheta);
    if (rho >= 0) return alpha < 0 ? -squared / alpha : Infinity;
    const log = Math.log1p(-Math.exp(logKappa - logTheta) / rho);
    return squared * log * growth(alpha * log);
  },
  peak([logKappa, rho, alpha, logTheta]) {
    const excess = 1 - rho * Math.exp(logTheta - logKappa);
    // Otherwise the turning point is the bottom of a bathtub.
    const isMaximum = (alpha - 1) * excess > 0;
    return isMaximum ? Math.log(excess / alpha) / rho : Number.NaN;
  },
};

export const FORMS = { gompertz, gompertz3, gompertz4 };
export type Distribution = keyof typeof FORMS;
