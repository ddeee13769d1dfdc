import { formatCount, formatPercent } from "../../document/numbers.js";
import {
  fitTransformation,
  type NoFit,
  someRows,
  type TransformationData,
  type TransformationFit,
  transformationResamples,
} from "../../engine/missing-data/transformation/fit.js";
import { LINKS } from "../../engine/missing-data/transformation/links.js";
import {
  chengCovariance,
  coefficientInfluence,
  transformationAt,
} from "../../engine/missing-data/transformation/variance.js";
import { type Coefficients, standardizeRow, unscale } from "../../engine/regression/standardize.js";
import { countSkipped, replicateCovariance, replicatesOf } from "../../engine/resampling/bootstrap.js";
import { EVENT } from "../../engine/survival/outcome.js";
import { productLimit } from "../../engine/survival/product-limit.js";
import { riskTable } from "../../engine/survival/risk-table.js";
import { AnalysisError } from "../../faults/errors.js";
import { listOf, quote } from "../../faults/suggest.js";
import { countOf, dot, evenIndexes, indexes, maximum } from "../../math/arrays.js";
import { normalQuantile } from "../../math/distributions.js";
import { histogram } from "../../math/histogram.js";
import { crossProduct, type Matrix, multiplyVector, tabulateMatrix } from "../../math/matrix.js";
import { type Context, defineMethod } from "../define.js";
import { coefficientRows, warnOfFit, warnOfLayout } from "../shared/coefficients.js";
import { warnBeyondFollowUp } from "../shared/curves.js";
import { differenceRows } from "../shared/differences.js";
import { formatTime, roundTimes } from "../shared/times.js";
import { waldInterval } from "../shared/wald.js";
import { factorsOf, missingRows } from "./counts.js";
import { missingnessFit, separationMessage, warnOfAliased, warnOfWeight } from "./missingness.js";
import { profilesOf } from "./profiles.js";
import { choices, present } from "./transformation-report.js";
import { check, type Inputs, inputs, type Options, options, tables } from "./transformation-shape.js";

const MANY_SURVIVE = 0.2;
const FIGURE_POINTS = 60;

export default defineMethod({
  title: "Linear transformation model",
  summary:
    "How do covariates shift survival, on the scale of hazards, odds or probits, also when some outcomes are missing?",
  options,
  tables,
  inputs,
  check,

  async run(inputs, options, context) {
    const { recorded, design, missingness } = inputs;
    const { terms } = design.layout;
    const all = dataOf(inputs, options);
    const missing = design.x.rows - recorded.present.length;
    const byEstimator = { ipw: all, "complete-case": missing > 0 ? someRows(all, recorded.present) : all };
    const data = byEstimator[options.estimator];
    const fit = fitTransformation(data);
    if ("failure" in fit) throw new AnalysisError(whyNoFit(fit, inputs, missing > 0 && options.estimator === "ipw"));
    const influence = coefficientInfluence(fit);
    const sandwich = coefficientsOf(fit, crossProduct(influence));
    const resampled =
      options.variance === "bootstrap" ? await bootstrap(data, sandwich, inputs, options, context) : undefined;
    const coefficients =
      resampled?.coefficients ?? (options.variance === "cheng" ? cheng(fit, inputs, context) : sandwich);

    const finalSurvival = productLimit(riskTable(recorded.value)).at(-1) as number;
    const maxWeight = maximum(fit.weights);
    warnOfLayout(context, design.layout);
    warnOfFit(context, terms, coefficients);
    if (fit.recording) warnOfAliased(context, "missingnessModel", fit.recording, missingness.layout);
    warnOfWeight(context, maxWeight, "Try a smaller `missingnessModel`, or `estimator: complete-case`.");
    if (finalSurvival > MANY_SURVIVE) {
      context.warn(
        `Survival is still ${formatPercent(finalSurvival, 0)}% at the end of follow-up. Pairs who both outlive it are never ordered, so the coefficients are biased towards 0. \`cox\` has no such bias.`,
      );
    }
    const isRecorded = Uint8Array.from(all.outcome.time, (time) => Number(!Number.isNaN(time)));
    const comparison = () =>
      Object.entries(byEstimator).flatMap(([estimator, own]) => {
        const other = own === data ? fit : fitTransformation(own);
        if ("failure" in other)
          context.warn(`The comparison lacks the estimator ${estimator}. ${whyNoFit(other, inputs, false)}`);
        const found =
          "failure" in other
            ? undefined
            : other === fit
              ? sandwich
              : coefficientsOf(other, crossProduct(coefficientInfluence(other)));
        return differenceRows(terms, found, options.level).map((row) => ({ estimator, ...row }));
      });
    return {
      coefficients:
        options.link === "probit"
          ? differenceRows(terms, coefficients, options.level)
          : coefficientRows(terms, coefficients, options.level),
      ...curveTables(fit, influence, inputs, options, context),
      ...resampled?.tables,
      ...(missing > 0 && {
        comparison: comparison(),
        missingness: missingnessFit(missingness.layout, missingness.x, isRecorded, options.level).rows,
        missing: missingRows(factorsOf(design, missingness), indexes(isRecorded.length), isRecorded),
        weights: histogram(
          fit.weights.filter((weight) => weight > 0),
          20,
        ),
      }),
      fit: [
        {
          missing,
          events: countOf(recorded.value.status, EVENT),
          maxWeight,
          finalSurvival,
          iterations: fit.iterations,
        },
      ],
    };
  },

  present,
  choices,
});

