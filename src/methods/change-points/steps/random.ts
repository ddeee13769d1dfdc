import type { Groups } from "../../../data/inputs/columns.js";
import { scanSteps } from "../../../engine/change-points/steps/exact.js";
import { leastGap, withRetries } from "../../../engine/change-points/steps/iterate.js";
import { leastSquares, residualDeviation } from "../../../engine/change-points/steps/least-squares.js";
import {
  type RandomFit,
  randomStepCovariance,
  randomStepFits,
  STARTING_SPREADS,
  vanishedVariances,
} from "../../../engine/change-points/steps/random.js";
import { iterateRandom } from "../../../engine/change-points/steps/random-iterate.js";
import {
  DEVIATIONS,
  FIRST_SLOPE,
  MEANS,
  type Repeated,
  randomStepLikelihood,
} from "../../../engine/change-points/steps/random-likelihood.js";
import { cutAt, fitSteps, steppedOf } from "../../../engine/change-points/steps/scan.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf } from "../../../faults/suggest.js";
import { dot, evenPoints, gather, maximum, minimum } from "../../../math/arrays.js";
import { normalCdf } from "../../../math/distributions.js";
import { quadraticForm } from "../../../math/matrix.js";
import { order, orderByGroup } from "../../../math/sort.js";
import { mean, standardDeviation } from "../../../math/summary.js";
import type { Context } from "../../define.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import { waldInterval } from "../../shared/wald.js";
import type { StepInputs, StepOptions } from "./inputs.js";
import {
  covariatesOf,
  ITERATION_FAILURE,
  isExactFit,
  minSizeOf,
  type StepRows,
  stepTerm,
  warnOfAliased,
  warnOfIterations,
} from "./rows.js";

/** A column in the order of `rows`, of mean 0 and variance 1. */
function standardized(values: Float64Array, rows: Int32Array) {
  const [centre, scale] = [mean(values), standardDeviation(values)];
  return { centre, scale, values: gather(values, rows).map((value) => (value - centre) / scale) };
}

type Standardized = ReturnType<typeof standardized>;

/** One step whose level, height and threshold vary between subjects. The fit is on standardised columns. */
export async function fitRandomThresholds(
  inputs: StepInputs,
  subjects: Groups,
  options: StepOptions,
  context: Context,
): Promise<StepRows> {
  const [variable] = Object.keys(options.steps);
  const { rows, starts } = orderByGroup(order(inputs.stepped[0].values), subjects.index, subjects.count);
  const [y, x] = [inputs.response, inputs.stepped[0]].map(({ values }) => standardized(values, rows));
  const all = covariatesOf(inputs);
  const { coefficients: plain } = leastSquares(inputs.response.values, all);
  const { terms } = inputs.design.layout;
  const kept = [...all.keys()].filter((j) => !Number.isNaN(plain[j + 1]));
  warnOfAliased(
    context,
    terms.filter((_, j) => !kept.includes(j)).map(({ name }) => name),
  );
  const covariates = kept.map((j) => standardized(all[j], rows));
  const data: Repeated = {
    response: y.values,
    x: x.values,
    covariates: covariates.map(({ values }) => values),
    starts,
  };
  const start = commonThreshold(data, minSizeOf(inputs, options));
  const given = Object.values(options.start ?? {})[0]?.[0] as number | undefined;
  const firstThresholds = subjects.names.map((_, i) => {
    const own = inputs.ownStarts?.values[rows[starts[i]]] ?? given;
    return own === undefined ? start[MEANS.change] : (own - x.centre) / x.scale;
  });
  const iterated = options.algorithm === "iterative" ? iterate(data, firstThresholds, x, options, context) : undefined;
  const fit = iterated ?? (await maximize(data, start, context));

  const { estimate, covariance } = fit;
  const { logLik: logLikAt, predicted } = randomStepLikelihood(data);
  const logLik = logLikAt(estimate, new Float64Array(estimate.length)) - rows.length * Math.log(y.scale);
  /** origin + Σ weight × parameter. */
  const interval = (origin: number, weights: [number, number][]) => {
    const vector = estimate.map((_, j) => weights.find(([place]) => place === j)?.[1] ?? 0);
    return waldInterval(
      origin + dot(vector, estimate),
      Math.sqrt(quadraticForm(covariance, vector)) || Number.NaN,
      options.level,
    );
  };
  const toZero = covariates.map(({ centre, scale }, k): [number, number] => [
    FIRST_SLOPE + k,
    (-y.scale * centre) / scale,
  ]);
  const origin = interval(y.centre, toZero).estimate;
  const slope = (k: number) =>
    k < 0 ? interval(Number.NaN, []) : interval(0, [[FIRST_SLOPE + k, y.scale / covariates[k].scale]]);
  const deviation = (component: keyof typeof DEVIATIONS) =>
    Math.exp(estimate[DEVIATIONS[component]]) * (component === "change" ? x : y).scale;
  const places = order(Float64Array.from(rows));
  return {
    changePoints: [{ variable, change: 1, gapEnd: null, ...interval(x.centre, [[MEANS.change, x.scale]]) }],
    coefficients: [
      { term: INTERCEPT.name, ...interval(y.centre, [[MEANS.intercept, y.scale], ...toZero]) },
      { term: stepTerm(variable, 1), ...interval(0, [[MEANS.step, y.scale]]) },
      ...terms.map(({ name }, j) => ({ term: name, ...slope(kept.indexOf(j)) })),
    ].map((row) => ({ ...row, working: null })),
    variances: (Object.keys(DEVIATIONS) as (keyof typeof DEVIATIONS)[]).map((component) => ({
      component,
      estimate: deviation(component) ** 2,
    })),
    subjects: (options.individuals === "none" ? [] : subjects.names).map((id, i) => {
      const [intercept, step, change] = predicted.subjects.subarray(3 * i);
      return { id, intercept: origin + y.scale * intercept, step: y.scale * step, change: x.centre + x.scale * change };
    }),
    fitted: context.thin(options.individuals === "full" ? rows.length : 0).map((i) => ({
      row: inputs.rowNumbers[i],
      estimate: inputs.response.values[i] - y.scale * predicted.residuals[places[i]],
      lower: null,
      upper: null,
    })),
    curve: Array.from(evenPoints(minimum(x.values), maximum(x.values), 101), (value) => {
      const passed = normalCdf((value - estimate[MEANS.change]) / Math.exp(estimate[DEVIATIONS.change]));
      return {
        value: x.centre + x.scale * value,
        estimate: y.centre + y.scale * (estimate[MEANS.intercept] + passed * estimate[MEANS.step]),
      };
    }),
    path: iterated?.path.map((value, iteration) => ({
      term: stepTerm(variable, 1),
      iteration,
      estimate: x.centre + x.scale * value,
    })),
    fit: [
      {
        rss: y.scale ** 2 * dot(predicted.residuals, predicted.residuals),
        sigma: deviation("residual"),
        logLik,
        bic: estimate.length * Math.log(rows.length) - 2 * logLik,
        algorithm: iterated ? "iterative" : "exact",
        iterations: fit.iterations,
        converged: Number(fit.converged),
        minSize: null,
        critical: null,
      },
    ],
  };
}

