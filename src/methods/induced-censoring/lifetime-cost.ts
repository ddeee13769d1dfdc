import {
  COST_MODELS,
  type CostPlan,
  costPlaces,
  costRefits,
  profileCosts,
  readCosts,
} from "../../engine/induced-censoring/cost-readings.js";
import { type CostFit, fitLifetimeCost } from "../../engine/induced-censoring/lifetime-cost.js";
import { correlationOf, normalScores } from "../../engine/induced-censoring/scores.js";
import { standardize, standardizeRow } from "../../engine/regression/standardize.js";
import { countBelow, maximum, minimum } from "../../math/arrays.js";
import { lexicalOrder } from "../../math/lexical-order.js";
import { type Context, defineMethod } from "../define.js";
import { warnOfLayout } from "../shared/coefficients.js";
import { countFailed, finiteReplicates, resampledRow, resamplesForFigure, withoutTest } from "../shared/resampled.js";
import { roundTimes } from "../shared/times.js";
import { warnOfExtrapolation } from "./common.js";
import { costInput } from "./cost-inputs.js";
import { costChoices, presentCosts } from "./cost-present.js";
import { type Options, options, tables } from "./cost-shape.js";

const DRAWN_STEPS = 200;

export default defineMethod({
  title: "Copula regression of lifetime cost",
  summary: "How do covariates change the cost accrued until death, and what is its distribution for a given patient?",
  options,
  tables,

  inputs: (given) => ({ data: costInput(given) }),

  async run({ data }, given, context) {
    const { time, status, cost, layout, profiles } = data;
    const { x, ...scaling } = standardize(data.x);
    const sample = { time, status, cost, x };
    const fit = fitLifetimeCost(sample, given.weight);
    warnOfLayout(context, layout);
    warnOfGaps(fit, context);
    const plan = planOf(
      fit,
      profiles.map((profile) => standardizeRow(profile.x, scaling)),
      given,
    );
    const places = costPlaces(plan, x.columns);
    const estimates = readCosts(fit, plan);
    const count = fit.copula.margin ? given.resamples : 0;
    const drawn = resamplesForFigure(count, places.short, places.long - places.short);
    const resamples =
      count > 0
        ? await context.repeat(costRefits, { sample, weight: given.weight, alpha: fit.alpha, plan, drawn }, count)
        : [];
    const failed = countFailed(context, resamples, "their equations had no solution");

    const interval = (place: number, bounds?: [number, number]) =>
      withoutTest(resampledRow(estimates[place], finiteReplicates(resamples, place), given, bounds));
    const coefficients = (model: string, start: number, isLog: boolean) =>
      layout.terms.map(({ name }, j) => {
        const unscale = (value: number) => value / scaling.scale[j];
        const row = resampledRow(
          unscale(estimates[start + j]),
          finiteReplicates(resamples, start + j).map(unscale),
          given,
        );
        const ratio = isLog
          ? { ratio: Math.exp(row.estimate), lower: Math.exp(row.lower), upper: Math.exp(row.upper) }
          : { ratio: null };
        return { model, term: name, ...row, ...ratio };
      });
    const models = [...COST_MODELS.entries()].filter(([, model]) => x.columns > 0 || model === "copula");
    const cases = models.flatMap(([m, model]) =>
      profiles.map(({ name }, k) => ({ m, k, keys: { model, profile: name } })),
    );
    return {
      coefficients: [
        ...coefficients("time", 0, given.transform.time === "log"),
        ...models.flatMap(([m, model]) => coefficients(model, places.beta(m, 0), given.transform.cost === "log")),
      ],
      association: models.map(([m, model]) => ({
        model,
        ...interval(places.correlation(m), [-1, 1]),
        theta: fit[model].theta,
      })),
      costs: cases.flatMap(({ m, k, keys }) =>
        (["mean", "median"] as const).map((measure) => ({ ...keys, measure, ...interval(places[measure](m, k)) })),
      ),
      distribution: cases.flatMap(({ m, k, keys }) =>
        plan.amounts.map((amount, a) => ({ ...keys, amount, ...interval(places.above(m, k, a), [0, 1]) })),
      ),
      curve: profiles.flatMap(({ name }, k) =>
        plan.drawn.map((amount, a) => ({ profile: name, amount, ...interval(places.drawn(k, a), [0, 1]) })),
      ),
      residuals: residualRows(fit, context),
      fit: [
        {
          n: time.length,
          dropped: context.dropped + data.costless,
          events: data.events,
          beyond: fit.beyond,
          resamples: count,
          failed,
        },
      ],
    };
  },

  present: presentCosts,
  choices: costChoices,
});

/** The default amounts reach the largest ninth decile among the profiles, and the figure the largest 99th percentile. */
function planOf({ copula }: CostFit, profiles: Float64Array[], { transform, amounts }: Options): CostPlan {
  const costs = profiles.flatMap((profile) => profileCosts(copula, profile, transform.cost) ?? []);
  const plan = { transform: transform.cost, profiles };
  if (costs.length === 0) return { ...plan, amounts: amounts ?? [], drawn: [] };
  const reach = (share: number) => maximum(costs.map(({ times, below }) => times[countBelow(below, share)]));
  const low = Math.min(0, minimum(costs.map(({ times }) => times[0])));
  const step = (reach(0.99) - low) / DRAWN_STEPS;
  const drawn = Array.from({ length: step > 0 && step < Infinity ? DRAWN_STEPS + 1 : 0 }, (_, k) => low + k * step);
  return { ...plan, amounts: amounts ?? roundTimes(reach(0.9)), drawn };
}

function residualRows({ scores, copula: { margin, theta } }: CostFit, context: Context) {
  if (!margin) return [];
  const costScores = normalScores(margin, margin.residuals);
  const sorted = lexicalOrder([scores, costScores]);
  return context.thin(sorted.length).map((k) => {
    const i = sorted[k];
    return {
      rank: k + 1,
      score: scores[i],
      residual: (costScores[i] - correlationOf(theta) * scores[i]) * Math.hypot(1, theta),
    };
  });
}

function warnOfGaps({ alpha, compound, copula, beyond }: CostFit, context: Context): void {
  if (!alpha.every(Number.isFinite)) {
    context.warn(
      "The rank equations for time have no solution, as when times are nearly all tied or a covariate separates them, so there are no estimates. Use fewer covariates.",
    );
  } else if (Math.abs(compound.theta) === Infinity) {
    context.warn(
      "The residuals of cost and time are in the same or the opposite order, so the correlation is ±1 and the copula gives no distribution of cost or errors. Use `restricted-cost`.",
    );
  } else if (!copula.margin) {
    context.warn(
      "The copula's equations have no solution, as when times or costs are nearly all tied, so it gives no estimates and there are no errors. Use fewer covariates, or `restricted-cost`.",
    );
  }
  warnOfExtrapolation(context, beyond, "the subjects", "cost");
}
