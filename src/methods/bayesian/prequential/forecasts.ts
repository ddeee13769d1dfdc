import { plugInForecast, refit } from "../../../engine/bayesian/prequential/plug-in.js";
import { sequentialForecast } from "../../../engine/bayesian/prequential/sequential.js";
import { temperedChains, temperedForecast } from "../../../engine/bayesian/prequential/tempering.js";
import type { Forecast, Timeline } from "../../../engine/bayesian/prequential/timeline.js";
import { drawsOf } from "../../../engine/mcmc/chains.js";
import { AnalysisError } from "../../../faults/errors.js";
import { quote } from "../../../faults/suggest.js";
import { evenIndexes, sum } from "../../../math/arrays.js";
import type { Context } from "../../define.js";
import type { Monitored } from "../../shared/mcmc.js";
import type { Computed } from "../../tables.js";
import { checkKept } from "../posteriors.js";
import { type Data, isBayes } from "./inputs.js";
import { eventSegments, modelOf, parameterRows } from "./models.js";
import type { Options, tables } from "./shape.js";

interface Setting {
  data: Data;
  given: Options;
  timeline: Timeline;
  context: Context;
}

type Result = Pick<Computed<typeof tables>, "weights" | "weightPath" | "parameters"> & {
  forecast: Forecast;
  monitored?: Monitored[];
};

/** The named model's forecasts, by its engine. */
export async function forecastOf(name: string, setting: Setting): Promise<Result> {
  const own = setting.given.models[name];
  if (own.engine === "tempering") return tempered(name, setting);
  return isBayes(own) ? sequential(name, setting) : pluggedIn(name, setting);
}

function sequential(name: string, { data, given, timeline, context }: Setting): Result {
  const { mixture } = given.models[name];
  const parts = Object.entries(mixture ?? { [name]: 1 });
  const total = sum(parts.map(([, probability]) => probability));
  const components = parts.map(([part, share]) => ({
    ...modelOf(part, data, given, timeline),
    probability: share / total,
  }));
  const random = context.random(name);
  const forecast = sequentialForecast(timeline, components, {
    particles: given.particles,
    random,
    progress: context.progress,
  });
  if (!Number.isFinite(forecast.logScore)) {
    throw new AnalysisError(
      `The intensities of the model ${quote(name)} are out of range. Give it a smaller \`prior.sd\`.`,
    );
  }
  if (!mixture) {
    const rows = parameterRows(components[0], timeline, forecast.clouds[0], given.level, random);
    return { forecast, parameters: rows.map((row) => ({ model: name, ...row })) };
  }
  const paths = parts.map(([component], c) => {
    const path = [components[c].probability, ...forecast.probabilities[c]];
    return evenIndexes(path.length, 250).map((step) => {
      return { model: name, component, step, time: timeline.ends[step - 1] ?? 0, estimate: path[step] };
    });
  });
  const weights = paths.map((path) => {
    const { model, component, estimate } = path[path.length - 1];
    return { model, component, prior: path[0].estimate, estimate };
  });
  return { forecast, weights, weightPath: paths.flat() };
}

function pluggedIn(name: string, { data, given, timeline }: Setting): Result {
  const { model } = modelOf(name, data, given, timeline);
  const first = refit(timeline, model, timeline.start - 1);
  if (first) return { forecast: plugInForecast(timeline, model, first, given.models[name].forecast === "normal") };
  const segments = eventSegments(timeline).subarray(0, -1);
  const least =
    segments.findIndex((segment) => segment >= timeline.start && refit(timeline, model, segment) !== undefined) + 1;
  const cure =
    least > 0 ? `Say \`skip: ${least}\` or more.` : "No `skip` would help: drop a term, or say `forecast: bayes`.";
  throw new AnalysisError(`The model ${quote(name)} has no finite estimate when monitoring starts. ${cure}`);
}

const FEW_VISITS = 20;

export function temperingIterations({ iterations }: Options, { lengths }: Timeline): number {
  return iterations ?? Math.min(Math.max(200 * lengths.length, 10_000), 200_000);
}

async function tempered(name: string, { data, given, timeline, context }: Setting): Promise<Result> {
  const { model, scale, cells, terms } = modelOf(name, data, given, timeline);
  const iterations = temperingIterations(given, timeline);
  checkKept(given.chains * iterations, 2 * (1 + cells.length + terms.length), "iterations");
  const runs = await context.repeat(
    temperedChains,
    { timeline, model, warmup: given.warmup, iterations },
    given.chains,
    name,
  );
  const { fewest, ...forecast } = temperedForecast(timeline, model, runs);
  const cure = "Raise `iterations` and `warmup`, or use another `engine`.";
  if (fewest === 0)
    throw new AnalysisError(`The chains of the model ${quote(name)} never visited some stretch of time. ${cure}`);
  if (fewest < FEW_VISITS)
    context.warn(`The chains of the model ${quote(name)} visited some stretch of time only ${fewest} times. ${cure}`);
  context.warn(`The model ${quote(name)} has no log score, as tempering does not estimate one.`);
  const monitored = ["segment", ...cells.map((cell) => `log ${cell}`), ...terms].map((parameter, j) => {
    const unit = scale[j - 1 - cells.length] ?? 1;
    return {
      name: `${name}:${parameter}`,
      chains: drawsOf(runs, j).map((draws) => draws.map((value) => value / unit)),
    };
  });
  return { forecast, monitored };
}
