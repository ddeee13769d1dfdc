import { countOf, maximum } from "../../../math/arrays.js";
import { climb, type Problem, polish, type Summit } from "./climb.js";
import { type Distribution, emptyHazard, FORMS } from "./distributions.js";
import { type Model, type Observations, placesOf } from "./likelihood.js";

export interface Settings {
  causes: number;
  phi: number | "estimate";
  lambda: number | "estimate";
  /** Whether to trace the likelihood over λ. */
  profile: boolean;
}

/** Climbs from each start, perhaps on several threads. */
export type Climber = (problem: Problem, starts: Float64Array[]) => Promise<Summit[]>;

export interface Maximum extends Problem, Summit {
  profile: { lambda: number; logLik: number }[];
}

const FIRST = { rho: -0.5, phi: 0.1, lambda: 1.2 };
const MAX_ROUNDS = 3;
const RHOS = [-2, -0.5, 2, 8];
const LAMBDAS = [0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 8, 10];
/** Smaller gains in the log-likelihood are the same summit, reached again. */
const GAIN = 1e-4;

/**
 * The highest maximum found. The extensions have several, so each cause in turn is restarted from a grid of shapes, with
 * the others at their best so far; a gain for one earns the others another turn. φ and λ are freed last, from the fit
 * that holds them fixed.
 */
export async function maximize(distribution: Distribution, data: Observations, settings: Settings, climbAll: Climber) {
  const held = { ...settings, phi: startOf(settings, "phi"), lambda: startOf(settings, "lambda") };
  const plainProblem = problemOf("gompertz", data, held);
  const problem = problemOf(distribution, data, held);
  let best = climb(plainProblem, crudeStart(plainProblem, held));
  if (distribution !== "gompertz") {
    const { starts, plain } = FORMS[distribution];
    const nested = extended(problem.model, best.parameters, plain);
    let others = nested;
    for (let c = 0; c < settings.causes; c++) others = reshaped(problem, others, c, [FIRST.rho, ...starts[0]]);
    best = { parameters: nested, logLik: best.logLik };
    for (let turn = 0, turns = settings.causes; turn < Math.min(turns, MAX_ROUNDS * settings.causes); turn++) {
      const cause = turn % settings.causes;
      const grid = RHOS.flatMap((rho) => starts.map((rest) => reshaped(problem, others, cause, [rho, ...rest])));
      const found = highest([best, ...(await climbAll(problem, turn === 0 ? [nested, ...grid] : grid))]);
      if (found !== best) turns = turn + settings.causes;
      best = found;
      others = best.parameters;
    }
  }
  const whole = problemOf(distribution, data, settings);
  if (whole.free.length > problem.free.length) best = climb(whole, best.parameters);
  const traced = settings.profile ? traceLambda(whole, best) : [];
  const rival = highest([best, ...traced]);
  if (settings.lambda === "estimate" && rival !== best) {
    const place = placesOf(whole.model).lambda;
    best = climb(whole, rival.parameters.with(place, Math.max(rival.parameters[place], -10)));
  }
  const profile = traced.map(({ lambda, logLik }) => ({ lambda, logLik }));
  return { ...whole, ...polish(whole, best), profile } satisfies Maximum;
}

function startOf(settings: Settings, key: "phi" | "lambda"): number {
  const given = settings[key];
  return given === "estimate" ? FIRST[key] : given;
}

/** The earliest of the highest. */
function highest(summits: Summit[]): Summit {
  return summits.reduce((best, summit) => (summit.logLik > best.logLik + GAIN ? summit : best));
}

function problemOf(distribution: Distribution, data: Observations, { causes, phi, lambda }: Settings): Problem {
  const model = { distribution, causes, columns: data.x.columns };
  const places = placesOf(model);
  const isFree = (place: number) => {
    if (place === places.lambda) return lambda === "estimate";
    return place % places.width !== places.phi(0) || phi === "estimate";
  };
  return { model, data, free: Array.from({ length: places.lambda + 1 }, (_, place) => place).filter(isFree) };
}

/** Time is in units of its mean, so a cause's share of the subjects is its crude rate. */
function crudeStart({ model, data: { status } }: Problem, { phi, lambda }: Record<"phi" | "lambda", number>) {
  const places = placesOf(model);
  const start = new Float64Array(places.lambda + 1);
  for (let c = 0; c < model.causes; c++) {
    start.set([Math.log(countOf(status, c + 1) / status.length), FIRST.rho, phi], places.shape(c));
  }
  start[places.lambda] = Math.log(lambda);
  return start;
}

/** Gompertz's parameters as those of an extension. */
function extended(model: Model, plain: Float64Array, rest: readonly number[]): Float64Array {
  const places = placesOf({ ...model, distribution: "gompertz" });
  const causes = Array.from({ length: model.causes }, (_, c) => [
    ...plain.subarray(places.shape(c), places.phi(c)),
    ...rest,
    ...plain.subarray(places.phi(c), places.shape(c + 1)),
  ]);
  return Float64Array.of(...causes.flat(), plain[places.lambda]);
}

/** Gives one cause a shape, with the κ at which its incidence at the last time is half its share of the subjects. */
function reshaped({ model, data }: Problem, parameters: Float64Array, cause: number, rest: number[]): Float64Array {
  const form = FORMS[model.distribution];
  const wanted = -Math.log1p(-countOf(data.status, cause + 1) / data.status.length / 2);
  const lastTime = maximum(data.time);
  const hazard = emptyHazard(form);
  const shape = Float64Array.of(0, ...rest);
  for (let stride = 32; stride > 1e-3; stride /= 2) {
    form.evaluate(shape, lastTime, hazard);
    shape[0] += hazard.cumulative < wanted ? stride : -stride;
  }
  const start = parameters.slice();
  start.set(shape, placesOf(model).shape(cause));
  return start;
}

/** The maximum at each λ of a grid, going outwards from a summit so that each fit starts from its neighbour. */
function traceLambda(whole: Problem, summit: Summit): (Summit & { lambda: number })[] {
  const place = placesOf(whole.model).lambda;
  const problem = { ...whole, free: whole.free.filter((free) => free !== place) };
  const own = Math.exp(summit.parameters[place]);
  const walk = (lambdas: number[]) => {
    let { parameters } = summit;
    return lambdas.map((lambda) => {
      const reached = climb(problem, parameters.with(place, Math.log(lambda)));
      if (Number.isFinite(reached.logLik)) parameters = reached.parameters;
      return { ...reached, lambda };
    });
  };
  const below = walk(LAMBDAS.filter((lambda) => lambda < own).reverse());
  return [...below.reverse(), ...walk(LAMBDAS.filter((lambda) => lambda >= own))];
}
