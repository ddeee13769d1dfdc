import { countBelow, dot, gather } from "../../math/arrays.js";
import { gatherRows } from "../../math/matrix.js";
import { drawCaseWeights, drawnRows } from "../resampling/bootstrap.js";
import { defineTask } from "../task.js";
import { type CostFit, type CostModel, type CostSample, fitLifetimeCost } from "./lifetime-cost.js";
import type { RankWeight } from "./rank-regression.js";
import { correlationOf, type Distribution, probabilityAt } from "./scores.js";

export const TRANSFORMS = {
  log: { forward: Math.log, back: Math.exp },
  sqrt: { forward: Math.sqrt, back: (value: number) => Math.max(value, 0) ** 2 },
  identity: { forward: (value: number) => value, back: (value: number) => value },
};

export type Transform = keyof typeof TRANSFORMS;

export const COST_MODELS = ["compound", "copula"] as const;

/** What to read from a fit: the costs of standardised profiles, at the amounts that are tabulated and those that are drawn. */
export interface CostPlan {
  transform: Transform;
  profiles: Float64Array[];
  amounts: number[];
  drawn: number[];
}

/** Where each reading stands in a fit's array. The time coefficients come first, and the copula model's drawn points last. */
export function costPlaces({ profiles, amounts, drawn }: CostPlan, p: number) {
  const width = 2 + amounts.length;
  const start = (model: number) => p + model * (p + 1 + profiles.length * width);
  const mean = (model: number, profile: number) => start(model) + p + 1 + profile * width;
  return {
    beta: (model: number, j: number) => start(model) + j,
    correlation: (model: number) => start(model) + p,
    mean,
    median: (model: number, profile: number) => mean(model, profile) + 1,
    above: (model: number, profile: number, k: number) => mean(model, profile) + 2 + k,
    drawn: (profile: number, k: number) => start(COST_MODELS.length) + profile * drawn.length + k,
    short: start(COST_MODELS.length),
    long: start(COST_MODELS.length) + profiles.length * drawn.length,
  };
}

/** The distribution of a profile's lifetime cost. */
export function profileCosts(
  { beta, margin }: CostModel,
  profile: Float64Array,
  transform: Transform,
): Distribution | undefined {
  const shift = dot(beta, profile);
  return (
    margin && {
      times: margin.times.map((residual) => TRANSFORMS[transform].back(residual + shift)),
      below: margin.below,
    }
  );
}

export function readCosts(fit: CostFit, plan: CostPlan, isDrawn = true): Float64Array {
  const places = costPlaces(plan, fit.alpha.length);
  const readings = new Float64Array(isDrawn ? places.long : places.short).fill(Number.NaN);
  readings.set(fit.alpha);
  for (const [m, name] of COST_MODELS.entries()) {
    readings.set([...fit[name].beta, correlationOf(fit[name].theta)], places.beta(m, 0));
    for (const [k, profile] of plan.profiles.entries()) {
      const costs = profileCosts(fit[name], profile, plan.transform);
      if (!costs) continue;
      const { times: values, below } = costs;
      const mean = values.reduce((total, value, at) => total + value * (below[at] - (below[at - 1] ?? 0)), 0);
      // A cost that was transformed there and back must still equal an amount that it equalled.
      const above = (amount: number) => 1 - probabilityAt(costs, amount + 1e-12 * Math.abs(amount));
      readings.set([mean, values[countBelow(below, 0.5 - 1e-10)], ...plan.amounts.map(above)], places.mean(m, k));
      if (isDrawn && name === "copula") readings.set(plan.drawn.map(above), places.drawn(k, 0));
    }
  }
  return readings;
}

interface Resampling {
  sample: CostSample;
  weight: RankWeight;
  alpha: Float64Array;
  plan: CostPlan;
  /** How many of the resamples carry the drawn points. */
  drawn: number;
}

export const costRefits = defineTask(
  import.meta.url,
  "costRefits",
  ({ sample, weight, alpha, plan, drawn }: Resampling) => {
    const { time, status, cost, x } = sample;
    const counts = new Float64Array(time.length);
    return (random, index) => {
      const rows = drawnRows(drawCaseWeights(random, counts));
      const resample = {
        time: gather(time, rows),
        status: gather(status, rows),
        cost: gather(cost, rows),
        x: gatherRows(x, rows),
      };
      const fit = fitLifetimeCost(resample, weight, alpha);
      return fit.copula.margin ? readCosts(fit, plan, index < drawn) : new Float64Array(0);
    };
  },
);
