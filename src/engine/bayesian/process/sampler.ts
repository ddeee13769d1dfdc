import { dot, gather } from "../../../math/arrays.js";
import { defineChains } from "../../mcmc/chains.js";
import { chainAtMode, type Mode } from "../../mcmc/metropolis.js";
import { survivalMoments } from "./baseline.js";
import { type ProcessModel, ProcessPosterior } from "./posterior.js";

/** Whose survival to follow, and at which ascending times. */
export interface Target {
  x: Float64Array;
  stratum: number;
  times: number[];
  /** The indexes of the times whose moments are wanted. */
  reported: number[];
}

export interface ProcessExtra {
  acceptance: number;
  /** For each target, the chain's averages of E S and E S² given the parameters, at the reported times. */
  moments: { first: Float64Array; second: Float64Array }[];
}

/** Records the parameters, then a draw of each target's survival at its times. O(n · (p + targets)) an iteration. */
export const processChains = defineChains<{ model: ProcessModel; mode: Mode; targets: Target[] }, ProcessExtra>(
  import.meta.url,
  "processChains",
  ({ model, mode, targets, iterations }) => {
    // One stays at the chain's point, for its curves, while the other tries the proposals.
    let [posterior, spare] = [new ProcessPosterior(model), new ProcessPosterior(model)];
    const onMove = () => {
      [posterior, spare] = [spare, posterior];
    };
    const reportedTimes = targets.map(({ times, reported }) => gather(Float64Array.from(times), reported));
    return (random) => {
      const chain = chainAtMode((point) => spare.logDensity(point), mode, random, { onMove });
      const moments = reportedTimes.map(({ length }) => ({
        first: new Float64Array(length),
        second: new Float64Array(length),
      }));
      return {
        width: targets.reduce((width, { times }) => width + times.length, chain.width),
        step: chain.step,
        record(into) {
          chain.record(into);
          let filled = chain.width;
          for (const [k, { x, stratum, times }] of targets.entries()) {
            const weight = Math.exp(dot(x, into));
            for (const hazard of posterior.baseline.draw(stratum, times, random)) {
              into[filled++] = Math.exp(-weight * hazard);
            }
            const { mean, variance } = survivalMoments(posterior.baseline, stratum, reportedTimes[k], weight);
            for (let t = 0; t < mean.length; t++) {
              moments[k].first[t] += mean[t] / iterations;
              moments[k].second[t] += (variance[t] + mean[t] ** 2) / iterations;
            }
          }
        },
        finish: () => ({ acceptance: chain.finish?.().acceptance ?? Number.NaN, moments }),
      };
    };
  },
);
