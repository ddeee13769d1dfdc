import type { Outcome } from "../../data/inputs/outcome.js";
import { formatGiven } from "../../document/numbers.js";
import { rocCurve } from "../../engine/accuracy/auc.js";
import { type CensoringModel, censoringWeights } from "../../engine/accuracy/censoring-models.js";
import { standardError } from "../../engine/accuracy/estimated.js";
import { atHorizon } from "../../engine/discrimination/horizon.js";
import {
  estimatesOf,
  POINT_MEASURES,
  resampleTimeRoc,
  type TimeRocCell,
  type TimeRocData,
  timeRoc,
} from "../../engine/discrimination/time-roc.js";
import { sortFollowUp } from "../../engine/survival/censoring-weights.js";
import { COMPETING, EVENT } from "../../engine/survival/outcome.js";
import { countOf, gather, maximum } from "../../math/arrays.js";
import { gatherRows, tabulateMatrix } from "../../math/matrix.js";
import { denseRanks } from "../../math/ranks.js";
import { type Context, defineMethod } from "../define.js";
import { checkedCensoringFit, warnOfFixedEnd, warnOfWeight } from "../shared/accuracy/censoring.js";
import { isConstant, UNIT, warnOfInterval } from "../shared/accuracy/comparisons.js";
import { checkThresholds, curveRows, thresholdsOf, warnOfOneSide } from "../shared/accuracy/thresholds.js";
import { coefficientRows } from "../shared/coefficients.js";
import { type Marker, scoresOf, warnOfOptimism } from "../shared/markers.js";
import { formatTime } from "../shared/times.js";
import { waldInterval } from "../shared/wald.js";
import type { RowOf } from "../tables.js";
import { attachReplicates, checkWeighting, FEW, formatTimes, usesInfluence } from "./horizons.js";
import { bandedSeries, compareSeries } from "./series.js";
import { presentTimeRoc, timeRocChoices } from "./time-roc-report.js";
import { curveTimes, inputs, type Options, options, spanOf, type TimeRocView, tables } from "./time-roc-shape.js";

type Inputs = TimeRocView["inputs"];

export default defineMethod({
  title: "Time-dependent ROC analysis",
  summary: "How well does a baseline marker pick out those who will have the event by a time?",
  options,
  tables,
  inputs,

  check({ markers }, options, rows) {
    const { censoring, estimator, span, times } = options;
    checkThresholds(options.thresholds, markers, rows);
    checkWeighting(options, maximum(times), rows);
    if (estimator === "nne" && censoring.model !== "km") {
      rows.fault("censoring", "The nearest-neighbour estimator uses no weights. Remove `censoring`, or `estimator`.");
    }
    if (censoring.model === "beran" && markers.length > 1) {
      rows.fault(["censoring", "model"], "Beran's weights follow a single marker. For several, say cox or aalen.");
    }
    if (span !== undefined && estimator !== "nne" && censoring.model !== "beran") {
      rows.fault("span", "`span` belongs to `estimator: nne` and to the censoring model beran. Remove it.");
    }
  },

  async run(inputs, options, context) {
    const { outcome, markers } = inputs;
    const data = dataOf(inputs, options, context);
    const censoring = censoringRows(data, inputs, options, context);
    const curve: RowOf<typeof tables.curve>[] = [];
    let largestWeight = -Infinity;
    const cells = timeRoc(data, {
      influence: usesInfluence(options),
      inspect(cell, roles) {
        context.progress(cell.time / data.times.length);
        if (cell.kind + cell.marker === 0) largestWeight = Math.max(largestWeight, maximum(roles.everyone));
        if (!curveTimes(data.times).includes(data.times[cell.time])) return;
        const whole = rocCurve(data.markers[cell.marker].ranks, roles);
        for (const row of curveRows(markers[cell.marker], whole, keysOf(cell, data, markers), context)) curve.push(row);
      },
    });
    const counts = countRows(data, outcome, context);
    warnOfOptimism(context, markers);
    warnOfWeight(context, largestWeight);
    if (!usesInfluence(options)) {
      attachReplicates(context, estimatesOf(cells), await context.repeat(resampleTimeRoc, data, options.resamples));
    }
    const points = pointRows(cells, data, markers, options, context);
    return {
      counts,
      ...aucTables(cells, data, markers, options, context),
      ...(points.length > 0 && { points }),
      curve,
      censoring,
      fit: [{ events: countOf(outcome.status, EVENT), largestWeight }],
    };
  },

  present: presentTimeRoc,
  choices: timeRocChoices,
});

function dataOf({ outcome, markers, covariates }: Inputs, options: Options, context: Context): TimeRocData {
  const { rows, time, status } = sortFollowUp(outcome);
  const scores = markers.map((marker) => gather(scoresOf(marker, context), rows));
  const ranked = markers.map((marker, k) => {
    const ranks = denseRanks(scores[k]);
    isConstant(context, marker, ranks);
    return { ranks, thresholds: thresholdsOf(options.thresholds, marker).map((threshold) => marker.sign * threshold) };
  });
  const span = spanOf(options, rows.length);
  const { model, until = Infinity } = options.censoring;
  const censoring = (): CensoringModel => {
    if (model === "km") return { model };
    if (model === "beran") return { model, span, ranks: ranked[0].ranks };
    if (covariates) return { model, until, x: gatherRows(covariates.x, rows) };
    return { model, until, x: tabulateMatrix(rows.length, markers.length, (i, k) => markers[k].sign * scores[k][i]) };
  };
  warnOfFixedEnd(context, outcome, options);
  return {
    outcome: { time, status },
    markers: ranked,
    times: options.times,
    controls: options.controls ?? (status.includes(COMPETING) ? ["all", "event-free"] : ["all"]),
    censoring: censoring(),
    nearest: options.estimator === "nne" ? { span } : undefined,
  };
}

