import { formatFixed } from "../../../document/numbers.js";
import { distanceDeciles } from "../../../engine/markers/regression/calipers.js";
import { INVERSE_LINKS } from "../../../engine/markers/regression/fit.js";
import { type Fitted, fitterOf } from "../../../engine/markers/regression/model.js";
import { countBlocks, type PairData, sidesOf, widthOf } from "../../../engine/markers/regression/pairs.js";
import { deleteUnit, jackknifeCovariance, resamplePairs } from "../../../engine/markers/regression/refits.js";
import { sandwichCovariance } from "../../../engine/markers/regression/sandwich.js";
import { onOwnScale } from "../../../engine/markers/scaling.js";
import { standardizeRow } from "../../../engine/regression/standardize.js";
import { replicateCovariance, replicatesOf } from "../../../engine/resampling/bootstrap.js";
import { AnalysisError } from "../../../faults/errors.js";
import { dot, gather } from "../../../math/arrays.js";
import { criticalValue } from "../../../math/distributions.js";
import { diagonal, type Matrix, multiplyVector, quadraticForm } from "../../../math/matrix.js";
import { mean } from "../../../math/summary.js";
import { type Context, defineMethod } from "../../define.js";
import { countCases } from "../../shared/accuracy/cases.js";
import { warnOfSkipped } from "../../shared/bootstrap.js";
import { scoresOf } from "../../shared/markers.js";
import { ratioRow, waldRow } from "../../shared/wald.js";
import { checkFeatures } from "../curves/feature-shape.js";
import { measureMarkers } from "../curves/measure.js";
import { clustersAmong } from "../ranking/clusters.js";
import { type Covariates, covariatesOf, plainAuc } from "./covariates.js";
import { choices, present } from "./report.js";
import { inputs, numberTerms, type Options, options, tables, termsOf } from "./shape.js";

const QUICK_JACKKNIFE = 2e8;
const MOST_JACKKNIFE_BLOCKS = 2e6;

export default defineMethod({
  title: "AUC regression",
  summary: "In whom does a marker, or a feature of a curve, separate cases from controls best?",
  options,
  tables,
  inputs,
  check({ sample }, given, rows) {
    checkFeatures(sample.columns, given, rows);
    if (given.caliper !== "all" && sample.design.layout.variables.every(({ levels }) => levels))
      rows.fault("caliper", "A caliper needs a number covariate; categories always pair exactly. Remove it.");
  },

  async run({ sample }, given, context) {
    const { kept, fit, markers, tables: measured } = measureMarkers(sample, given, context);
    const isCase = gather(sample.response.isCase, kept);
    const counts = countCases({ ...sample.response, isCase }, context);
    const clusters = clustersAmong(sample.clusters, kept, context);
    const covariates = covariatesOf(sample.design, kept, isCase, context);
    const each = [];
    for (const one of markers) {
      const marker = scoresOf(one, context);
      const { best, calipers } = chooseCaliper(covariates, isCase, marker, given, context);
      const { data, blocks, pairs, solution } = best;
      const fitted =
        solution.status === "converged"
          ? { ...solution, data, blocks, link: given.link, isCase, marker, clusters }
          : undefined;
      if (!fitted)
        context.warn(
          `${one.name} separates cases from controls perfectly in some part of the data, so its model has no estimates. Use fewer covariates or a wider caliper.`,
        );
      const { variance, covariance } = fitted
        ? await varianceOf(fitted, one.name, given, context)
        : { variance: "none", covariance: undefined };
      const coefficients = fitted?.coefficients ?? new Float64Array(widthOf(data)).fill(Number.NaN);
      const predict = (x: Float64Array) => {
        const at = Float64Array.from([1, ...standardizeRow(x, covariates.scaling), ...data.differenced.map(() => 0)]);
        const margin = covariance ? criticalValue(given.level) * Math.sqrt(quadraticForm(covariance, at)) : Number.NaN;
        const [estimate, lower, upper] = [0, -margin, margin].map((step) =>
          INVERSE_LINKS[given.link](dot(at, coefficients) + step),
        );
        return { estimate, lower, upper };
      };
      const { centre, scale } = covariates.scaling;
      const scaling = {
        centre: Float64Array.from([0, ...centre, ...data.differenced.map(() => 0)]),
        scale: Float64Array.from([1, ...scale, ...gather(scale, data.differenced)]),
      };
      const terms = termsOf(covariates.layout, data.differenced);
      const named = <Row>(rows: Row[]) => rows.map((row) => ({ marker: one.name, ...row }));
      const iterations = "iterations" in solution ? solution.iterations : 0;
      each.push({
        coefficients: named(
          onOwnScale(coefficients, covariance, scaling).map(({ estimate, se }, j) => ({
            term: terms[j].name,
            ...(given.link === "logit" ? ratioRow : waldRow)(estimate, se, given.level),
          })),
        ),
        models: named([{ pairs, caliper: given.caliper === "all" ? undefined : data.caliper, variance, iterations }]),
        predictions: named(
          covariates.profiles.map(({ x, description, members }, k) => ({
            profile: k + 1,
            covariates: description,
            ...predict(x),
            observed: members && plainAuc(marker, isCase, members),
          })),
        ),
        trends: named(covariates.trends.map(({ x, ...place }) => ({ ...place, ...predict(x) }))),
        calipers: named(calipers),
      });
    }
    return {
      coefficients: each.flatMap((one) => one.coefficients),
      models: each.flatMap((one) => one.models),
      ...(covariates.profiles.length > 0 && { predictions: each.flatMap((one) => one.predictions) }),
      ...(covariates.trends.length > 0 && { trends: each.flatMap((one) => one.trends) }),
      ...(each[0].calipers.length > 0 && { calipers: each.flatMap((one) => one.calipers) }),
      ...measured,
      fit: [{ ...fit, ...counts }],
    };
  },

  present,
  choices,
});

