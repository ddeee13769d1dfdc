import {
  bestComposite,
  type Composite,
  parameterCovariance,
  predictFromComposite,
} from "../../../engine/markers/latent/accuracy.js";
import { type Climb, type Observed, posteriorOf, swapped } from "../../../engine/markers/latent/em.js";
import { bestOf, evidenceOfTwo, splitsOf, trySplit } from "../../../engine/markers/latent/search.js";
import { onOwnScale } from "../../../engine/markers/scaling.js";
import { standardize } from "../../../engine/regression/standardize.js";
import { AnalysisError } from "../../../faults/errors.js";
import { dot, gather, indexes, indexesWhere, sum, tabulate } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { normalCdf, normalQuantile } from "../../../math/distributions.js";
import {
  column,
  crossProduct,
  gatherRows,
  multiplyVector,
  quadraticForm,
  submatrix,
  tabulateMatrix,
} from "../../../math/matrix.js";
import { mean } from "../../../math/summary.js";
import { type Context, defineMethod } from "../../define.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import { ratioRow } from "../../shared/wald.js";
import { logitInterval, pairsOf } from "../common.js";
import { checkBasis, fitBasis, splitSample } from "../curves/basis.js";
import { choices, present } from "./report.js";
import { inputs, MOST_SCORES, options, tables } from "./shape.js";

/** Denser at the ends, where an ROC curve bends. */
const SPECIFICITIES = Array.from({ length: 61 }, (_, k) => (1 - Math.cos((Math.PI * k) / 60)) / 2);
const CERTAIN = 15;

export default defineMethod({
  title: "ROC analysis without a gold standard",
  summary: "How accurate are curves or markers, and who is diseased, when nobody's true status is known?",
  options,
  tables,
  inputs,
  check({ sample }, given, rows) {
    if (sample.curves.length > 0 === sample.columns.length > 0) rows.fault([], "Give either `curves` or `markers`.");
    if (given.markers.includes("combined"))
      rows.fault(
        "markers",
        "The results call the composite `combined`. Copy this column to another name with `derive`.",
      );
    if (sample.columns.length > 0 && given.components !== undefined)
      rows.fault("components", "`components` are taken of `curves`, not of `markers`. Remove it.");
    checkBasis(sample, given, rows);
  },

  async run({ sample }, given, context) {
    const split = splitSample(sample, given, context);
    const { kept, train } = split;
    const basis = sample.curves.length > 0 ? fitBasis(sample, split, given, context) : undefined;
    const markers =
      basis?.components.map(({ scores }, k) => ({ name: `score${k + 1}`, values: scores })) ??
      sample.columns.map(({ name, values }) => ({ name, values: gather(values, kept) }));
    const size = markers.length;
    if (size > MOST_SCORES)
      throw new AnalysisError(
        `There are ${size} scores, and the limit is ${MOST_SCORES}. Give fewer \`components\` or \`markers\`.`,
      );
    const { layout, x, values } = sample.design;
    const terms = [...(given.intercept ? [INTERCEPT] : []), ...layout.terms];
    const first = terms.length - x.columns;
    const scores = standardized(
      kept.length,
      markers.map(({ name }) => name),
      (i, k) => markers[k].values[i],
      train,
      () => true,
    );
    const design = standardized(
      kept.length,
      terms.map(({ name }) => name),
      (i, j) => (j < first ? 1 : x.values[kept[i] * x.columns + j - first]),
      train,
      (j) => first > 0 && j > 0,
    );
    const everyone = { scores: scores.x, design: design.x };
    const data = { scores: gatherRows(scores.x, train), design: gatherRows(design.x, train) };

    const trained = gather(kept, train);
    const named = sample.anchor ?? sample.reference;
    if (!named)
      context.warn(
        `Without an \`anchor\`, the class in which ${markers[0].name} is higher is called diseased. That may be the wrong way round.`,
      );
    const anchor = named ? gather(named.values, trained) : column(data.scores, 0);
    // Every level is tried, so that the choice of the reference level changes no start.
    const levels = layout.variables.flatMap((variable, v) =>
      (variable.levels ?? []).map((_, level) => Float64Array.from(trained, (i) => Number(values[v][i] === level))),
    );
    const variables = [
      ...markers.map((_, k) => column(data.scores, k)),
      ...terms.map((_, j) => column(data.design, j)),
      ...levels,
      anchor,
    ];
    const { best, maxima } = await search(data, variables, given.starts, context);
    const { mixture, posterior, logLik, iterations } = labelled(best, anchor, context);
    const covariance = parameterCovariance(data, mixture, given.information);
    if (!covariance)
      context.warn("The information is singular, so there are no standard errors. Use fewer scores or covariates.");
    if (multiplyVector(data.design, mixture.coefficients).some((predictor) => Math.abs(predictor) > CERTAIN))
      context.warn(
        "The covariates alone decide the class of some subjects, so a coefficient of the prevalence may be infinite.",
      );

    const combined = bestComposite(mixture);
    const each = [
      ...markers.map(({ name }, k) => ({
        marker: name,
        place: k,
        composite: bestComposite(mixture, Int32Array.of(k)),
      })),
      { marker: "combined", place: -1, composite: combined },
    ];
    const auc = each.map(({ marker, place, composite: { auc: area, gradient, weights } }) => {
      const se = covariance ? Math.sqrt(quadraticForm(covariance, gradient)) : Number.NaN;
      if (area === 1 || area === 0.5) context.warn(`The AUC of ${marker} is ${area}, where it has no interval.`);
      return { marker, ...logitInterval(area, se, given.level), direction: weights[place] < 0 ? "lower" : "higher" };
    });
    const classes = markers.map(({ name }, k) => {
      const [mean0, mean1] = mixture.classes.map((one) => scores.centre[k] + scores.scale[k] * one.mean[k]);
      const [sd0, sd1] = mixture.classes.map((one) => scores.scale[k] * Math.sqrt(one.covariance.values[k * size + k]));
      return { marker: name, mean1, mean0, sd1, sd0, weight: combined.weights[k] / scores.scale[k] };
    });
    const correlations = pairsOf([...markers.keys()]).map(([j, k]) => {
      const [correlation0, correlation1] = mixture.classes.map(
        ({ covariance: { values: own } }) => own[j * size + k] / Math.sqrt(own[j * size + j] * own[k * size + k]),
      );
      return { first: markers[j].name, second: markers[k].name, correlation1, correlation0 };
    });
    const coefficients = onOwnScale(
      mixture.coefficients,
      covariance && submatrix(covariance, indexes(terms.length)),
      design,
    );
    const [probabilities, posteriors] = [
      predictFromComposite(everyone, mixture, combined),
      posteriorOf(everyone, mixture) as Float64Array,
    ];
    return {
      auc,
      classes,
      ...(size > 1 && { correlations }),
      coefficients: coefficients.map(({ estimate, se }, j) => ({
        term: terms[j].name,
        ...ratioRow(estimate, se, given.level),
      })),
      predictions: Array.from(kept, (i, place) => ({
        subject: String(sample.ids[i]),
        set: sample.train?.[i] === 0 ? "test" : "train",
        composite: sum(classes.map(({ weight }, k) => weight * markers[k].values[place])),
        probability: probabilities[place],
        posterior: posteriors[place],
        predicted: Number(probabilities[place] > given.cutoff),
      })),
      curve: each.flatMap(({ marker, composite }) =>
        SPECIFICITIES.map((specificity) => ({
          marker,
          specificity,
          sensitivity: sensitivityAt(composite, specificity),
        })),
      ),
      ...(basis && {
        ...basis.tables,
        typical: [1, 0].flatMap((d) =>
          basis.rebuild(classes.map((row) => (d ? row.mean1 : row.mean0))).map((row) => ({ class: d, ...row })),
        ),
      }),
      fit: [
        {
          ...split.fit,
          logLik: logLik - train.length * sum(scores.scale.map(Math.log)),
          prevalence: mean(posterior),
          iterations,
          maxima,
        },
      ],
    };
  },

  present,
  choices,
});

