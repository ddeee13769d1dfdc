import { z } from "zod";
import { singleEvent } from "../../data/inputs/outcome.js";
import { formatCount, formatFixed, formatNumber } from "../../document/numbers.js";
import { contrastVariance, covarianceOf, NEGLIGIBLE_VARIANCE } from "../../engine/accuracy/estimated.js";
import { comparablePairs, headWeights } from "../../engine/accuracy/pairs.js";
import {
  type Concordance,
  type ConcordanceData,
  concordances,
  resampleConcordance,
  unbiasedCovariance,
  withInfluence,
  withJackknife,
} from "../../engine/discrimination/concordance.js";
import { replicateCovariance, replicatesOf } from "../../engine/resampling/bootstrap.js";
import { sortFollowUp } from "../../engine/survival/censoring-weights.js";
import { EVENT } from "../../engine/survival/outcome.js";
import { countOf, gather, maximum } from "../../math/arrays.js";
import { diagonal, type Matrix } from "../../math/matrix.js";
import { denseRanks } from "../../math/ranks.js";
import { type Context, defineMethod } from "../define.js";
import { accuracyForest, contrastLabel, contrastTables, formatAccuracy, withLevel } from "../shared/accuracy/blocks.js";
import { warnOfWeight } from "../shared/accuracy/censoring.js";
import {
  compareMarkers,
  contrastsShape,
  equalityShape,
  isConstant,
  markerPairs,
} from "../shared/accuracy/comparisons.js";
import { inSentence, plainTable } from "../shared/blocks.js";
import { warnOfSkipped } from "../shared/bootstrap.js";
import { outcomeChoices } from "../shared/follow-up.js";
import { markerChoices, markers, markersInput, scoresOf, warnOfOptimism } from "../shared/markers.js";
import { cause, resamples } from "../shared/options.js";
import { formatTime } from "../shared/times.js";
import { intervalColumns, known, number, text } from "../tables.js";

const options = z.strictObject({
  markers,
  cause: cause.optional().describe("The status code of the event of interest. Other causes then count as censored."),
  estimator: z
    .enum(["harrell", "uno"])
    .default("harrell")
    .describe("Harrell's C, or Uno's, which weights the pairs so as not to depend on the censoring."),
  variance: z
    .enum(["unbiased", "jackknife", "influence", "bootstrap"])
    .optional()
    .describe("By default `unbiased` (Kang's) for Harrell's C. Uno's has `influence`, its default, and `bootstrap`."),
  resamples: resamples(500, 0).describe("How many resamples the bootstrap draws."),
  horizon: z.number().nonnegative().optional().describe("Only events by this time head a pair. Uno's C needs it."),
});

type Options = z.output<typeof options>;

const varianceOf = ({ variance, estimator }: Options) => variance ?? (estimator === "uno" ? "influence" : "unbiased");

/** Below this many subjects, the test with the unbiased variance rejects a little too often. */
const SMALL = 100;

