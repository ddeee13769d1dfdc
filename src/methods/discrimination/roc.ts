import { z } from "zod";
import { binary } from "../../data/inputs/columns.js";
import { formatFixed, formatGiven, formatNumber, formatPercent } from "../../document/numbers.js";
import type { RocCurve } from "../../engine/accuracy/auc.js";
import { binaryRoc, delong, wilson, youdenPoint } from "../../engine/accuracy/binary.js";
import { covarianceOf, UNKNOWN } from "../../engine/accuracy/estimated.js";
import { countAtMost } from "../../math/arrays.js";
import { criticalValue } from "../../math/distributions.js";
import { defineMethod } from "../define.js";
import {
  byThreshold,
  contrastTables,
  formatAccuracy,
  formatShare,
  outcomeWords,
  POINT_HEADINGS,
  pointsFootnote,
  rocFigure,
  rocPanel,
  withLevel,
} from "../shared/accuracy/blocks.js";
import { countCases } from "../shared/accuracy/cases.js";
import { compareMarkers, contrastsShape, equalityShape, isConstant } from "../shared/accuracy/comparisons.js";
import {
  checkThresholds,
  curvePoint,
  curveRows,
  curveShape,
  positiveWhen,
  thresholds,
  thresholdsOf,
  warnOfOneSide,
} from "../shared/accuracy/thresholds.js";
import { inSentence, plainTable } from "../shared/blocks.js";
import { markerChoices, markers, markersInput, scoresOf, warnOfOptimism } from "../shared/markers.js";
import { caseCode, response } from "../shared/options.js";
import { intervalColumns, known, number, text } from "../tables.js";

export default defineMethod({
  title: "ROC analysis",
  summary: "How well do markers rank cases above controls, and do they differ?",
  options: z.strictObject({ response, case: caseCode, markers, thresholds }),
  tables: {
    auc: {
      about: "The area under each marker's ROC curve, with DeLong's error.",
      keys: { marker: text },
      values: intervalColumns,
    },
    contrasts: contrastsShape,
    tests: equalityShape,
    points: {
      about: "The `sensitivity`, `specificity`, `ppv` and `npv` at each of `thresholds`, with Wilson's interval.",
      keys: { marker: text, threshold: known, measure: text },
      values: { estimate: number, lower: number, upper: number },
    },
    best: {
      about: "The observed value that maximises Youden's index; of equals, the most sensitive.",
      keys: { marker: text },
      values: { threshold: number, sensitivity: number, specificity: number, youden: number },
    },
    curve: curveShape,
    fit: { about: "The numbers of cases and controls.", keys: {}, values: { cases: known, controls: known } },
  },

  inputs: (options) => ({ response: binary(options), markers: markersInput(options.markers) }),
  check: ({ markers }, options, rows) => checkThresholds(options.thresholds, markers, rows),

  run({ response, markers }, { level, thresholds }, context) {
    const fit = countCases(response, context);
    warnOfOptimism(context, markers);
    const each = markers.map((marker) => {
      const curve = binaryRoc(scoresOf(marker, context), response.isCase);
      const best = { marker: marker.name, ...curvePoint(marker, curve, youdenPoint(curve)) };
      return {
        auc: isConstant(context, marker, curve) ? UNKNOWN : delong(curve),
        best: { ...best, youden: best.sensitivity + best.specificity - 1 },
        curve: curveRows(marker, curve, { marker: marker.name }, context),
        points: thresholdsOf(thresholds, marker).flatMap((threshold) => {
          const measures = pointRows(curve, countAtMost(curve.distinct, marker.sign * threshold), level);
          if (measures.some(({ estimate }) => Number.isNaN(estimate))) warnOfOneSide(context, marker, threshold);
          return measures.map((row) => ({ marker: marker.name, threshold, ...row }));
        }),
      };
    });
    const areas = each.map(({ auc }) => auc);
    const estimated = { estimates: areas.map(({ estimate }) => estimate), covariance: covarianceOf(areas) };
    const { rows: auc, ...compared } = compareMarkers(markers, estimated, level, context);
    const points = each.flatMap((one) => one.points);
    return {
      auc,
      ...compared,
      ...(points.length > 0 && { points }),
      best: each.map(({ best }) => best),
      curve: each.flatMap(({ curve }) => curve),
      fit: [fit],
    };
  },

  present({ tables, inputs: { markers, response }, options: { level } }) {
    const own = <Row extends { marker: string }>(rows: Row[], k: number) =>
      rows.filter((row) => row.marker === markers[k].name);
    const points = markers.flatMap((marker, k) =>
      byThreshold(own(tables.points, k)).map((rows) => [
        positiveWhen(marker, rows[0].threshold),
        ...rows.map(formatShare),
      ]),
    );
    const panel = rocPanel(
      markers.map((_, k) => ({ curve: own(tables.curve, k), points: byThreshold(own(tables.points, k)) })),
      { legend: markers.map(({ label }, k) => `${label}: AUC ${formatAccuracy(tables.auc[k])}`) },
    );
    const marked = points.length > 0 ? ", with the chosen thresholds and their intervals" : "";
    return [
      plainTable(
        `Area under the ROC curve for ${outcomeWords(response)}`,
        ["Marker", withLevel("AUC", level), "Best threshold", "Sensitivity (%)", "Specificity (%)", "Youden"],
        tables.best.map(({ threshold, sensitivity, specificity, youden }, k) => [
          markers[k].label,
          formatAccuracy(tables.auc[k]),
          `${markers[k].sign > 0 ? ">" : "<"} ${markers[k].model ? formatNumber(threshold) : formatGiven(threshold)}`,
          formatPercent(sensitivity),
          formatPercent(specificity),
          formatFixed(youden, 2),
        ]),
        { footnotes: ["The best threshold maximises Youden's index in these data, so it will do worse in new ones."] },
      ),
      ...contrastTables(tables, markers, "AUC", level),
      ...(points.length > 0
        ? [
            plainTable("Accuracy at the chosen thresholds", ["Positive if", ...POINT_HEADINGS], points, {
              footnotes: [pointsFootnote(level)],
            }),
          ]
        : []),
      rocFigure(`ROC curves for ${outcomeWords(response)}${marked}`, panel),
    ];
  },

  choices: ({ inputs: { response, markers } }) => [
    `A case is a row in which ${inSentence(response.label)} is ${response.caseLabel}.`,
    ...markerChoices(markers),
    "Standard errors are DeLong's, and intervals are cut to lie between 0 and 1.",
  ],
});

function pointRows({ truePositives, trueNegatives }: RocCurve, k: number, level: number) {
  const [cases, controls] = [truePositives[0], trueNegatives[trueNegatives.length - 1]];
  const positives = truePositives[k] + controls - trueNegatives[k];
  const z = criticalValue(level);
  return [
    { measure: "sensitivity", ...wilson(truePositives[k], cases, z) },
    { measure: "specificity", ...wilson(trueNegatives[k], controls, z) },
    { measure: "ppv", ...wilson(truePositives[k], positives, z) },
    { measure: "npv", ...wilson(trueNegatives[k], cases + controls - positives, z) },
  ];
}
