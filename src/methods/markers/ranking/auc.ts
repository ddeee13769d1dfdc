import { z } from "zod";
import { binary } from "../../../data/inputs/columns.js";
import { formatCount, formatFixed, formatP } from "../../../document/numbers.js";
import { binaryRoc, delong } from "../../../engine/accuracy/binary.js";
import { difference, type Estimated, standardError } from "../../../engine/accuracy/estimated.js";
import { broadSenseAgreement, resampleAreas } from "../../../engine/markers/ordering.js";
import { logit } from "../../../engine/regression/logistic.js";
import { replicatesOf } from "../../../engine/resampling/bootstrap.js";
import { gather, pairsOf, tabulate } from "../../../math/arrays.js";
import { denseRanks } from "../../../math/ranks.js";
import { mean } from "../../../math/summary.js";
import { defineMethod } from "../../define.js";
import {
  accuracyForest,
  formatAccuracy,
  labelOf,
  outcomeWords,
  rocFigure,
  rocPanel,
  withLevel,
} from "../../shared/accuracy/blocks.js";
import { countCases } from "../../shared/accuracy/cases.js";
import { curveRows, curveShape } from "../../shared/accuracy/thresholds.js";
import { inSentence, plainTable } from "../../shared/blocks.js";
import { warnOfSkipped } from "../../shared/bootstrap.js";
import { scoresOf } from "../../shared/markers.js";
import { caseCode, resamples, response } from "../../shared/options.js";
import { waldRow } from "../../shared/wald.js";
import { intervalColumns, known, text } from "../../tables.js";
import { logitInterval } from "../common.js";
import {
  checkFeatures,
  cluster,
  columnsInput,
  featureTables,
  markerKeys,
  markerList,
} from "../curves/feature-shape.js";
import { featureChoices, measureMarkers } from "../curves/measure.js";
import { subjectsInput } from "../curves/subjects.js";
import { clustersAmong, clustersInput, unitWords } from "./clusters.js";
import { differenceColumns } from "./grades-shape.js";

const options = z.strictObject({
  response,
  case: caseCode,
  ...markerKeys,
  variance: z
    .enum(["delong", "jackknife", "bootstrap"])
    .optional()
    .describe(
      "By default `delong`, or with a `cluster` `jackknife`. The bootstrap draws cases and controls apart, or whole clusters.",
    ),
  resamples: resamples(1000, 2).describe("For the bootstrap."),
  cluster,
});

const varianceOf = (given: z.output<typeof options>) =>
  given.variance ?? (given.cluster === undefined ? "delong" : "jackknife");