function keysOf({ marker, kind, time }: TimeRocCell, { controls, times }: TimeRocData, markers: readonly Marker[]) {
  return { marker: markers[marker].name, controls: controls[kind], time: times[time] };
}

function censoringRows({ outcome, censoring }: TimeRocData, inputs: Inputs, { level }: Options, context: Context) {
  if (censoring.model !== "cox") return undefined;
  const terms = inputs.covariates?.layout.terms ?? inputs.markers;
  return coefficientRows(terms, checkedCensoringFit(outcome, censoring, terms, context), level);
}

/** Also says which times cannot be estimated, and which can. */
function countRows({ outcome, times, censoring, controls }: TimeRocData, scale: Outcome, context: Context) {
  const { time, status } = outcome;
  const weighting = censoringWeights(outcome, censoring, times);
  const rows = times.map((t, k) => {
    const { counts, reached } = atHorizon(outcome, t);
    const weights = weighting(k);
    let ofCases = 0;
    for (let i = 0; i < reached; i++) if (status[i] === EVENT) ofCases += weights[i];
    return { time: t, ...counts, incidence: t > time[time.length - 1] ? Number.NaN : ofCases / time.length };
  });
  const warnAt = (test: (row: (typeof rows)[number]) => boolean, message: (when: string) => string) => {
    const found = rows.filter(test).map((row) => row.time);
    if (found.length > 0) context.warn(message(formatTimes(found, scale)));
  };
  const [first, last] = [time[status.indexOf(EVENT)], time[time.length - 1]];
  const lastUsable = time.findLast((t) => t < last);
  const usable = lastUsable === undefined ? "" : ` The last usable observed time is ${formatGiven(lastUsable)}.`;
  warnAt(
    ({ eventFree }) => eventFree === 0,
    (when) =>
      `Nobody is followed beyond ${when}, so nothing is estimated there. Follow-up ends at ${formatTime(last, scale)}.${usable}`,
  );
  warnAt(
    ({ cases }) => cases === 0,
    (when) =>
      `There is no case by ${when}, so nothing is estimated there. ${first === undefined ? "No row has the event." : `The first is at ${formatTime(first, scale)}.`}`,
  );
  warnAt(
    ({ cases, eventFree, competing }) => {
      const fewest = Math.min(cases, eventFree + (controls.includes("event-free") ? 0 : competing));
      return cases > 0 && eventFree > 0 && fewest < FEW;
    },
    (when) => `There are fewer than ${FEW} cases or controls at ${when}, so the intervals there are unreliable.`,
  );
  return rows;
}

function aucTables(cells: TimeRocCell[], data: TimeRocData, markers: Marker[], options: Options, context: Context) {
  const each = data.controls.map((controls, kind) => {
    const inference = { ...options, context, measure: controls };
    const series = markers.map((_, m) =>
      cells.filter((cell) => cell.kind === kind && cell.marker === m).map(({ auc }) => auc),
    );
    const placed = <Row>(rows: Row[]) => rows.map((row, k) => ({ ...row, controls, time: data.times[k] }));
    const banded = markers.map((marker, m) => {
      const { rows, critical } = bandedSeries(marker.name, series[m], inference, UNIT);
      for (const row of rows) warnOfInterval(context, marker, row);
      const keys = { marker: marker.name, controls };
      return { rows: placed(rows).map((row) => ({ ...keys, ...row })), band: { ...keys, critical } };
    });
    const compared = compareSeries(markers, series, inference);
    return {
      auc: banded.flatMap(({ rows }) => rows),
      bands: banded.map(({ band }) => band),
      contrasts: compared.flatMap(({ contrasts }) => placed(contrasts)),
      tests: compared.flatMap(({ tests }) => tests.map((row) => ({ ...row, controls }))),
    };
  });
  return {
    auc: each.flatMap(({ auc }) => auc),
    bands: each.flatMap(({ bands }) => bands),
    ...(markers.length > 1 && {
      contrasts: each.flatMap(({ contrasts }) => contrasts),
      tests: each.flatMap(({ tests }) => tests),
    }),
  };
}

function pointRows(cells: TimeRocCell[], data: TimeRocData, markers: Marker[], options: Options, context: Context) {
  return cells
    .toSorted((a, b) => a.kind - b.kind || a.marker - b.marker)
    .flatMap((cell) =>
      cell.points.map((one, k) => {
        const marker = markers[cell.marker];
        const threshold = thresholdsOf(options.thresholds, marker)[Math.floor(k / POINT_MEASURES.length)];
        if (Number.isNaN(one.estimate) && !Number.isNaN(cell.points[0].estimate))
          warnOfOneSide(context, marker, threshold);
        return {
          ...keysOf(cell, data, markers),
          threshold,
          measure: POINT_MEASURES[k % POINT_MEASURES.length],
          ...waldInterval(one.estimate, standardError(one), options.level, UNIT),
        };
      }),
    );
}
