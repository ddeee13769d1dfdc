import { design } from "../../data/inputs/design.js";
import { formatPercent } from "../../document/numbers.js";
import {
  fitDistribution,
  type Problem,
  parametricChains,
  prepareProblem,
} from "../../engine/change-points/parametric/fit.js";
import { LAWS } from "../../engine/change-points/parametric/laws.js";
import { AnalysisError } from "../../faults/errors.js";
import { listOf } from "../../faults/suggest.js";
import { gather } from "../../math/arrays.js";
import { twoSidedP } from "../../math/distributions.js";
import { gatherRows, zeros } from "../../math/matrix.js";
import type { Context } from "../define.js";
import { INTERCEPT, type TermName, warnOfFit, warnOfLayout } from "../shared/coefficients.js";
import { type Monitored, mcmcChoice, mcmcRows } from "../shared/mcmc.js";
import type { Computed } from "../tables.js";
import { type Estimates, likelihoodEstimates, posteriorEstimates } from "./parametric/estimates.js";
import { presentParametric } from "./parametric/report.js";
import { LABELS, parametricOptions, parametricTables } from "./parametric/shape.js";
import { extrapolationChoices, splitFollowUp } from "./shared/extrapolation.js";
import { defineHazardMethod, isCauseSpecific } from "./shared/hazard-method.js";
import { observedRows, profilesOf, smoothedRows } from "./shared/rows.js";

const MOST_SAMPLING = 1e9;
const NOTHING = { estimate: null, se: null, lower: null, upper: null, statistic: null, p: null, ratio: null };
const NO_CRITERIA = { logLik: null, aic: null, bic: null, waic: null, pml: null };

type Rows = Required<
  Pick<Computed<typeof parametricTables>, "models" | "coefficients" | "survival" | "restrictedMean" | "curve">
>;

