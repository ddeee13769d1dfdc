import { z } from "zod";
import { type Outcome, singleEvent } from "../../data/inputs/outcome.js";
import type { Layout } from "../../data/layout.js";
import { type CoxFit, fitCox, likelihoodRatioTest, runawayColumns, scoreTest } from "../../engine/classic/cox/fit.js";
import { coxModel, predictHazard, survivalFromHazard } from "../../engine/classic/cox/predict.js";
import { proportionalityTests, smoothCoefficients, timeTrend } from "../../engine/classic/cox/proportionality.js";
import { robustCovariance } from "../../engine/classic/cox/residuals.js";
import { waldTest } from "../../engine/regression/wald.js";
import { logLogLimits } from "../../engine/survival/intervals.js";
import { EVENT, type Grouping, groupsAmong, type Survival, subsetOf } from "../../engine/survival/outcome.js";
import { listOf, quote } from "../../faults/suggest.js";
import { countOf, evenIndexes, maximum } from "../../math/arrays.js";
import { criticalValue } from "../../math/distributions.js";
import type { Matrix } from "../../math/matrix.js";
import { order } from "../../math/sort.js";
import { type Context, defineMethod } from "../define.js";
import { coefficientRows, warnOfFit, warnOfLayout } from "../shared/coefficients.js";
import { type StratifiedDesign, stratifiedDesign, stratifiedLike } from "../shared/cox-inputs.js";
import { intervalAt, warnBeyondFollowUp } from "../shared/curves.js";
import { censorsOtherCauses, defaultTimes, OVERSTATED_RISK, outcomeChoices } from "../shared/follow-up.js";
import { groupingWords, warnOfDependence } from "../shared/groups.js";
import { cause, covariates, profiles, strata, times } from "../shared/options.js";
import { checkSubgroups, SUBGROUP_CHOICE, subgroupRows, subgroups, subgroupsInput } from "../shared/subgroups.js";
import { chiSquaredRow, waldInterval } from "../shared/wald.js";
import { coxTables, GLOBAL, presentCox } from "./cox-report.js";

/** Offers a CoxModel to later analyses; its `scoring` reads a CoxScoring. */
export default defineMethod({
  title: "Cox regression",
  summary: "How do covariates change the hazard of an event?",
  options: z.strictObject({
    covariates: covariates.default([]),
    strata: strata.describe("The column, or columns, whose values each have their own baseline hazard."),
    cause: cause.optional(),
    ties: z.enum(["efron", "breslow"]).default("efron").describe("The rule for tied event times."),
    variance: z
      .enum(["model", "robust"])
      .default("model")
      .describe("The inverse information, or the sandwich of score residuals summed within `outcome.id`."),
    profiles: profiles.describe("Whom to predict for: a name, then a value for each covariate and each of `strata`."),
    times,
    subgroups,
  }),
  tables: coxTables,

  inputs: (options) => ({
    outcome: singleEvent(options, { entry: true, repeats: true }),
    design: stratifiedDesign(options),
    subgroups: subgroupsInput(options.subgroups),
  }),
  check: ({ subgroups, design }, _, rows) => checkSubgroups(subgroups, design, rows),
  scoring: ({ design }, _, key) => stratifiedLike(design, key),

  run({ outcome, design, subgroups }, { ties, variance, level, times }, context) {
    const { layout } = design;
    const fitTo = (followUp: Survival, x: Matrix, strata: Grouping, subjects?: Grouping) => {
      const plain = fitCox(followUp, x, { ties, strata });
      return variance === "robust" ? { ...plain, covariance: robustCovariance(plain, subjects) } : plain;
    };
    const refit = (rows: Int32Array, x: Matrix) =>
      fitTo(
        subsetOf(outcome, rows),
        x,
        groupsAmong(design.strata, rows),
        outcome.subjects && groupsAmong(outcome.subjects, rows),
      );
    const fit = fitTo(outcome, design.x, design.strata, outcome.subjects);
    const events = countOf(outcome.status, EVENT);
    const runaway = fit.converged ? [] : runawayColumns(fit).map((j) => layout.terms[j].name);
    warnOfLayout(context, layout);
    if (events === 0) context.warn("No row has the event, so no coefficient can be estimated.");
    else if (runaway.length > 0)
      context.warn(
        `The fit did not converge, so it gives no estimates. The coefficient of ${listOf(runaway, "or")} runs to infinity, or a few extreme values rule it. Check those values, take a logarithm, or drop the term.`,
      );
    else warnOfFit(context, layout.terms, fit);
    if (variance === "model") warnOfDependence(context, outcome, "Say `variance: robust`.");
    else warnOfClusters(context, outcome);
    context.offer(coxModel(fit));
    return {
      coefficients: coefficientRows(layout.terms, fit, level),
      ...(layout.terms.length > 0 && {
        ...testRows(fit, layout),
        ...proportionalityRows(fit, outcome, layout, level, context),
      }),
      ...(design.profiles.length > 0 && predictionRows(fit, outcome, design, { level, times }, context)),
      ...subgroupRows(subgroups, { design, status: outcome.status, refit }, level, context),
      fit: [{ events, logLik: fit.converged ? fit.logLik : null, iterations: fit.iterations }],
    };
  },

  present: (view) => presentCox(view),

  choices: ({ inputs: { outcome, design, subgroups }, options: { ties, variance } }) => [
    ...outcomeChoices(outcome),
    ties === "efron"
      ? "Tied times follow Efron's rule, the default in R."
      : "Tied times follow Breslow's rule, the default in SAS.",
    ...(design.strata.by.length > 0
      ? [`Each of the ${design.strata.count} strata of ${groupingWords(design.strata)} has its own baseline hazard.`]
      : []),
    variance === "model"
      ? "Intervals and p-values are Wald's, from the inverse information."
      : `Intervals and Wald tests use the sandwich variance, each ${outcome.subjects ? "subject" : "row"} being one cluster. The likelihood-ratio, score and proportionality tests do not.`,
    ...(design.layout.terms.length > 0
      ? ["Proportionality is tested against a trend in one minus the pooled Kaplan-Meier curve."]
      : []),
    ...(subgroups.length > 0 ? [SUBGROUP_CHOICE] : []),
  ],
});

