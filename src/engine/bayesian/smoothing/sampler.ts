import { countBelow } from "../../../math/arrays.js";
import { defineChains } from "../../mcmc/chains.js";
import { CENSORED, type Survival } from "../../survival/outcome.js";
import { cumulativeHazard, incidences, probabilities, smoothed } from "./curves.js";
import { exposureTable } from "./kernel.js";
import { causeLaw, hazardLaw } from "./laws.js";
import { PartitionSampler, type Steps } from "./partition.js";

export interface SmoothPrior {
  range: [number, number];
  bandwidth: number;
  intensity: { cause: number; hazard: number };
  /** One for each cause. */
  concentration: number[];
  rate: number;
  weight: number;
}

interface Input {
  /** With the status 1 + the index of the cause. */
  outcome: Survival;
  prior: SmoothPrior;
  /** Ascending from 0, in steps fine enough for the incidence. It holds `times` and `drawn`. */
  grid: number[];
  times: number[];
  /** The times of the figures, which get every `thinning`-th draw. */
  drawn: number[];
  thinning: number;
}

export interface SmoothExtra {
  acceptance: { cause: number; hazard: number };
  /** A draw is the curves at `drawn`, one after another. */
  figures: Float64Array[];
}

/** The hazard's levels are spiky and hold their latent places tightly, so that chain gets more sweeps. */
const HAZARD_SWEEPS = 2;

/** The two independent samplers of the model. */
function samplersOf({ time, status, entry }: Survival, prior: SmoothPrior) {
  const { range, bandwidth, intensity, concentration } = prior;
  const failures = time.filter((_, i) => status[i] !== CENSORED).sort();
  const byCause = concentration.map((_, k) => time.filter((_, i) => status[i] === k + 1).sort());
  const causes = causeLaw(concentration, failures.length);
  const hazards = hazardLaw(prior, exposureTable({ time, status, entry }, range, bandwidth));
  return () => ({
    cause: new PartitionSampler({ range, bandwidth, intensity: intensity.cause }, causes, byCause),
    hazard: new PartitionSampler({ range, bandwidth, intensity: intensity.hazard }, hazards, [failures]),
  });
}

/**
 * Records the numbers of cells of the causes and of the hazard, and then these curves at `times`: the hazard, the
 * cumulative hazard, each cause's probability, and each cause's incidence.
 */
export const smoothChains = defineChains<Input, SmoothExtra>(import.meta.url, "smoothChains", (input) => {
  const { prior, grid, times, drawn, thinning } = input;
  const samplers = samplersOf(input.outcome, prior);
  const causes = prior.concentration.length;
  const curveCount = 2 + 2 * causes;
  const needed = grid.filter((time) => time <= times[times.length - 1]);
  const writeCurves = (cause: Steps, hazard: Steps, on: number[], at: number[], into: Float64Array) => {
    const cumulative = cumulativeHazard(hazard, on, prior.bandwidth);
    const shares = causes > 0 ? probabilities(cause, on, prior.bandwidth) : [];
    const curves = [cumulative, ...shares, ...incidences(shares, cumulative)];
    into.set(smoothed(hazard, at, prior.bandwidth)[0]);
    for (let t = 0; t < at.length; t++) {
      const k = countBelow(on, at[t]);
      for (let c = 0; c < curves.length; c++) into[(c + 1) * at.length + t] = curves[c][k];
    }
    return into;
  };
  return (random) => {
    const sampler = samplers();
    let cause: Steps = causes > 1 ? sampler.cause.start(random) : { points: [0], edges: prior.range, levels: [[1]] };
    let hazard = sampler.hazard.start(random);
    const figures: Float64Array[] = [];
    let kept = 0;
    const share = ({ accepted, proposals }: PartitionSampler) => accepted / proposals;
    return {
      width: 2 + curveCount * times.length,
      step() {
        if (causes > 1) cause = sampler.cause.step(cause, random);
        for (let sweep = 0; sweep < HAZARD_SWEEPS; sweep++) hazard = sampler.hazard.step(hazard, random);
      },
      record(into) {
        into[0] = cause.points.length;
        into[1] = hazard.points.length;
        writeCurves(cause, hazard, needed, times, into.subarray(2));
        if (kept++ % thinning > 0) return;
        figures.push(writeCurves(cause, hazard, grid, drawn, new Float64Array(curveCount * drawn.length)));
      },
      finish: () => ({ acceptance: { cause: share(sampler.cause), hazard: share(sampler.hazard) }, figures }),
    };
  };
});
