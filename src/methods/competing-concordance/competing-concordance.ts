import { formatCount } from "../../document/numbers.js";
import { type Classes, classesOf } from "../../engine/competing-concordance/classes.js";
import { targetsOf } from "../../engine/competing-concordance/measures.js";
import { bcaLimits, percentileLimits } from "../../engine/resampling/bca.js";
import { replicatesOf } from "../../engine/resampling/bootstrap.js";
import type { Grouping } from "../../engine/survival/outcome.js";
import { listOf, quote } from "../../faults/suggest.js";
import { indexes, indexesWhere } from "../../math/arrays.js";
import { orderByGroup } from "../../math/sort.js";
import { standardDeviation } from "../../math/summary.js";
import { type Context, defineMethod } from "../define.js";
import { checkedCensoringFit, warnOfFixedEnd } from "../shared/accuracy/censoring.js";
import { markerPairs } from "../shared/accuracy/comparisons.js";
import { warnOfSkipped } from "../shared/bootstrap.js";
import { isInSample, regressionOf } from "../shared/markers.js";
import { formatTime } from "../shared/times.js";
import { choices, present } from "./accuracy-report.js";
import { check, type Inputs, inputs, type Options, options, tables } from "./accuracy-shape.js";
import { classRows, EVENT_FREE } from "./classes.js";
import {
  accuracyLeavingOut,
  Evaluation,
  jackknifeGroups,
  meanOverFolds,
  resampledAccuracy,
  type Study,
} from "./evaluation.js";
import { areNestedModels } from "./risk-models.js";

export default defineMethod({
  title: "Concordance across competing outcomes",
  summary: "How well do predicted risks tell all causes and no event apart, and is one model better?",
  options,
  tables,
  inputs,
  check,

  async run(inputs, options, context) {
    const { outcome, models } = inputs.judged;
    const { times } = options;
    const levels = [...outcome.causes, EVENT_FREE];
    const study = studyOf(inputs, options, context);
    if (study.censoring && inputs.censoring)
      checkedCensoringFit(outcome, study.censoring, inputs.censoring.layout.terms, context);
    warnOfFixedEnd(context, outcome, options);
    const evaluation = new Evaluation(study);
    const weights = evaluation.weights();
    const classes = weights.map((own, t) => classesOf(evaluation.classOf[t], own, levels.length));
    const classTable = times.flatMap((time, t) => classRows(classes[t], levels, time, outcome, context));
    const byFold = evaluation.byFold();
    const estimates = meanOverFolds(byFold);
    if (
      estimates.some((estimate, k) => Number.isFinite(estimate) && byFold.some((values) => Number.isNaN(values[k])))
    ) {
      context.warn(
        "Some folds lack a class, or a fit, and are left out of the measures that need it. Use fewer `folds`.",
      );
    }
    const predictions = models.map((model) => evaluation.risks(model, weights));
    warnOfModels(inputs, options, predictions, evaluation, context);

    const cells = times.flatMap((time) =>
      study.targets.map(({ measure, of }) => ({ time, measure, class: of === "all" ? of : levels[of].code })),
    );
    const inferenceOf = await inference(study, estimates, options, context);
    const rowsOf = (model: number, reference?: number) =>
      cells.map((cell, k) => {
        const [own, other] = [
          model * cells.length + k,
          reference === undefined ? undefined : reference * cells.length + k,
        ];
        return { model: models[model].name, ...cell, ...inferenceOf(own, other) };
      });
    const pairs = markerPairs(models.length);
    const last = times.length - 1;
    return {
      classes: classTable,
      measures: models.flatMap((_, m) => rowsOf(m)),
      contrasts:
        pairs.length > 0
          ? pairs.flatMap(([later, earlier]) =>
              rowsOf(later, earlier).map((row) => ({ ...row, reference: models[earlier].name })),
            )
          : undefined,
      risks:
        levels.length === 3
          ? models.flatMap(({ name }, m) =>
              riskCells(predictions[m][last], classes[last]).map(({ own, ...cell }) => ({
                model: name,
                class: levels[own].code,
                ...cell,
              })),
            )
          : undefined,
    };
  },

  present,
  choices,
});

function studyOf({ judged: { outcome, models }, folds, censoring }: Inputs, options: Options, context: Context): Study {
  const ids = models.flatMap(({ sources }) => sources.flatMap(({ model }) => model?.id ?? []));
  const causes = outcome.causes.length;
  const dealt = (count: number): Grouping => {
    // Dealing the rows out class by class, the censored among them, balances the folds.
    const classOf = Int32Array.from(outcome.status, (status, i) =>
      outcome.time[i] > options.times[0] ? causes + 1 : status,
    );
    const { rows } = orderByGroup(context.random("folds").shuffle(indexes(classOf.length)), classOf, causes + 2);
    const index = new Int32Array(rows.length);
    for (const [at, row] of rows.entries()) index[row] = at % count;
    return { index, count };
  };
  return {
    outcome: { time: outcome.time, status: outcome.status },
    causes,
    times: options.times,
    models,
    offered: new Map(ids.map((id) => [id, regressionOf(id, context)])),
    targets: targetsOf([...new Set(options.measures)], causes),
    folds:
      typeof options.folds === "number"
        ? dealt(options.folds)
        : folds && { index: folds.index, count: folds.levels.length },
    censoring: censoring && { x: censoring.x, until: options.censoring.until ?? Infinity },
  };
}