/** The sandwich runs small with fewer clusters than this. */
const FEW_CLUSTERS = 60;

function warnOfClusters(context: Context, { subjects, entry, time }: Outcome): void {
  const clusters = subjects?.count ?? time.length;
  if (clusters < FEW_CLUSTERS)
    context.warn(`The robust variance rests on only ${clusters} clusters, and tends to be too small.`);
  if (entry && !subjects) {
    context.warn("The robust variance takes each row as a subject. If a subject has several rows, name `outcome.id`.");
  }
}

function testRows(fit: CoxFit, { covariates }: Layout) {
  const tests = { "likelihood-ratio": likelihoodRatioTest(fit), wald: waldTest(fit), score: scoreTest(fit) };
  return {
    tests: Object.entries(tests).map(([test, result]) => ({ test, ...chiSquaredRow(result) })),
    covariateTests: covariates.map(({ name, terms }) => ({ term: name, ...chiSquaredRow(waldTest(fit, terms)) })),
  };
}

/** With fewer event times than this, a spline of four terms follows the noise. */
const FEWEST_TO_SMOOTH = 10;
const SMOOTH_POINTS = 40;

function proportionalityRows(
  fit: CoxFit,
  outcome: Outcome,
  { covariates, terms }: Layout,
  level: number,
  context: Context,
) {
  const trend = timeTrend(fit, outcome);
  const tested = [...covariates, { name: GLOBAL, terms: [...terms.keys()] }];
  const tests = proportionalityTests(
    fit,
    trend,
    tested.map((covariate) => covariate.terms),
  );
  const finite = [...terms.keys()].filter((j) => fit.converged && !fit.aliased[j] && !fit.infinite[j]);
  if (finite.length > 0 && tests.at(-1)?.df === 0)
    context.warn("There are too few event times to test proportionality.");

  const { times } = fit.likelihood.sets;
  const ascending = order(times);
  const spread = evenIndexes(times.length, SMOOTH_POINTS).map((k) => ascending[k]);
  const distinct = spread.filter((set, k) => times[set] !== times[spread[k - 1]]);
  const at = distinct.length < FEWEST_TO_SMOOTH ? [] : distinct;
  const { estimate, se } = smoothCoefficients(fit, trend, at);
  return {
    proportionality: tested.map(({ name }, k) => ({ term: name, ...chiSquaredRow(tests[k]) })),
    smoothed: finite.flatMap((j) =>
      at.map((set, t) => {
        const cell = t * terms.length + j;
        return {
          term: terms[j].name,
          time: times[set],
          ...waldInterval(estimate.values[cell], se.values[cell], level),
        };
      }),
    ),
  };
}

function predictionRows(
  fit: CoxFit,
  outcome: Outcome,
  { profiles }: StratifiedDesign,
  options: { level: number; times?: number[] },
  context: Context,
) {
  if (!fit.converged) return {};
  const z = criticalValue(options.level);
  const limits = (estimate: number, se: number) => logLogLimits(estimate, se, z);
  const ends = profiles.map(({ stratum }) => ({ knownUntil: fit.likelihood.sets.lastTimes[stratum] }));
  const times = options.times ?? defaultTimes(ends, maximum(ends.map(({ knownUntil }) => knownUntil)), outcome.unit);
  const unbounded = fit.infinite.includes(true);
  if (unbounded) context.warn("With an infinite coefficient, predictions have no intervals.");
  if (censorsOtherCauses(outcome)) context.warn(OVERSTATED_RISK);
  const each = profiles.map(({ name: profile, x, stratum }) => {
    const curve = survivalFromHazard(predictHazard(fit, x, stratum));
    if (unbounded) curve.variance.fill(Number.NaN);
    warnBeyondFollowUp(context, curve, times, `the rows behind the profile ${quote(profile)}`, outcome);
    const steps = curve.times.length + (curve.times.at(-1) === curve.knownUntil ? 0 : 1);
    const rowAt = (time: number) => ({ profile, time, ...intervalAt(curve, time, limits) });
    return {
      predictions: times.map(rowAt),
      curve: context.thin(steps).map((k) => rowAt(curve.times[k] ?? curve.knownUntil)),
    };
  });
  return { predictions: each.flatMap(({ predictions }) => predictions), curve: each.flatMap(({ curve }) => curve) };
}