export default defineHazardMethod({
  title: "Parametric survival models",
  summary: "Which standard distribution fits, and how far do their extrapolations part?",
  options: parametricOptions,
  tables: parametricTables,

  inputs: (options) => ({ design: design(options) }),

  check({ outcome: { time, status } }, { distributions, estimator, chains, warmup, iterations, outcome }, rows) {
    if (distributions.some((name) => name !== "exponential" && name !== "gompertz")) {
      const message = `Only the exponential and the Gompertz allow an event at time 0. Keep \`distributions\` to those, or correct these rows, or leave them out with \`where: ${outcome.time} > 0\`:`;
      rows.refuse("distributions", [outcome.time as string], (i) => time[i] === 0 && status[i] > 0, message);
    }
    if (estimator === "bayes" && time.length * distributions.length * chains * (warmup + iterations) > MOST_SAMPLING) {
      rows.fault(
        "estimator",
        "Sampling would take too long. Use `estimator: ml`, which agrees with it in so many rows, or fewer `distributions` or `iterations`.",
      );
    }
  },

  async run(sample, options, context, { design }) {
    const { level, horizon, background, chains, warmup, iterations } = options;
    const { fitted, subjects, followUp, full, observed, end } = splitFollowUp(sample, options, context);
    const problem = prepareProblem(fitted, gatherRows(design.x, gather(sample.rows, fitted.rows)));
    const isBayes = options.estimator === "bayes";
    warnOfLayout(context, design.layout);
    checkCovariates(problem, design.layout.terms, isBayes, context);

    const rows: Rows = { models: [], coefficients: [], survival: [], restrictedMean: [], curve: [] };
    const monitored: Monitored[] = [];
    for (const model of options.distributions) {
      const setting = { problem, distribution: model, level, times: sample.times, end, horizon, background };
      const names = [INTERCEPT.name, ...design.layout.terms.map(({ name }) => name), ...LAWS[model].terms];
      const fit = fitDistribution(problem, model, isBayes);
      const parameters = fit.estimate.length;
      let estimates: Estimates;
      let criteria = {};
      if (isBayes && fit.converged) {
        const input = { data: problem.data, distribution: model, mode: fit, warmup, iterations };
        const posterior = posteriorEstimates(
          setting,
          await context.repeat(parametricChains, input, chains, model),
          subjects,
        );
        ({ estimates, criteria } = posterior);
        monitored.push(
          ...names.flatMap((name, j) =>
            problem.aliased[j - 1] ? [] : [{ name: `${model}:${name}`, chains: posterior.chains[j] }],
          ),
        );
      } else {
        estimates = likelihoodEstimates(setting, fit);
        const logLik = fit.converged ? fit.logLik - followUp.totalEvents * Math.log(problem.timeScale) : Number.NaN;
        criteria = {
          logLik,
          aic: 2 * (parameters - logLik),
          bic: parameters * Math.log(fitted.time.length) - 2 * logLik,
        };
      }
      if (!fit.converged) {
        context.warn(
          `The ${LABELS[model]} model has no finite maximum here, or none was found, so it gives no estimates. Leave it out of \`distributions\`.`,
        );
      }
      const [intercept, shape] = [estimates.terms[0].estimate, estimates.terms[names.length - 1].estimate];
      if (model === "gompertz" && shape < 0 && !background && !isCauseSpecific(sample.outcome)) {
        const whom = design.x.columns > 0 ? " at covariates 0" : "";
        context.warn(
          `The Gompertz shape is negative, so under that model ${formatPercent(Math.exp(Math.exp(intercept) / shape))}%${whom} never have the event. Consider a \`background\` hazard.`,
        );
      }

      const predictions = profilesOf(design).map(({ name, x }) => ({
        keys: { model, profile: name },
        ...estimates.predict(x),
      }));
      const [{ area, survival }] = predictions;
      rows.models.push({
        model,
        parameters,
        ...NO_CRITERIA,
        ...criteria,
        rmst: area.estimate,
        distance: observed?.distanceTo(survival) ?? null,
      });
      rows.coefficients.push(...names.map((term, j) => ({ model, term, ...termRow(estimates, problem, j, isBayes) })));
      for (const { keys, atTimes, curve, area } of predictions) {
        rows.survival.push(...atTimes.map((row) => ({ ...keys, ...row })));
        rows.curve.push(...curve.map((row) => ({ ...keys, ...row })));
        if (horizon) rows.restrictedMean.push({ ...keys, ...area });
      }
    }
    return {
      ...rows,
      observed: observedRows(full, context),
      smoothed: smoothedRows(followUp),
      ...(isBayes && mcmcRows(context, monitored)),
      fit: [
        {
          events: followUp.totalEvents,
          observedRmst: observed?.area ?? null,
          chains: isBayes ? chains : null,
          iterations: isBayes ? iterations : null,
        },
      ],
    };
  },

  present: presentParametric,

  choices: ({ inputs: { outcome }, options }) => [
    ...(options.estimator === "ml"
      ? ["The fits are by maximum likelihood, with errors from the observed information."]
      : [
          `The priors are flat on every term${options.distributions.includes("gengamma") ? ", but for a normal law of mean 0 and standard deviation 2 on the generalised gamma's q" : ""}.`,
          mcmcChoice(options),
        ]),
    ...extrapolationChoices(options, outcome),
  ],
});

function checkCovariates(
  { aliased, infinite }: Problem,
  terms: readonly TermName[],
  isBayes: boolean,
  context: Context,
): void {
  if (isBayes && infinite.includes(true)) {
    const names = listOf(terms.filter((_, j) => infinite[j]).map(({ name }) => name));
    throw new AnalysisError(
      `The posterior is improper, as the coefficient of ${names} runs to infinity. Merge levels or drop the term from \`covariates\`.`,
    );
  }
  warnOfFit(context, terms, {
    aliased,
    infinite,
    converged: true,
    iterations: 0,
    estimate: new Float64Array(0),
    covariance: zeros(0, 0),
  });
}

/** Term j, where 0 is the intercept. Only a covariate has a ratio, and a test only by maximum likelihood. */
function termRow({ terms }: Estimates, { aliased, infinite }: Problem, j: number, isBayes: boolean) {
  const { estimate, se, lower, upper } = terms[j];
  if (aliased[j - 1]) return NOTHING;
  if (j === 0 || j > aliased.length) return { ...NOTHING, estimate, se, lower, upper };
  if (infinite[j - 1] || Number.isNaN(se))
    return { ...NOTHING, estimate: Number.isNaN(terms[0].estimate) ? null : estimate };
  const statistic = isBayes ? Number.NaN : estimate / se;
  return {
    estimate,
    se,
    statistic,
    p: twoSidedP(statistic),
    ratio: Math.exp(estimate),
    lower: Math.exp(lower),
    upper: Math.exp(upper),
  };
}