/** The parameters of the best common threshold, with its residual variance shared out. */
function commonThreshold({ response, x, covariates }: Repeated, minSize: number): Float64Array {
  const column = steppedOf(x);
  const problem = { response, covariates, columns: [column], minSize };
  const thresholds = scanSteps(problem, [1]);
  if (!thresholds) throw new AnalysisError(`No threshold leaves ${minSize} rows on each side. Lower \`minSize\`.`);
  const fit = fitSteps(problem, thresholds);
  if (isExactFit(fit, response))
    throw new AnalysisError("One common step fits the data without error. Remove `random`.");
  const cut = cutAt(column, thresholds[0][0]);
  const [intercept, step, ...slopes] = fit.coefficients;
  const logDeviations = Object.keys(DEVIATIONS).map(() => Math.log(residualDeviation(fit) / 2));
  return Float64Array.of(
    intercept,
    step,
    (column.distinct[cut] + column.distinct[cut + 1]) / 2,
    ...logDeviations,
    ...slopes,
  );
}

async function maximize(data: Repeated, start: Float64Array, context: Context): Promise<RandomFit> {
  const ascents = await context.repeat(randomStepFits, { data, start }, STARTING_SPREADS.length);
  const [best] = ascents.filter(({ converged }) => converged).sort((a, b) => b.value - a.value);
  if (!best)
    throw new AnalysisError("The likelihood has no maximum that could be found. Try the model without `random`.");
  if (ascents.some(({ value }) => Math.abs(value - best.value) > 0.01)) {
    context.warn("The starts reached different maxima. This is the best of them, and may be only a local optimum.");
  }
  const fit = { ...best, covariance: randomStepCovariance(data, best.estimate) };
  const vanished = vanishedVariances(fit);
  if (vanished.length > 0) {
    const consequence = vanished.includes("change")
      ? " The mean threshold may then lie anywhere in a gap, and its error means little: fit the model without `random`."
      : "";
    context.warn(
      `The variance of the ${listOf(vanished)} has gone to 0, or cannot be told from the data.${consequence}`,
    );
  }
  return fit;
}

function iterate(
  data: Repeated,
  start: number[],
  { centre, scale }: Standardized,
  options: StepOptions,
  context: Context,
) {
  if (data.starts.some((end, i) => i > 0 && data.x[end - 1] === data.x[data.starts[i - 1]])) {
    throw new AnalysisError(
      "The iterations need two different values of the stepped column in every subject. Use `algorithm: auto`.",
    );
  }
  const tolerance = options.tolerance ? options.tolerance / scale : leastGap(steppedOf(data.x)) / 10;
  const fit = withRetries(options, (tuning) => iterateRandom(data, start, -centre / scale, { ...tuning, tolerance }));
  if (!fit) throw new AnalysisError(ITERATION_FAILURE);
  warnOfIterations(context, fit.converged);
  return fit;
}