function dataOf(
  { recorded: { present, value }, design, missingness, censoringGroups }: Inputs,
  { link }: Options,
): TransformationData {
  const outcome = { time: new Float64Array(design.x.rows).fill(Number.NaN), status: new Uint8Array(design.x.rows) };
  for (const [k, i] of present.entries()) [outcome.time[i], outcome.status[i]] = [value.time[k], value.status[k]];
  return {
    outcome,
    x: design.x,
    missingness: missingness.x,
    censoringGroups: { index: censoringGroups.index, count: censoringGroups.count },
    link,
  };
}

function whyNoFit(fit: NoFit, { missingness }: Inputs, isWeighted: boolean): string {
  if (fit.failure === "separation") return separationMessage("missingnessModel", fit.columns, missingness.layout);
  const how = fit.failure === "diverged" ? "the coefficients run to infinity" : "50 iterations did not find one";
  const cure = isWeighted
    ? "Try `estimator: complete-case`, a smaller `missingnessModel`, or fewer covariates."
    : "Try fewer covariates, or merge levels.";
  return `The estimating equations have no root: ${how}, as when one group's failures all come before another's, or a weight is large. ${cure}`;
}

function coefficientsOf(fit: TransformationFit, covariance: Matrix): Coefficients {
  const { beta, aliased, iterations } = fit;
  return unscale(
    { estimate: beta, covariance, aliased, infinite: aliased.map(() => false), converged: true, iterations },
    fit,
  );
}

function cheng(fit: TransformationFit, { design }: Inputs, context: Context): Coefficients {
  const covariance = chengCovariance(fit);
  const unusable = design.layout.terms.filter(
    (_, j) => !fit.aliased[j] && !(covariance.values[j * (covariance.columns + 1)] > 0),
  );
  if (unusable.length > 0)
    context.warn(
      `Cheng's variance is not positive for ${listOf(unusable.map(({ name }) => name))}. Use \`variance: sandwich\`.`,
    );
  return coefficientsOf(fit, covariance);
}

