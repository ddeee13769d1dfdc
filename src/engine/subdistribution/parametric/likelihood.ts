import type { Matrix } from "../../../math/matrix.js";
import { CENSORED } from "../../survival/outcome.js";
import { type Distribution, emptyHazard, FORMS, type Form, type Hazard } from "./distributions.js";

/**
 * The parameters are one vector: for each cause its form's terms, φ and its coefficients; then log λ. The direct model
 * is λ = 0 and the cause-specific one λ = 1, so one likelihood serves all three.
 */
export interface Model {
  distribution: Distribution;
  causes: number;
  columns: number;
}

/** Where the parameters stand. Causes count from 0. */
export function placesOf({ distribution, causes, columns }: Model) {
  const shapes = FORMS[distribution].terms.length;
  const width = shapes + 1 + columns;
  return {
    width,
    shape: (cause: number) => cause * width,
    phi: (cause: number) => cause * width + shapes,
    beta: (cause: number) => cause * width + shapes + 1,
    lambda: causes * width,
  };
}

/** Times in units of their mean, a status of c + 1 for cause c, and standardised covariates. */
export interface Observations {
  time: Float64Array;
  status: Uint8Array;
  x: Matrix;
}

/** Q = log(1 + φx)/φ, which is x at φ = 0. */
export function oddsRate(phi: number, x: number): number {
  return phi === 0 ? x : Math.log1p(phi * x) / phi;
}

/** log S under Clayton's copula, from each cause's Q. Writes the derivatives of −log S in them into `shares`. */
export function logJointSurvival(cumulative: Float64Array, lambda: number, shares: Float64Array): number {
  const power = lambda - 1;
  let largest = 0;
  let total = 0;
  for (let c = 0; c < shares.length; c++) {
    shares[c] = 1;
    total += cumulative[c];
    largest = Math.max(largest, power * cumulative[c]);
  }
  if (power === 0 || shares.length === 1) return -total;
  // S^(1 − λ) = 1 + Σ (e^{(λ − 1)Q} − 1), taken relative to its largest term where that could overflow.
  const shift = largest > 30 ? largest : 0;
  let excess = shift > 0 ? shares.length - 1 : 0;
  for (let c = 0; c < shares.length; c++) {
    shares[c] = Math.expm1(power * cumulative[c] - shift);
    excess += shares[c];
  }
  for (let c = 0; c < shares.length; c++) shares[c] = (1 + shares[c]) / (1 + excess);
  return -(shift + Math.log1p(excess)) / power;
}

/** Below these sizes of φx and λ − 1, a series stands in for a difference that would cancel. */
const SMALL_ODDS = 1e-3;
const SMALL_DEPENDENCE = 1e-6;

/** One subject's likelihood at one value of the parameters (Haile 2008, chapter 5), with its exact gradient. */
export class Subject {
  /** After `moveTo`, each cause's Q = −log S_c. */
  readonly cumulative: Float64Array;
  readonly #form: Form;
  readonly #places: ReturnType<typeof placesOf>;
  readonly #shapes: Float64Array[];
  readonly #hazards: Hazard[];
  readonly #predictors: Float64Array;
  readonly #risks: Float64Array;
  /** The derivative of −log S in each Q. */
  readonly #shares: Float64Array;
  readonly #parameters: Float64Array;
  readonly #lambda: number;
  #x: Matrix = { rows: 0, columns: 0, values: new Float64Array(0) };
  #row = 0;

  constructor(model: Model, parameters: Float64Array) {
    const places = placesOf(model);
    const causes = Array.from({ length: model.causes }, (_, c) => c);
    this.#form = FORMS[model.distribution];
    this.#places = places;
    this.#parameters = parameters;
    this.#lambda = Math.exp(parameters[places.lambda]);
    this.#shapes = causes.map((c) => parameters.subarray(places.shape(c), places.phi(c)));
    this.#hazards = causes.map(() => emptyHazard(this.#form));
    [this.cumulative, this.#predictors, this.#risks, this.#shares] = [0, 1, 2, 3].map(
      () => new Float64Array(model.causes),
    );
  }