/** Fits each candidate, and takes the one whose fitted AUCs average nearest to the plain AUC (Jang 2019, equation 4.11). */
function chooseCaliper(
  covariates: Covariates,
  isCase: Uint8Array,
  marker: Float64Array,
  given: Options,
  context: Context,
) {
  const { layout, scaling, numbers, cell, unpaired } = covariates;
  const widest: PairData = {
    terms: scaling.x,
    numbers,
    differenced: numberTerms(layout),
    caliper: Infinity,
    ...sidesOf(isCase, marker, cell, numbers),
  };
  const candidates =
    given.caliper === "all"
      ? [Infinity]
      : given.caliper === "auto"
        ? distanceDeciles(widest)
        : [...new Set(given.caliper)];
  const plain = plainAuc(marker, isCase);
  const fits = candidates.map((caliper) => {
    const data = { ...widest, caliper, differenced: caliper > 0 ? widest.differenced : [] };
    const { blocks, pairs } = countBlocks(data);
    const solution = fitterOf({ data, blocks, link: given.link })(new Float64Array(widthOf(data)));
    const averageOf = (coefficients: Float64Array) =>
      mean(
        multiplyVector(scaling.x, coefficients.subarray(1)).map((part) =>
          INVERSE_LINKS[given.link](coefficients[0] + part),
        ),
      );
    const average = solution.status === "converged" ? averageOf(solution.coefficients) : Number.NaN;
    return { data, blocks, pairs, solution, average, gap: Math.abs(average - plain) };
  });
  const usable = fits.filter(({ gap }) => gap >= 0);
  const best =
    usable.toSorted((a, b) => a.gap - b.gap)[0] ??
    fits.find(({ solution }) => solution.status === "separated") ??
    fits[fits.length - 1];
  if (best.pairs === 0)
    throw new AnalysisError(
      `No case pairs with a control. Widen the caliper, or use fewer covariates. ${unpaired}`.trim(),
    );
  if (best.solution.status === "singular") {
    const { name } = termsOf(layout, best.data.differenced)[best.solution.term];
    throw new AnalysisError(
      `The pairs do not determine the term ${name}. Remove its covariate, merge levels or change the caliper. ${unpaired}`.trim(),
    );
  }
  if (fits.length > 1 && usable.length < fits.length)
    context.warn("Some calipers give too few pairs for a fit, and are passed over.");
  return {
    best,
    calipers:
      fits.length > 1
        ? fits.map(({ data, pairs, average, gap }) => ({ caliper: data.caliper, pairs, average, gap }))
        : [],
  };
}

async function varianceOf(
  fitted: Fitted,
  name: string,
  given: Options,
  context: Context,
): Promise<{ variance: string; covariance?: Matrix }> {
  const { coefficients, blocks, data } = fitted;
  const units = fitted.clusters?.count ?? fitted.isCase.length;
  if (units <= coefficients.length || Math.min(data.cases.subjects.length, data.controls.subjects.length) < 2) {
    context.warn("There are too few subjects, or clusters, for standard errors.");
    return { variance: "none" };
  }
  const checked = (variance: string, covariance: Matrix) => {
    if (diagonal(covariance).every((value) => value > 1e-20)) return { variance, covariance };
    context.warn(
      `The ${variance} variance of ${name} is not positive, as happens with few subjects or a constant marker, so there are no standard errors.`,
    );
    return { variance };
  };
  if (given.variance === "bootstrap") {
    const draws = await context.repeat(resamplePairs, fitted, given.resamples);
    const replicates = Array.from(coefficients, (_, j) => replicatesOf(draws, j));
    warnOfSkipped(context, replicates, "the model had no fit");
    return checked("bootstrap", replicateCovariance(replicates));
  }
  if (
    given.variance === "jackknife" ||
    (given.variance === "auto" && units * blocks <= QUICK_JACKKNIFE && blocks <= MOST_JACKKNIFE_BLOCKS)
  ) {
    if (blocks > MOST_JACKKNIFE_BLOCKS)
      throw new AnalysisError(
        `The jackknife is limited to 2 million distinct pairs of covariates, and there are ${formatFixed(blocks, 0)}. Use \`variance: sandwich\`, or a narrower caliper.`,
      );
    const refits = await context.repeat(deleteUnit, fitted, units);
    if (refits.every((refit) => refit !== undefined))
      return checked("jackknife", jackknifeCovariance(coefficients, refits));
    context.warn(
      `Leaving out one subject or cluster leaves the model of ${name} without a fit, so the sandwich is used. It may be too small.`,
    );
  }
  return checked("sandwich", sandwichCovariance(fitted));
}
