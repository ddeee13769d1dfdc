import {
  bestComposite,
  type Composite,
  parameterCovariance,
  posteriorOf,
  predictFromComposite,
} from "../../../engine/markers/latent/accuracy.js";
import { Em } from "../../../engine/markers/latent/em.js";
import { onOwnScale } from "../../../engine/markers/scaling.js";
import { AnalysisError } from "../../../faults/errors.js";
import { gather, indexes, pairsOf, sum } from "../../../math/arrays.js";
import { normalCdf, normalQuantile } from "../../../math/distributions.js";
import { column, gatherRows, multiplyVector, quadraticForm, submatrix } from "../../../math/matrix.js";
import { mean } from "../../../math/summary.js";
import { defineMethod } from "../../define.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import { ratioRow } from "../../shared/wald.js";
import { logitInterval } from "../common.js";
import { checkBasis, fitBasis, splitSample } from "../curves/basis.js";
import { fitClasses, levelIndicators, standardized } from "./fit.js";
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
    const { layout, x } = sample.design;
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
    const starts = { levels: levelIndicators(sample.design, trained), anchor, starts: given.starts };
    const { mixture, posterior, logLik, iterations, maxima } = await fitClasses(data, starts, context);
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
      posteriorOf(new Em(everyone), mixture),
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

function sensitivityAt({ laws: [healthy, diseased] }: Composite, specificity: number): number {
  if (healthy.sd === 0) return 1 - specificity;
  return normalCdf((diseased.mean - healthy.mean - healthy.sd * normalQuantile(specificity)) / diseased.sd);
}