  /** Makes this the subject with one row of x, at a time. */
  moveTo(time: number, x: Matrix, row: number): this {
    const parameters = this.#parameters;
    this.#x = x;
    this.#row = row;
    for (let c = 0; c < this.#shapes.length; c++) {
      const beta = this.#places.beta(c);
      let predictor = 0;
      for (let j = 0; j < x.columns; j++) predictor += parameters[beta + j] * x.values[row * x.columns + j];
      this.#form.evaluate(this.#shapes[c], time, this.#hazards[c]);
      this.#predictors[c] = predictor;
      this.#risks[c] = predictor === 0 ? 1 : Math.exp(predictor);
      this.cumulative[c] = oddsRate(parameters[beta - 1], this.#risks[c] * this.#hazards[c].cumulative);
    }
    return this;
  }

  /** The logarithm of the cause's own hazard q. */
  logHazard(cause: number): number {
    const phi = this.#parameters[this.#places.phi(cause)];
    return this.#predictors[cause] + this.#hazards[cause].log - phi * this.cumulative[cause];
  }

  /** log S. It is not finite where the incidences add to 1 or more. */
  logSurvival(): number {
    return logJointSurvival(this.cumulative, this.#lambda, this.#shares);
  }

  /** log S for a censoring, and log f_c = log q_c + (λ − 1) Q_c + λ log S for an event. Adds its gradient. */
  logLikelihood(status: number, gradient: Float64Array): number {
    const { cumulative } = this;
    const lambda = this.#lambda;
    const weight = status === CENSORED ? 1 : lambda;
    // The direct model asks nothing of S at an event, but every Q must exist.
    const logSurvival = weight > 0 ? this.logSurvival() : 0;
    let value = weight * logSurvival;
    for (let c = 0; c < cumulative.length; c++) {
      const own = status === c + 1 ? 1 : 0;
      if (Number.isNaN(cumulative[c])) return Number.NaN;
      if (own) value += this.logHazard(c) + (lambda - 1) * cumulative[c];
      if (own || weight > 0) this.addGradient(c, own * (lambda - 1) - weight * this.#shares[c], own, gradient);
    }
    if (lambda > 0 && cumulative.length === 2) {
      const ofEvent = status === CENSORED ? 0 : cumulative[status - 1] + logSurvival;
      gradient[this.#places.lambda] += lambda * (ofEvent + weight * this.#survivalByLambda(logSurvival));
    }
    return value;
  }

  #survivalByLambda(logSurvival: number): number {
    const first = this.cumulative[0];
    const second = this.cumulative[1];
    const power = this.#lambda - 1;
    if (Math.abs(power) < SMALL_DEPENDENCE) return first * second * (1 - power * (first + second));
    return -(logSurvival + this.#shares[0] * first + this.#shares[1] * second) / power;
  }

  /** Adds the gradient of ofCumulative × Q + ofLogHazard × log q for one cause. */
  addGradient(cause: number, ofCumulative: number, ofLogHazard: number, gradient: Float64Array): void {
    const hazard = this.#hazards[cause];
    const start = this.#places.shape(cause);
    const place = this.#places.phi(cause);
    const phi = this.#parameters[place];
    const x = this.#risks[cause] * hazard.cumulative;
    const odds = phi * x;
    const byX = (ofCumulative - ofLogHazard * phi) / (1 + odds);
    for (let j = 0; j < hazard.ofLog.length; j++) {
      gradient[start + j] += byX * this.#risks[cause] * hazard.ofCumulative[j] + ofLogHazard * hazard.ofLog[j];
    }
    const byPhi =
      Math.abs(odds) < SMALL_ODDS
        ? x * x * (-1 / 2 + odds * (2 / 3 + odds * (-3 / 4 + (odds * 4) / 5)))
        : (x / (1 + odds) - this.cumulative[cause]) / phi;
    gradient[place] += ofCumulative * byPhi - (ofLogHazard * x) / (1 + odds);
    const { columns, values } = this.#x;
    const byPredictor = byX * x + ofLogHazard;
    for (let j = 0; j < columns; j++) gradient[place + 1 + j] += byPredictor * values[this.#row * columns + j];
  }
}

/** The log-likelihood, or -Infinity at an impossible point. Writes its gradient. O(n × parameters). */
export function logLikelihood(model: Model, data: Observations, parameters: Float64Array, gradient: Float64Array) {
  const { time, status, x } = data;
  const subject = new Subject(model, parameters);
  gradient.fill(0);
  let total = 0;
  for (let i = 0; i < time.length; i++) {
    total += subject.moveTo(time[i], x, i).logLikelihood(status[i], gradient);
    if (!Number.isFinite(total)) return -Infinity;
  }
  return total;
}