/** Columns on the scale of the training subjects, among whom they must be independent. */
function standardized(
  count: number,
  names: readonly string[],
  element: (i: number, j: number) => number,
  train: Int32Array,
  isCentred: (j: number) => boolean,
) {
  const { centre: means, scale } = standardize(
    tabulateMatrix(train.length, names.length, (i, j) => element(train[i], j)),
  );
  const centre = tabulate(names.length, (j) => (isCentred(j) ? means[j] : 0));
  const x = tabulateMatrix(count, names.length, (i, j) => (element(i, j) - centre[j]) / scale[j]);
  const dependent = cholesky(crossProduct(gatherRows(x, train)), 1e-12).pivots.indexOf(0);
  if (dependent >= 0)
    throw new AnalysisError(`In training, ${names[dependent]} is constant or follows from those before it. Remove it.`);
  return { x, centre, scale };
}

async function search(data: Observed, variables: readonly Float64Array[], starts: number, context: Context) {
  const splits = splitsOf(variables);
  const fits = await context.repeat(trySplit, { data, splits }, splits.length + starts);
  const found = bestOf(
    data,
    fits.filter((fit) => fit !== undefined),
  );
  if (!found)
    throw new AnalysisError(
      "From every start a class collapsed onto a few subjects or tied values, so two classes cannot be fitted. Use fewer scores, or more `starts`.",
    );
  const { best, heights } = found;
  if (!best.converged) context.warn("EM did not converge in 10,000 rounds, so the estimates are not final.");
  if (heights[0] - heights[1] < 2)
    context.warn("Another maximum lies within 2 of the best log-likelihood, so the classes are not well determined.");
  if (evidenceOfTwo(data, best.logLik) < 0)
    context.warn(
      "One normal class has a better BIC than two: these data show no hidden classes, and the AUCs mean little.",
    );
  return { best, maxima: heights.length };
}

/** The fit with the class whose posterior rises with the anchor as the diseased. */
function labelled(fit: Climb, anchor: Float64Array, context: Context): Climb {
  const known = indexesWhere(anchor.length, (i) => Number.isFinite(anchor[i]));
  const [a, b] = [anchor, fit.posterior].map((values) => {
    const own = gather(values, known).map((value) => value - values[known[0]]);
    const centre = mean(own);
    return own.map((value) => value - centre);
  });
  const correlation = dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
  if (Number.isNaN(correlation))
    throw new AnalysisError(
      "The anchor does not vary in training, so it cannot say which class is diseased. Name another.",
    );
  if (Math.abs(correlation) * Math.sqrt(known.length) < 2)
    context.warn("The anchor hardly differs between the classes, so their labels may be swapped.");
  return correlation < 0 ? swapped(fit) : fit;
}

function sensitivityAt({ laws: [healthy, diseased] }: Composite, specificity: number): number {
  if (healthy.sd === 0) return 1 - specificity;
  return normalCdf((diseased.mean - healthy.mean - healthy.sd * normalQuantile(specificity)) / diseased.sd);
}
