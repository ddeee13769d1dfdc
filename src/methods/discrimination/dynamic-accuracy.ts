import { formatCount, formatGiven } from "../../document/numbers.js";
import type { CensoringModel } from "../../engine/accuracy/censoring-models.js";
import {
  estimatesOf,
  type LandmarkAccuracy,
  type LandmarkSet,
  landmarkAccuracy,
  resampleLandmarks,
} from "../../engine/discrimination/landmarks.js";
import { sortFollowUp } from "../../engine/survival/censoring-weights.js";
import { subsetOf } from "../../engine/survival/outcome.js";
import { AnalysisError } from "../../faults/errors.js";
import { listOf, quote } from "../../faults/suggest.js";
import { countAtMost, maximum } from "../../math/arrays.js";
import { gatherRows, tabulateMatrix } from "../../math/matrix.js";
import { denseRanks } from "../../math/ranks.js";
import { significant } from "../../math/rounding.js";
import { type Context, defineMethod } from "../define.js";
import { warnOfFixedEnd, warnOfWeight } from "../shared/accuracy/censoring.js";
import { isConstant, UNIT, warnOfInterval } from "../shared/accuracy/comparisons.js";
import { type Marker, warnOfOptimism } from "../shared/markers.js";
import { formatTime } from "../shared/times.js";
import { dynamicChoices, presentDynamic } from "./dynamic-report.js";
import { type DynamicView, inputs, NULL_MARKER, type Options, options, tables } from "./dynamic-shape.js";
import { attachReplicates, checkWeighting, FEW, usesInfluence } from "./horizons.js";
import { checkPredictor, predictorOf } from "./predictions.js";
import { bandedSeries, compareSeries } from "./series.js";
import { latestRow } from "./visits.js";

type Inputs = DynamicView["inputs"];

export default defineMethod({
  title: "Dynamic predictive accuracy",
  summary: "How good are predictions of risk that are updated during follow-up, and which of two is better?",
  options,
  tables,
  inputs,

  check({ data, markers }, options, rows) {
    const { landmarks, horizon, measures } = options;
    checkWeighting(options, maximum(landmarks) + horizon, rows);
    for (const marker of markers) {
      const { name, key, values, sign } = marker;
      if (name === NULL_MARKER) rows.fault(key, `The name ${quote(name)} is taken. Copy the column with \`derive\`.`);
      checkPredictor(marker, data, landmarks, rows);
      if (!values || measures.every((measure) => measure === "auc")) continue;
      const cure = "For a marker that is not a risk, say `measures: [auc]`.";
      if (sign < 0)
        rows.fault(key, `The Brier score needs risks, so ${quote(name)} cannot have \`direction: lower\`. ${cure}`);
      else {
        const message = `The Brier score needs risks between 0 and 1. ${cure} These values of ${quote(name)} lie outside:`;
        rows.refuse(key, [name], (i) => values[i] < 0 || values[i] > 1, message);
      }
    }
  },

  async run(inputs, options, context) {
    const { data, markers } = inputs;
    const { landmarks, measures } = options;
    const subjectCount = data.followUp.time.length;
    const all = { subjectCount, measures, sets: landmarkSets(inputs, options, context) };
    const results = all.sets.map((set) => landmarkAccuracy(all, set, { influence: usesInfluence(options) }));
    const largestWeight = maximum(results.map(({ weights = [] }) => maximum(weights)));
    if (results.some(({ weights }) => weights?.some((weight) => !Number.isFinite(weight)))) {
      throw new AnalysisError("The Cox model of censoring did not converge. Give it fewer `covariates`.");
    }
    warnOfOptimism(context, markers);
    warnOfCounts(context, results, inputs, options);
    warnOfWeight(context, largestWeight);
    if (!usesInfluence(options)) {
      attachReplicates(context, estimatesOf(results), await context.repeat(resampleLandmarks, all, options.resamples));
    }
    return {
      counts: results.map(({ counts, incidence }, k) => ({
        landmark: landmarks[k],
        atRisk: all.sets[k].subjects.length,
        ...counts,
        incidence,
      })),
      ...accuracyTables(results, markers, options, context),
      fit: [{ n: subjectCount, rows: data.visit.length, largestWeight }],
    };
  },

  present: presentDynamic,
  choices: dynamicChoices,
});