async function bootstrap(
  data: TransformationData,
  fit: Coefficients,
  { design }: Inputs,
  { resamples }: Options,
  context: Context,
) {
  const drawn = await context.repeat(transformationResamples, data, resamples);
  const used = [...fit.aliased.keys()].filter((j) => !fit.aliased[j]);
  const replicates = used.map((j) => replicatesOf(drawn, j));
  const skipped = used.length > 0 ? countSkipped(replicates) : 0;
  if (skipped > 0)
    context.warn(
      `${skipped} of ${formatCount(resamples, "resample")} had no root and were skipped, so the errors may be too small.`,
    );
  const among = replicateCovariance(replicates);
  const size = fit.aliased.length;
  const covariance = tabulateMatrix(size, size, (a, b) =>
    fit.aliased[a] || fit.aliased[b] ? 0 : among.values[used.indexOf(a) * used.length + used.indexOf(b)],
  );
  const each = used.map((j, k) => ({
    term: design.layout.terms[j].name,
    sorted: replicates[k].filter(Number.isFinite).sort(),
  }));
  const tables = {
    resampled: each.flatMap(({ term, sorted }) => histogram(sorted, 25).map((bar) => ({ term, ...bar }))),
    quantiles: each.flatMap(({ term, sorted }) =>
      evenIndexes(sorted.length, 50).map((k) => ({
        term,
        normal: normalQuantile((k + 0.5) / sorted.length),
        quantile: sorted[k],
      })),
    ),
  };
  return { coefficients: { ...fit, covariance }, tables };
}

function curveTables(
  fit: TransformationFit,
  influence: Matrix,
  { recorded, design, censoringGroups }: Inputs,
  { times: given, link, level }: Options,
  context: Context,
) {
  const outcome = recorded.value;
  const { survival, density } = LINKS[link];
  const last = maximum(outcome.time);
  const times = given ?? roundTimes(last, outcome.unit);
  warnBeyondFollowUp(context, { knownUntil: last }, times, "the sample", outcome);
  for (const [g, { inverse }] of fit.times.groups.entries()) {
    const end = fit.times.times[inverse.indexOf(0) - 1];
    if (end < last && times.some((time) => time >= end && time <= last)) {
      context.warn(
        `The censoring group ${quote(censoringGroups.names[g])} has nobody left from ${formatTime(end, outcome)}, so later survival is too low.`,
      );
    }
  }
  const shifts = [new Float64Array(design.x.columns), ...profilesOf(design).map(({ x }) => x)].map((x) => {
    const z = standardizeRow(x, fit);
    return { shift: dot(fit.beta, z), influence: multiplyVector(influence, z) };
  });
  /** h(t) + β′z for the origin, then for each profile. */
  const at = (time: number) => {
    const h = transformationAt(fit, influence, time);
    return shifts.map(({ shift, influence: own }) => {
      const total = h.influence.map((value, i) => value + own[i]);
      return time > last
        ? waldInterval(Number.NaN, Number.NaN, level)
        : waldInterval(h.estimate + shift, Math.sqrt(dot(total, total)), level);
    });
  };
  const tablesAt = (list: number[]) => {
    const found = list.map(at);
    const ofProfiles = profilesOf(design).flatMap(({ name: profile }, k) =>
      list.map((time, t) => {
        const { estimate, se, lower, upper } = found[t][k + 1];
        return {
          profile,
          time,
          estimate: survival(estimate),
          se: density(estimate) * se,
          lower: survival(upper),
          upper: survival(lower),
        };
      }),
    );
    return [list.map((time, t) => ({ time, ...found[t][0] })), ofProfiles] as const;
  };
  const failureTimes = [...new Set(outcome.time.filter((_, i) => outcome.status[i] === EVENT).sort())];
  const [transformation, predictions] = tablesAt(times);
  const [transformationCurve, curve] = tablesAt(
    evenIndexes(failureTimes.length, outcome.time.length > 1000 ? 20 : FIGURE_POINTS).map((k) => failureTimes[k]),
  );
  const ends = transformation
    .filter(({ estimate }) => Math.abs(estimate) === Infinity)
    .map(({ time }) => formatTime(time, outcome));
  if (ends.length > 0)
    context.warn(
      `At ${listOf(ends)} the weighted survival is 1 or 0, so the transformation and the errors have no value.`,
    );
  return { transformation, predictions, transformationCurve, curve };
}