export default defineMethod({
  title: "Concordance",
  summary: "How often does a marker give the earlier failure more risk, and do markers differ?",
  options,
  tables: {
    concordance: {
      about:
        "Each marker's C, Somers' D = 2C − 1, and the unweighted numbers of comparable pairs that it orders rightly, wrongly or not at all.",
      keys: { marker: text },
      values: { ...intervalColumns, somers: number, concordant: known, discordant: known, tied: known },
    },
    contrasts: contrastsShape,
    tests: equalityShape,
    fit: {
      about: "The events, the comparable pairs, and the `variance` that was used.",
      keys: {},
      values: { events: known, pairs: known, variance: text },
    },
  },

  inputs: (options) => ({ outcome: singleEvent(options), markers: markersInput(options.markers) }),

  check(_, { estimator, horizon, variance }, rows) {
    if (estimator !== "uno") return;
    if (horizon === undefined)
      rows.fault("estimator", "Uno's C needs a `horizon`: a time at which enough are still followed.");
    if (variance === "unbiased" || variance === "jackknife") {
      rows.fault("variance", `The ${variance} variance is for Harrell's C. With Uno's, say influence or bootstrap.`);
    }
  },

  async run({ outcome, markers }, options, context) {
    const { estimator, horizon, level } = options;
    const sorted = sortFollowUp(outcome);
    const ranks = markers.map((marker) => denseRanks(gather(scoresOf(marker, context), sorted.rows)));
    const data = { pairs: comparablePairs(sorted, horizon), ranks, estimator };
    const fits = concordances(data);
    const pairs = fits[0].counts.comparable;
    const last = maximum(outcome.time);
    const isBeyond = estimator === "uno" && (horizon ?? 0) > last;
    warnOfOptimism(context, markers);
    if (pairs === 0)
      context.warn("No pair is comparable, so C cannot be estimated: nobody outlasts an event that counts.");
    if (isBeyond) {
      context.warn(
        `The horizon is past the end of follow-up, so Uno's C cannot be estimated. The last usable horizon is ${formatTime(last, outcome)}.`,
      );
    } else if (estimator === "uno") warnOfWeight(context, Math.sqrt(maximum(headWeights(data.pairs, estimator))));
    const estimates = fits.map(({ estimate }, k) =>
      isConstant(context, markers[k], ranks[k]) || isBeyond ? Number.NaN : estimate,
    );
    const { covariance, variance } = await covarianceBy(options, data, fits, context);
    if (variance === "unbiased" && pairs > 0 && markers.length > 1 && outcome.time.length < SMALL) {
      context.warn(
        `With fewer than ${SMALL} subjects the tests are a little liberal. \`variance: jackknife\` errs on the other side.`,
      );
    }
    const { rows, ...compared } = compareMarkers(markers, { estimates, covariance }, level, context);
    return {
      concordance: rows.map((row, k) => {
        const { signed, tied } = fits[k].counts;
        const [concordant, discordant] = [(pairs - tied + signed) / 2, (pairs - tied - signed) / 2];
        return { ...row, somers: 2 * row.estimate - 1, concordant, discordant, tied };
      }),
      ...compared,
      fit: [{ events: countOf(outcome.status, EVENT), pairs, variance }],
    };
  },

  present({ tables, inputs: { markers, outcome }, options: { estimator, horizon, level } }) {
    const measure = estimator === "uno" ? "Uno's C" : "Harrell's C";
    const caption = `${measure} for ${inSentence(outcome.eventLabel)}${horizon === undefined ? "" : ` by ${formatTime(horizon, outcome)}`}`;
    const estimates = tables.concordance.map((row, k) => ({ ...row, label: markers[k].label }));
    const differences = tables.contrasts.map((row) => ({ ...row, label: contrastLabel(markers, row) }));
    return [
      plainTable(
        caption,
        ["Marker", withLevel("C", level), "Standard error", "Concordant", "Discordant", "Tied"],
        estimates.map((row) => [
          row.label,
          formatAccuracy(row),
          formatNumber(row.se, 2),
          ...[row.concordant, row.discordant, row.tied].map((count) => formatFixed(count, 0)),
        ]),
        { footnotes: [`The last three columns divide the ${formatCount(tables.fit[0].pairs, "comparable pair")}.`] },
      ),
      ...contrastTables(tables, markers, measure, level),
      ...accuracyForest({ name: "concordance", caption }, estimates, { axis: "C", reference: 0.5, level }),
      ...accuracyForest({ name: "differences", caption: `Differences in ${measure}` }, differences, {
        axis: "Difference",
        reference: 0,
        level,
      }),
    ];
  },

  choices: ({ tables, inputs: { outcome, markers }, options }) => [
    ...outcomeChoices(outcome),
    ...markerChoices(markers),
    options.estimator === "uno"
      ? "C is Uno's, with weights from the Kaplan-Meier curve of censoring."
      : "C is Harrell's, which depends on how the study was censored.",
    {
      unbiased: "Variances come from the unbiased covariances of the U-statistics (Kang's method).",
      jackknife: "Variances are the jackknife's.",
      influence: "Variances are sums of squared influence values, any weights being held fixed.",
    }[tables.fit[0].variance] ?? `Variances come from ${formatCount(options.resamples, "bootstrap resample")}.`,
  ],
});

async function covarianceBy(options: Options, data: ConcordanceData, fits: Concordance[], context: Context) {
  const variance = varianceOf(options);
  const influence = () => covarianceOf(fits.map(withInfluence));
  if (variance === "influence" || fits[0].counts.comparable === 0) return { variance, covariance: influence() };
  if (variance === "bootstrap") {
    const drawn = await context.repeat(resampleConcordance, data, options.resamples);
    const replicates = fits.map((_, k) => replicatesOf(drawn, k));
    warnOfSkipped(context, replicates, "they had no comparable pair");
    return { variance, covariance: replicateCovariance(replicates) };
  }
  if (variance === "unbiased") {
    const covariance = unbiasedCovariance(data, fits);
    // A variance that is 0 by any method, as for two markers with one ranking, is no failure of this one.
    const plain = variancesIn(influence());
    const isSound = (value: number, k: number) => value > 0 || (value === 0 && plain[k] < NEGLIGIBLE_VARIANCE);
    if (variancesIn(covariance).every(isSound)) return { variance, covariance };
    context.warn("The unbiased variance is not positive in so few data, so the jackknife's is used.");
  }
  const covariance = covarianceOf(fits.map(withJackknife));
  if (covariance.values.some(Number.isNaN)) {
    context.warn("One subject is in every comparable pair, so the jackknife gives no standard errors.");
  }
  return { variance: "jackknife", covariance };
}

/** Of each marker, and of each difference. */
function variancesIn(covariance: Matrix): number[] {
  return [...diagonal(covariance), ...markerPairs(covariance.rows).map(([a, b]) => contrastVariance(covariance, a, b))];
}
