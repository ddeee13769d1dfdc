import { formatCount } from "../../../document/numbers.js";
import { exactDraws, exactPosterior, exactSummaries } from "../../../engine/change-points/bayes/exact.js";
import type { ChangeModel } from "../../../engine/change-points/bayes/model.js";
import { changeChains, RECORDED, recordedHazard } from "../../../engine/change-points/bayes/sampler.js";
import type { StepHazard } from "../../../engine/change-points/step-hazard.js";
import { allDraws, drawsOf } from "../../../engine/mcmc/chains.js";
import { AnalysisError } from "../../../faults/errors.js";
import { countBelow, evenIndexes, maximum } from "../../../math/arrays.js";
import type { Context, OptionsOf } from "../../define.js";
import { type McmcRows, mcmcRows } from "../../shared/mcmc.js";
import type { bayesOptions } from "./shape.js";

type Options = OptionsOf<typeof bayesOptions>;

/** What either algorithm knows of the posterior. */
export interface Posterior {
  probabilities: Float64Array;
  /** The number of changes to describe; given it, each one's chance at each index, and draws. */
  changes: number;
  locations: Float64Array[];
  given: StepHazard[];
  /** Draws with any number of changes. */
  draws: StepHazard[];
  exact?: ReturnType<typeof exactSummaries> & { logEvidence: number };
  mcmc?: McmcRows;
}

const EXACT_BY_DEFAULT = 3000;
const MOST_EXACT = 10_000;
const MOST_SAMPLING = 3e9;
const FEW_DRAWS = 100;

export function posteriorOf(
  model: ChangeModel,
  options: Options,
  times: readonly number[],
  context: Context,
): Promise<Posterior> | Posterior {
  const { end, prior } = model;
  const algorithm = options.algorithm ?? (end <= EXACT_BY_DEFAULT ? "exact" : "mcmc");
  const most =
    algorithm === "mcmc"
      ? MOST_SAMPLING / (options.chains * (options.warmup + options.iterations))
      : prior.hyper
        ? EXACT_BY_DEFAULT
        : MOST_EXACT;
  if (end > most) {
    const other = algorithm === "mcmc" ? "lower `iterations`" : "use `algorithm: mcmc`";
    throw new AnalysisError(
      `There are ${end} distinct event times, and the limit is ${Math.floor(most)}. Round the times with \`derive\`, or ${other}.`,
    );
  }
  return algorithm === "exact" ? computed(model, options, times, context) : sampled(model, options, context);
}

function computed(model: ChangeModel, options: Options, times: readonly number[], context: Context): Posterior {
  const posterior = exactPosterior(model, (share) => context.progress(share / 3));
  const { logJoint, logEvidence } = posterior;
  const changes = options.changes ?? logJoint.indexOf(maximum(logJoint));
  const exact = exactSummaries(posterior, changes, times, (share) => context.progress((1 + 2 * share) / 3));
  return {
    probabilities: logJoint.map((joint) => Math.exp(joint - logEvidence)),
    changes,
    locations: exact.locations,
    given: exactDraws(posterior, options.draws, context.random("given"), changes),
    draws: exactDraws(posterior, options.draws, context.random("averaged")),
    exact: { ...exact, logEvidence },
  };
}

async function sampled(model: ChangeModel, options: Options, context: Context): Promise<Posterior> {
  const runs = await context.repeat(
    changeChains,
    { model, warmup: options.warmup, iterations: options.iterations },
    options.chains,
  );
  const all = allDraws(runs).map(recordedHazard);
  const counts = new Float64Array(model.logPrior.length);
  for (const { cuts } of all) counts[cuts.length]++;
  const changes = options.changes ?? counts.indexOf(maximum(counts));
  const given = all.filter(({ cuts }) => cuts.length === changes);
  const visits = `${formatCount(given.length, "draw")} of the chains had ${formatCount(changes, "change")}`;
  if (given.length === 0) throw new AnalysisError(`${visits}. Leave out \`changes\`, or use \`algorithm: exact\`.`);
  if (given.length < FEW_DRAWS) context.warn(`Only ${visits}, too few to describe them. Raise \`iterations\`.`);
  const locations = Array.from({ length: changes }, (_, j) => {
    const chances = new Float64Array(model.end + 1);
    for (const { cuts } of given) chances[Math.max(countBelow(model.times, cuts[j]), 1)] += 1 / given.length;
    return chances;
  });
  const monitored = Object.entries(RECORDED)
    .filter(([name]) => name !== "rate" || model.prior.hyper)
    .map(([name, index]) => ({ name, chains: drawsOf(runs, index) }));
  return {
    probabilities: counts.map((count) => count / all.length),
    changes,
    locations,
    given,
    draws: evenIndexes(all.length, options.draws).map((k) => all[k]),
    mcmc: mcmcRows(
      context,
      monitored,
      "Raise `iterations`, or use `algorithm: exact`, with rounded times if there are many.",
    ),
  };
}
