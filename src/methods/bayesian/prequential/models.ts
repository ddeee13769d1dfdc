import { formatGiven } from "../../../document/numbers.js";
import type { Cloud } from "../../../engine/bayesian/prequential/cloud.js";
import { resample, SlopePosterior, sharesOf } from "../../../engine/bayesian/prequential/renewal.js";
import {
  gapSegments,
  type RateModel,
  spellsUntil,
  studySegments,
  type Timeline,
} from "../../../engine/bayesian/prequential/timeline.js";
import { standardize } from "../../../engine/regression/standardize.js";
import { countAtMost } from "../../../math/arrays.js";
import { criticalValue } from "../../../math/distributions.js";
import { gammaQuantile } from "../../../math/gamma-quantile.js";
import { column, row } from "../../../math/matrix.js";
import type { Random } from "../../../math/random.js";
import type { Context } from "../../define.js";
import { posteriorRow } from "../../shared/mcmc.js";
import { ascending } from "../posteriors.js";
import { valueFor } from "../priors.js";
import { type Data, isBayes } from "./inputs.js";
import type { ModelOptions, Options } from "./shape.js";

/** The segments of the events, ascending, a tied one as often as it has events. */
export function eventSegments({ last, status }: Pick<Timeline, "last" | "status">): Int32Array {
  return last.filter((_, i) => status[i]).sort();
}

export function timelineOf({ outcome, gaps, groups }: Data, { models, skip }: Options): Timeline {
  const breaks = Object.values(models).flatMap((model) => model.breaks ?? []);
  const segments = { ...(gaps ? gapSegments(gaps.values) : studySegments(outcome, breaks)), status: outcome.status };
  return { ...segments, groups, start: skip > 0 ? eventSegments(segments)[skip - 1] + 1 : 0 };
}

const VAGUE = { shape: 0.1, rate: 0.001 };

export function priorOf(model: ModelOptions, given: Options) {
  return { ...VAGUE, ...given.prior, ...model.prior };
}

/** No proper prior of a rate is free of the unit, and none may be taken from the data. */
export function warnOfDefaultRate({ models, prior }: Options, context: Context): void {
  const isDefault = (model: ModelOptions) => isBayes(model) && !model.mixture && !(model.prior?.rate ?? prior?.rate);
  if (!Object.values(models).some(isDefault)) return;
  context.warn(
    `The default \`prior.rate\` is ${VAGUE.rate} units of time at risk, so the tests and the differences in log score change with the unit of time. Give \`prior.rate\`: the shape times the time at risk for each event that you expected before seeing the data.`,
  );
}

/** A model on columns of variance 1, with their scales and the names of its parameters. */
export interface NamedModel {
  model: RateModel;
  scale: Float64Array;
  cells: string[];
  terms: string[];
}

export function modelOf(name: string, { models, gaps }: Data, given: Options, { ends }: Timeline): NamedModel {
  const own = given.models[name];
  const { design, strata } = models[Object.keys(given.models).indexOf(name)];
  const { shape, rate, sd } = priorOf(own, given);
  const { x, scale } = standardize(design.x);
  const terms = design.layout.terms.map((term) => term.name);
  const breaks = ascending(own.breaks ?? []).filter((time) => time < ends[ends.length - 1]);
  const { previousGap } = own;
  const model = {
    strata,
    pieces: [0, ...breaks.map((time) => countAtMost(ends, time)), ends.length],
    multiplier: new Float64Array(x.rows).map((_, i) =>
      gaps && previousGap ? 1 / (gaps.values[i - 1] ?? previousGap) : 1,
    ),
    x,
    shape,
    rate,
    slopes: { mean: new Float64Array(x.columns), sd: scale.map((unit, j) => (sd ? unit * valueFor(sd, terms[j]) : 1)) },
  };
  const cells = [0, ...breaks].flatMap((time) =>
    strata.names.map((stratum) => {
      const parts = [
        ...(strata.by.length > 0 ? [stratum] : []),
        ...(breaks.length > 0 ? [`from ${formatGiven(time)}`] : []),
      ];
      return parts.length > 0 ? `rate[${parts.join(", ")}]` : "rate";
    }),
  );
  return { model, scale, cells, terms };
}

const POSTERIOR_DRAWS = 2000;

/** Each rate and hazard ratio before and after the data. Without covariates the posterior is exact. */
export function parameterRows(named: NamedModel, timeline: Timeline, cloud: Cloud, level: number, random: Random) {
  const { model, scale, cells, terms } = named;
  const gamma = (shape: number, rate: number) => {
    const [median, lower, upper] = [0.5, (1 - level) / 2, (1 + level) / 2].map((p) => gammaQuantile(p, shape) / rate);
    return { median, lower, upper };
  };
  const quantiles = (draws: Float64Array) => {
    const { median, lower, upper } = posteriorRow(draws, level);
    return { median, lower, upper };
  };
  const posterior = new SlopePosterior(model, spellsUntil(timeline, model, timeline.lengths.length - 1));
  const slopes = resample(cloud.slopes, sharesOf(cloud), terms.length > 0 ? POSTERIOR_DRAWS : 1, random);
  const rates = cells.map(() => new Float64Array(slopes.rows));
  const lawOf = (c: number) => [model.shape + posterior.events[c], model.rate + posterior.exposure[c]] as const;
  for (let k = 0; k < slopes.rows; k++) {
    posterior.logDensity(row(slopes, k));
    for (const [c, draws] of rates.entries()) draws[k] = random.gamma(lawOf(c)[0]) / lawOf(c)[1];
  }
  return [
    ...cells.flatMap((parameter, c) => [
      { parameter, distribution: "prior", ...gamma(model.shape, model.rate) },
      { parameter, distribution: "posterior", ...(terms.length > 0 ? quantiles(rates[c]) : gamma(...lawOf(c))) },
    ]),
    ...terms.flatMap((term, j) => {
      const parameter = `ratio[${term}]`;
      const upper = Math.exp((criticalValue(level) * model.slopes.sd[j]) / scale[j]);
      const ratios = column(slopes, j).map((slope) => Math.exp(slope / scale[j]));
      return [
        { parameter, distribution: "prior", median: 1, lower: 1 / upper, upper },
        { parameter, distribution: "posterior", ...quantiles(ratios) },
      ];
    }),
  ];
}