function landmarkSets({ data, markers, covariates }: Inputs, options: Options, context: Context): LandmarkSet[] {
  const sorted = sortFollowUp(data.followUp);
  const predictors = markers.map((marker) => predictorOf(marker, data, context));
  warnOfFixedEnd(context, sorted, options);
  return options.landmarks.map((landmark, k) => {
    context.progress(k / options.landmarks.length);
    const where = ` at the landmark ${formatGiven(landmark)}`;
    const end = significant(landmark + options.horizon, 14);
    const atRisk = sorted.rows.subarray(countAtMost(sorted.time, landmark));
    const subjects = atRisk.filter((subject) => latestRow(data, subject, landmark) >= 0);
    if (subjects.length < atRisk.length) {
      context.warn(
        `Left out${where}: ${formatCount(atRisk.length - subjects.length, "subject")} at risk with no complete row by then.`,
      );
    }
    const rows = subjects.map((subject) => latestRow(data, subject, landmark));
    const predictions = markers.map((marker, m) => {
      const values = predictors[m]({ landmark, end, subjects, rows });
      if (values.some(Number.isNaN)) {
        context.warn(
          `The model ${marker.name} gives no prediction${where}: the window ends after the follow-up that it was fitted on.`,
        );
        return { values };
      }
      if (!options.measures.includes("auc") || values.length === 0) return { values };
      const ranks = denseRanks(values);
      return isConstant(context, marker, ranks, where) ? { values } : { values, ranks };
    });
    const { model, until = Infinity } = options.censoring;
    const known = predictions.filter(({ values }) => !values.some(Number.isNaN));
    const design = () =>
      covariates
        ? gatherRows(covariates.x, rows)
        : tabulateMatrix(rows.length, known.length, (i, m) => known[m].values[i]);
    const censoring: CensoringModel = model === "km" ? { model } : { model, until, x: design() };
    return { subjects, outcome: subsetOf(data.followUp, subjects), end, markers: predictions, censoring };
  });
}

function warnOfCounts(
  context: Context,
  results: LandmarkAccuracy[],
  { data }: Inputs,
  { landmarks, horizon }: Options,
): void {
  const warnAt = (test: (counts: LandmarkAccuracy["counts"]) => boolean, message: string) => {
    const found = landmarks.filter((_, k) => test(results[k].counts)).map(formatGiven);
    if (found.length > 0) context.warn(`At the landmark${found.length > 1 ? "s" : ""} ${listOf(found)}, ${message}`);
  };
  const last = maximum(data.followUp.time);
  const cure =
    last > horizon ? `a usable landmark lies before ${formatGiven(last - horizon)}` : "choose a shorter `horizon`";
  warnAt(
    ({ eventFree }) => eventFree === 0,
    `nobody with a prediction is followed beyond the window, so nothing is estimated. Follow-up ends at ${formatTime(last, data.outcome)}: ${cure}.`,
  );
  warnAt(
    ({ cases, eventFree }) => cases === 0 && eventFree > 0,
    "the window holds no case, so the AUC and R² are not defined.",
  );
  warnAt(
    ({ cases, eventFree, competing }) => cases > 0 && eventFree > 0 && Math.min(cases, eventFree + competing) < FEW,
    `there are fewer than ${FEW} cases or controls, so the intervals are unreliable.`,
  );
}

function accuracyTables(results: LandmarkAccuracy[], markers: Marker[], options: Options, context: Context) {
  const each = options.measures.map((measure, j) => {
    const inference = { ...options, context, measure };
    const series = markers.map((_, m) => results.map(({ accuracy }) => accuracy[j][m]));
    const named = markers.map(({ name }, m) => ({ marker: name, estimates: series[m] }));
    if (measure === "brier") named.push({ marker: NULL_MARKER, estimates: results.map(({ reference }) => reference) });
    const placed = <Row>(rows: Row[]) => rows.map((row, k) => ({ ...row, measure, landmark: options.landmarks[k] }));
    const banded = named.map(({ marker, estimates }, m) => {
      const { rows, critical } = bandedSeries(marker, estimates, inference, measure === "r2" ? undefined : UNIT);
      if (measure === "auc") for (const row of rows) warnOfInterval(context, markers[m], row);
      return { rows: placed(rows).map((row) => ({ ...row, marker })), band: { marker, measure, critical } };
    });
    const compared = compareSeries(markers, series, inference);
    return {
      accuracy: banded.flatMap(({ rows }) => rows),
      bands: banded.map(({ band }) => band),
      contrasts: compared.flatMap(({ contrasts }) => placed(contrasts)),
      tests: compared.flatMap(({ tests }) => tests.map((row) => ({ ...row, measure }))),
    };
  });
  return {
    accuracy: each.flatMap(({ accuracy }) => accuracy),
    bands: each.flatMap(({ bands }) => bands),
    ...(markers.length > 1 && {
      contrasts: each.flatMap(({ contrasts }) => contrasts),
      tests: each.flatMap(({ tests }) => tests),
    }),
  };
}
