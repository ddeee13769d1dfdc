import { ProcessPosterior } from "../../../engine/bayesian/process/posterior.js";
import { processChains } from "../../../engine/bayesian/process/sampler.js";
import { failureTimes } from "../../../engine/bayesian/process/slots.js";
import { drawsOf } from "../../../engine/mcmc/chains.js";
import { standardizeRow } from "../../../engine/regression/standardize.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { quote } from "../../../faults/suggest.js";
import { countBelow, maximum, sum } from "../../../math/arrays.js";
import { row } from "../../../math/matrix.js";
import { mean } from "../../../math/summary.js";
import { type Context, defineMethod } from "../../define.js";
import { warnOfLayout } from "../../shared/coefficients.js";
import { warnBeyondFollowUp } from "../../shared/curves.js";
import { censorsOtherCauses, defaultTimes, OVERSTATED_RISK } from "../../shared/follow-up.js";
import { warnOfDependence } from "../../shared/groups.js";
import { type Monitored, mcmcRows } from "../../shared/mcmc.js";
import { refuseFailureAtZero } from "../baselines.js";
import { ascending, checkKept, curveTimes } from "../posteriors.js";
import { checkPrior } from "../priors.js";
import { baselineTables, coefficientTables, type Prediction, predictionTables, sensitivityRows } from "./estimates.js";
import { type Fitted, fitModel } from "./model.js";
import { choices, present } from "./present.js";
import { type Data, inputs, type Options, options, tables } from "./shape.js";

export default defineMethod({
  title: "Bayesian Cox regression",
  summary: "What is the posterior of hazard ratios and survival, and how far does it depend on the baseline's prior?",
  options,
  tables,
  inputs,

  check({ outcome, design }, given, rows) {
    checkPrior(given.prior, design.layout.terms, rows);
    if (given.baseline === "piecewise") refuseFailureAtZero(outcome, given, "baseline", "baseline: discrete", rows);
    if (given.baseline === "gamma-process") {
      if (given.guess.shape !== 1) refuseFailureAtZero(outcome, given, ["guess", "shape"], "shape: 1", rows);
      return;
    }
    const defaults = options.parse({});
    for (const key of ["weight", "guess", "center", "ties", "sensitivity"] as const) {
      if (JSON.stringify(given[key]) === JSON.stringify(defaults[key])) continue;
      rows.fault(key, `\`${key}\` belongs to the gamma process. Remove it, or say \`baseline: gamma-process\`.`);
    }
  },

  async run(data, given, context) {
    const { outcome, design } = data;
    const { chains, iterations, level } = given;
    if (!outcome.status.includes(EVENT)) {
      throw new AnalysisError("No row has the event, so there is nothing to learn from. Check `outcome` and `cause`.");
    }
    const fit = fitModel(data, given, context);
    const { model, mode } = fit;
    const posterior = new ProcessPosterior(model);
    warnOfModel(data, given, fit, context);
    const ends = design.strata.names.map((_, g) => ({ knownUntil: posterior.baseline.knownUntil(g) }));
    const times = given.times ?? defaultTimes(ends, maximum(outcome.time), outcome.unit);
    const targets = targetsOf(data, fit, ends, times, context);
    const size = mode.estimate.length;
    checkKept(chains * iterations, size + sum(targets.map(({ times }) => times.length)), "iterations");
    const warmup = size > 0 ? given.warmup : 0;
    const runs = await context.repeat(processChains, { model, mode, targets, warmup, iterations }, chains);

    const monitored: Monitored[] = design.layout.terms.map(({ name }, j) => ({
      name,
      chains: drawsOf(runs, j).map((draws) => draws.map((value) => value / fit.scaling.scale[j])),
    }));
    const guessOf = (point: Float64Array) => {
      const { logRate, shape } = posterior.guessAt(point.subarray(0, size));
      return { rate: Math.exp(logRate), shape };
    };
    for (const name of ["rate", "shape"] as const) {
      if (given.guess[name] !== "estimate") continue;
      const draws = runs.map(({ draws }) => new Float64Array(iterations).map((_, k) => guessOf(row(draws, k))[name]));
      monitored.push({ name, chains: draws });
    }
    const sampling = { chains, iterations, acceptance: mean(runs.map(({ extra }) => extra?.acceptance ?? 0)) };
    return {
      ...coefficientTables(data, given, fit, posterior, runs),
      sensitivity: sensitivityRows(data, given, fit, context),
      ...baselineTables(data, fit, posterior, times),
      ...predictionTables(targets, times, runs, size, level),
      ...mcmcRows(context, monitored),
      fit: [
        {
          events: fit.events,
          logLik: posterior.logLik(mode.estimate),
          ...(given.baseline === "gamma-process" ? guessOf(mode.estimate) : { rate: null, shape: null }),
          ...(size > 0 ? sampling : { chains: null, iterations: null, acceptance: null }),
        },
      ],
    };
  },

  present,
  choices,
});

const MOST_AVERAGES = 6;

/** The profiles, or else the mean covariates in each of a few strata. */
function targetsOf(
  { outcome, design: { profiles, strata } }: Data,
  { model, means, scaling }: Fitted,
  ends: { knownUntil: number }[],
  times: number[],
  context: Context,
): Prediction[] {
  const averages = (strata.count > MOST_AVERAGES ? [] : strata.names).map((name, stratum) => ({
    name: strata.by.length > 0 ? `average, ${name}` : "average",
    x: means,
    stratum,
  }));
  return (profiles.length > 0 ? profiles : averages).map(({ name, x, stratum }) => {
    const { knownUntil } = ends[stratum];
    const whose = `the ${model.baseline === "piecewise" ? "failures" : "rows"} behind the profile ${quote(name)}`;
    if (knownUntil < 0) context.warn(`The stratum of the profile ${quote(name)} has no failure, so it has no curve.`);
    else warnBeyondFollowUp(context, ends[stratum], times, whose, outcome);
    const asked = times.filter((time) => time <= knownUntil);
    const all = ascending(asked, curveTimes(model.slots, stratum, knownUntil, model.baseline === "discrete"));
    const reported = asked.map((time) => countBelow(all, time));
    return { profile: name, x: standardizeRow(x, scaling), stratum, times: all, reported };
  });
}

function warnOfModel({ outcome, design }: Data, given: Options, { model, events }: Fitted, context: Context): void {
  warnOfLayout(context, design.layout);
  warnOfDependence(context, outcome);
  if (censorsOtherCauses(outcome)) context.warn(OVERSTATED_RISK);
  if (given.baseline !== "gamma-process") return;
  const tied = events - sum(design.strata.names.map((_, g) => failureTimes(model.slots, g).length));
  if (tied > 0 && given.ties !== "exact") {
    const order = given.ties === "random" ? "random order" : "the order of the rows";
    context.warn(`${tied} of the ${events} failures share their time with an earlier one, and were put in ${order}.`);
  }
  if (tied > 0 && given.ties === "exact" && Object.values(given.guess).includes("estimate")) {
    context.warn(
      "`ties: exact` takes tied failures for one jump. If they come from rounding, estimating the guess biases the coefficients, the more so at a large `weight`. Say `ties: random`.",
    );
  }
  if (given.guess.rate === "estimate") {
    context.warn(
      "`rate: estimate` inflates the hazard at a small `weight`, and so lowers the curves. Compare `rate: fitted`.",
    );
  }
}
