import { gather, indexesWhere } from "../../math/arrays.js";
import { quadraticTest } from "../../math/cholesky.js";
import { crossProduct, type Matrix, sandwich, submatrix, zeros } from "../../math/matrix.js";
import { newton } from "../../math/newton.js";
import { type Coefficients, unscale } from "../regression/standardize.js";
import { CENSORED, COMPETING, type Survival } from "../survival/outcome.js";
import { type Design, type DesignOptions, fineGrayDesign } from "./design.js";
import { type Moments, pseudoLikelihood } from "./likelihood.js";
import { subjectScorer } from "./scores.js";

interface FineGrayOptions extends DesignOptions {
  /** `full` differs from `sandwich` only with censoring groups: see `subjectScorer`. `model` is the inverse information. */
  variance?: "sandwich" | "full" | "model";
}

/** Plain data. The coefficients are those of the columns, then those of the time terms and of any external covariates. */
export interface FineGrayFit extends Coefficients {
  logLik: number;
  nullLogLik: number;
  /** That all coefficients are 0, with the fit's kind of variance taken at 0. */
  scoreTest: { statistic: number; df: number };
  design: Design;
  moments: Moments;
  /** On the standardised scale: the inverse information, the covariance, and for a sandwich each subject's score. */
  standardized: { bread: Matrix; covariance: Matrix; scores?: Matrix };
}

/**
 * Proportional hazards for the subdistribution of the cause EVENT (Fine and Gray 1999), in O(n log n + np²).
 * Time terms add O(Kp) for each distinct value of their columns, one of which may be interpolated.
 * There must be an event, and no delayed entry.
 */
export function fitFineGray(outcome: Survival, covariates: Matrix, options: FineGrayOptions = {}): FineGrayFit {
  const { variance = "sandwich" } = options;
  const design = fineGrayDesign(outcome, covariates, options);
  const start = new Float64Array(design.observed.columns);
  const likelihood = pseudoLikelihood(design);
  const scoresAt = variance === "model" ? undefined : subjectScorer(design, variance === "full");
  const nullVariances: Matrix[] = [];
  const maximum = newton((beta) => {
    const found = likelihood(beta);
    // The first evaluation is at 0, and its moments last only until the next.
    if (nullVariances.length === 0) nullVariances.push(scoresAt ? crossProduct(scoresAt(found)) : found.information);
    return found;
  }, start);
  const { initial, final, covariance: bread, aliased } = maximum;
  const tested = indexesWhere(start.length, (j) => !aliased[j]);
  const scoreTest = quadraticTest(gather(initial.score, tested), submatrix(nullVariances[0], tested));

  const scores = scoresAt?.(final);
  const covariance = scores ? sandwich(bread, crossProduct(scores)) : bread;
  return {
    ...unscale({ ...maximum, covariance }, { scale: termScales(design) }),
    logLik: final.logLik,
    nullLogLik: initial.logLik,
    scoreTest,
    design,
    moments: final,
    standardized: { bread, covariance, scores },
  };
}

/** What each standardised coefficient is divided by to be in the units of the data. */
export function termScales({ scaling: { scale }, timeColumns, timeScale, external }: Design): Float64Array {
  return Float64Array.of(
    ...scale,
    ...timeColumns.map((column, j) => scale[column] * timeScale[j]),
    ...(external?.scale ?? []),
  );
}

/**
 * Censoring-complete data (section 3.2): a competing subject stays at risk until its follow-up would have ended.
 * That is a censoring at that time, and no weights are left.
 */
export function censoringComplete({ time, status }: Survival, censoringTime: Float64Array): Survival {
  return {
    time: time.map((own, i) => (status[i] === COMPETING ? censoringTime[i] : own)),
    status: status.map((code) => (code === COMPETING ? CENSORED : code)),
  };
}

/** Schoenfeld's residuals, Σ (Z − E) over the events: a row an event time, in the units of the data. */
export function schoenfeldResiduals({ design, moments: { means } }: FineGrayFit): Matrix {
  const { events } = design.sets;
  const scales = termScales(design);
  const residuals = zeros(means.rows, means.columns);
  const [into, observed, mean, width] = [residuals.values, design.observed.values, means.values, scales.length];
  for (let k = 0, at = 0; k < events.length; k++) {
    const count = events[k];
    for (let j = 0; j < width; j++, at++) into[at] = scales[j] * (observed[at] - count * mean[at]);
  }
  return residuals;
}