function warnOfModels(
  { judged: { outcome, models } }: Inputs,
  { times, folds, resamples }: Options,
  predictions: Float64Array[][][],
  evaluation: Evaluation,
  context: Context,
): void {
  const own = models
    .filter(({ multinomial, sources }) => multinomial || sources.some(isInSample))
    .map(({ name }) => name);
  if (own.length > 0 && folds === undefined)
    context.warn(
      `The predictions of ${listOf(own.map(quote))} are scored on rows that they were fitted on, so they look too good. Add \`folds\`.`,
    );
  for (const name of evaluation.separated)
    context.warn(
      `The multinomial model ${name} tells some classes apart without error, so some of its risks are 0 or 1. Give it fewer covariates.`,
    );
  for (const [m, { name, sources }] of models.entries()) {
    if (resamples > 0 && sources.some(({ model }) => model?.rows === "overlapping")) {
      context.warn(
        `${name} was fitted on some of these rows and on others, so the bootstrap holds it fixed. Give its analyses the same \`where\` as this one.`,
      );
    }
    for (const [t, risks] of predictions[m].entries()) {
      const when = formatTime(times[t], outcome);
      const over = indexesWhere(
        outcome.time.length,
        (i) => risks.reduce((total, risk) => total + risk[i], 0) > 1 + 1e-9,
      ).length;
      if (over > 0)
        context.warn(
          `At ${when} the risks of ${name} add to more than 1 for ${formatCount(over, "subject")}. They are judged as they are.`,
        );
      if (risks.some((risk) => risk.some(Number.isNaN)))
        context.warn(`${name} predicts nothing at ${when}, which is beyond the follow-up that it was fitted on.`);
    }
  }
  for (const [a, b] of resamples > 0
    ? markerPairs(models.length).filter(([a, b]) => areNestedModels(models[a], models[b]))
    : []) {
    context.warn(
      `${quote(models[a].name)} and ${quote(models[b].name)} are nested, so the interval of a difference is unreliable near 0. To test the added terms, use the models' likelihood-ratio or Wald test.`,
    );
  }
}

/** Runs the bootstrap. The function gives value k's estimate, error and limits, or those of its difference from value `less`. */
async function inference(
  study: Study,
  estimates: Float64Array,
  { resamples, interval, level }: Options,
  context: Context,
) {
  const drawn = resamples > 0 ? await context.repeat(resampledAccuracy, study, resamples) : [];
  const leftOut =
    resamples > 0 && interval === "bca"
      ? await context.repeat(accuracyLeavingOut, study, jackknifeGroups(study.outcome.time.length))
      : [];
  const defined = [...estimates.keys()].filter((k) => Number.isFinite(estimates[k]));
  if (resamples > 0)
    warnOfSkipped(
      context,
      defined.map((k) => replicatesOf(drawn, k)),
      "they lacked a class or a fit",
    );
  return (k: number, less?: number) => {
    const read = (values: Float64Array) => values[k] - (less === undefined ? 0 : values[less]);
    const [replicates, jackknife] = [drawn, leftOut].map((list) =>
      Float64Array.from(list, read).filter(Number.isFinite),
    );
    const estimate = read(estimates);
    if (Number.isNaN(estimate) || replicates.length < 2) return { estimate, se: null, lower: null, upper: null };
    replicates.sort();
    const corrected = interval === "bca" ? bcaLimits(estimate, replicates, jackknife, level) : undefined;
    if (interval === "bca" && !corrected)
      context.warn(
        "For some measures all resamples lie on one side of the estimate, so their limits are plain percentiles.",
      );
    return { estimate, se: standardDeviation(replicates), ...(corrected ?? percentileLimits(replicates, level)) };
  };
}

const CELLS = 40;

/** The subjects' pairs of risks, counted in cells so that no row is about one patient's own values. */
function riskCells([first, second]: Float64Array[], { members, classOf }: Classes) {
  const counts = new Int32Array(3 * CELLS * CELLS);
  const cellOf = (risk: number) => Math.min(Math.floor(risk * CELLS), CELLS - 1);
  for (const [m, i] of members.entries()) counts[(classOf[m] * CELLS + cellOf(first[i])) * CELLS + cellOf(second[i])]++;
  return Array.from(
    indexesWhere(counts.length, (k) => counts[k] > 0),
    (k) => ({
      own: Math.floor(k / CELLS ** 2),
      first: ((Math.floor(k / CELLS) % CELLS) + 0.5) / CELLS,
      second: ((k % CELLS) + 0.5) / CELLS,
      n: counts[k],
    }),
  );
}