export default defineMethod({
  title: "AUC of features",
  summary: "Does a feature of a curve separate cases from controls?",
  options,
  tables: {
    auc: {
      about: "Each marker's AUC, with an interval from the logit scale.",
      keys: { marker: text },
      values: intervalColumns,
    },
    comparisons: {
      about: "The second marker less the first: the `difference` in AUC, and its test on the logit scale.",
      keys: { first: text, second: text },
      values: differenceColumns,
    },
    curve: curveShape,
    ...featureTables,
    fit: { about: "The numbers of subjects, cases and controls.", keys: {}, values: { cases: known, controls: known } },
  },

  inputs: (given) => ({
    sample: subjectsInput(given, {
      response: binary(given),
      columns: columnsInput(given),
      clusters: clustersInput(given.cluster),
    }),
  }),
  check({ sample }, given, rows) {
    checkFeatures(sample.columns, given, rows);
    if (given.variance === "delong" && sample.clusters)
      rows.fault(
        "variance",
        "DeLong's variance takes subjects as independent. With `cluster`, use `jackknife` or `bootstrap`.",
      );
  },

  async run({ sample }, given, context) {
    const { kept, fit, markers, tables } = measureMarkers(sample, given, context);
    const isCase = gather(sample.response.isCase, kept);
    const counts = countCases({ ...sample.response, isCase }, context);
    const clusters = clustersAmong(sample.clusters, kept, context);
    const scores = markers.map((marker) => scoresOf(marker, context));
    const curves = scores.map((score) => binaryRoc(score, isCase));
    const variance = varianceOf(given);
    const ranks = variance === "delong" ? [] : scores.map(denseRanks);
    const canDraw = variance === "bootstrap" && Math.min(counts.cases, counts.controls, clusters?.count ?? 2) > 1;
    const draws = canDraw
      ? await context.repeat(resampleAreas, { ranks, isCase, clusters }, given.resamples)
      : undefined;

    const each = curves.map((curve, k): { marker: string; area: Estimated; linked: Estimated } => {
      const marker = markers[k].name;
      const estimate = curve.auc;
      const both = (area: Partial<Estimated>, linked: Partial<Estimated>) => ({
        marker,
        area: { estimate, ...area },
        linked: { estimate: logit(estimate), ...linked },
      });
      if (variance === "delong") {
        const { errors } = delong(curve);
        return both({ errors }, { errors: tabulate(errors.length, (i) => errors[i] / (estimate * (1 - estimate))) });
      }
      if (variance === "bootstrap") {
        const replicates = draws && replicatesOf(draws, k);
        return both({ replicates }, { replicates: replicates?.map(logit) });
      }
      const { without } = broadSenseAgreement(ranks[k], { index: Int32Array.from(isCase), count: 2 }, clusters);
      const areas = without.map((agreement) => (agreement + 1) / 2);
      return both({ errors: jackknifeTerms(areas) }, { errors: jackknifeTerms(areas.map(logit)) });
    });
    const auc = each.map(({ marker, area }) => ({
      marker,
      ...logitInterval(area.estimate, standardError(area), given.level),
    }));
    for (const [k, { marker, estimate, se }] of auc.entries()) {
      if (estimate === 0 || estimate === 1)
        context.warn(`${marker} separates the groups perfectly, so it has no limits or tests.`);
      if (curves[k].distinct.length === 1)
        context.warn(`${marker} is the same for everyone, so its AUC is 0.5 without error.`);
      if (Number.isNaN(se) && clusters)
        context.warn("One cluster holds all the cases or all the controls, so there are no standard errors.");
    }
    const comparisons = pairsOf(each).map(([a, b]) => {
      const contrast = difference(b.linked, a.linked);
      const test = waldRow(contrast.estimate, standardError(contrast), given.level);
      if (Number.isNaN(test.p))
        context.warn(
          `${a.marker} and ${b.marker} cannot be tested: they rank alike, or one separates the groups, or all but so.`,
        );
      return { first: a.marker, second: b.marker, difference: b.area.estimate - a.area.estimate, ...test };
    });
    const resampled = each
      .filter(({ linked }) => Number.isFinite(linked.estimate))
      .map((one) => (each.length > 1 ? one.linked : one.area));
    warnOfSkipped(
      context,
      resampled.flatMap(({ replicates }) => (replicates ? [replicates] : [])),
      "an AUC was 0, 1 or not defined",
    );
    return {
      auc,
      ...(comparisons.length > 0 && { comparisons }),
      curve: markers.flatMap((marker, k) => curveRows(marker, curves[k], { marker: marker.name }, context)),
      ...tables,
      fit: [{ ...fit, ...counts }],
    };
  },

  present({ tables, inputs: { sample }, options: given }) {
    const markers = markerList(sample.columns, given);
    const outcome = outcomeWords(sample.response);
    const heading = withLevel("AUC", given.level);
    const comparisons = tables.comparisons.map((row) => [
      `${labelOf(markers, row.second)} − ${labelOf(markers, row.first)}`,
      formatFixed(row.difference, 3),
      formatP(row.p),
    ]);
    const footnotes = ["The tests are on the logit scale, and are not adjusted for their number."];
    const curves = markers.map(({ name }) => ({ curve: tables.curve.filter(({ marker }) => marker === name) }));
    return [
      plainTable(
        `Area under the ROC curve for ${outcome}`,
        ["Marker", heading, "Standard error"],
        tables.auc.map((row, k) => [markers[k].label, formatAccuracy(row), formatFixed(row.se, 3)]),
      ),
      ...(comparisons.length > 0
        ? [plainTable("Differences in AUC", ["Comparison", "Difference", "p"], comparisons, { footnotes })]
        : []),
      rocFigure(`ROC curves for ${outcome}`, rocPanel(curves, { legend: markers.map(({ label }) => label) })),
      ...accuracyForest(
        { name: "forest", caption: `AUC of each marker for ${outcome}` },
        tables.auc.map((row, k) => ({ ...row, label: markers[k].label })),
        { axis: "AUC", reference: 0.5, level: given.level },
      ),
    ];
  },

  choices: ({ inputs: { sample }, options: given }) => [
    `A case is a subject in whom ${inSentence(sample.response.label)} is ${sample.response.caseLabel}.`,
    ...featureChoices(sample, given),
    {
      delong: "Standard errors are DeLong's.",
      jackknife: `The jackknife leaves out one ${unitWords(sample.clusters)} at a time.`,
      bootstrap: `Standard errors come from ${formatCount(given.resamples, "bootstrap resample")}, drawn by ${unitWords(sample.clusters)}.`,
    }[varianceOf(given)],
  ],
});

/** Terms whose squares, and products, sum to the jackknife's covariance. */
function jackknifeTerms(without: Float64Array): Float64Array {
  const centre = mean(without);
  return without.map((value) => (value - centre) * Math.sqrt(1 - 1 / without.length));
}
