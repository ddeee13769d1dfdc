import { dot, maximum, minimum, tabulate } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { dampedNewton } from "../../../math/damped-newton.js";
import { diagonal, row } from "../../../math/matrix.js";
import type { Random } from "../../../math/random.js";
import { mean } from "../../../math/summary.js";
import { allDraws, type Chain, type ChainRun, defineChains } from "../../mcmc/chains.js";
import { addPrior, logPrior, type NormalPrior } from "../normal-prior.js";
import { rateLikelihood } from "../rates.js";
import { cellCount, firstCell, integrateSteps, type RateModel, spellsUntil, type Timeline } from "./timeline.js";

// Section 4 of Arjas and Gasbarra (1997): one chain over time v and φ = (log rates, β), whose law given v is the
// posterior from the data before v. The whole part of v is a segment, and its fraction the share of that segment.

/** What is known of one segment. */
interface Stage {
  /** Laplace's log marginal likelihood at its start and at its end, and the mode and SDs at its end. */
  logEvidence: [number, number];
  mode: Float64Array;
  sd: Float64Array;
  /** The sum of the design vectors of the earlier events. */
  statistic: Float64Array;
  /** By cell, the exposure at β = 0 before the segment, and to its end. */
  exposure: [Float64Array, Float64Array];
}

export class TemperedTarget {
  readonly stages: Stage[] = [];
  readonly #timeline: Timeline;
  readonly #model: RateModel;
  readonly #cells: number;
  readonly #prior: NormalPrior;

  /** Two fits a segment, each O(n · p²). */
  constructor(timeline: Timeline, model: RateModel) {
    const cells = cellCount(model);
    const size = cells + model.x.columns;
    this.#timeline = timeline;
    this.#model = model;
    this.#cells = cells;
    this.#prior = {
      mean: tabulate(size, (j) => model.slopes.mean[j - cells] ?? 0),
      sd: tabulate(size, (j) => model.slopes.sd[j - cells] ?? Infinity),
    };
    let mode = tabulate(size, (j) => (j < cells ? Math.log(model.shape / model.rate) : 0));
    for (const segment of timeline.lengths.keys()) {
      const before = this.#laplace(segment - 1, true, mode);
      const after = this.#laplace(segment, false, before.mode);
      mode = after.mode;
      this.stages.push({
        ...after,
        logEvidence: [before.logEvidence, after.logEvidence],
        exposure: [before.exposure, after.exposure],
      });
    }
  }

  #laplace(segment: number, closed: boolean, start: Float64Array) {
    const { x, shape, rate } = this.#model;
    const spells = spellsUntil(this.#timeline, this.#model, segment, closed);
    const statistic = new Float64Array(start.length);
    const exposure = new Float64Array(this.#cells);
    for (let s = 0; s < spells.row.length; s++) {
      exposure[spells.cell[s]] += spells.exposure[s];
      statistic[spells.cell[s]] += spells.event[s];
      for (let j = 0; j < x.columns; j++)
        statistic[this.#cells + j] += spells.event[s] * x.values[spells.row[s] * x.columns + j];
    }
    const evaluate = (point: Float64Array) => {
      const at = addPrior(rateLikelihood(spells, x, point), this.#prior, point);
      for (let c = 0; c < this.#cells; c++) {
        const expected = rate * Math.exp(point[c]);
        at.logLik += shape * point[c] - expected;
        at.score[c] += shape - expected;
        at.information.values[c * (point.length + 1)] += expected;
      }
      return at;
    };
    const { estimate: mode, covariance, logLik } = dampedNewton(evaluate, (point) => evaluate(point).logLik, start);
    const logEvidence = cholesky(covariance).pivots.reduce((total, pivot) => total + Math.log(pivot) / 2, logLik);
    return { mode, sd: diagonal(covariance).map(Math.sqrt), logEvidence, statistic, exposure };
  }

  /** O(cells) without covariates, else O(n · p). */
  logDensity(time: number, point: Float64Array): number {
    const segment = Math.floor(time);
    const share = time - segment;
    const { logEvidence, statistic, exposure } = this.stages[segment];
    const { shape, rate, x } = this.#model;
    let total =
      dot(statistic, point) + logPrior(this.#prior, point) - (1 - share) * logEvidence[0] - share * logEvidence[1];
    for (let c = 0; c < this.#cells; c++) {
      const exposed = x.columns > 0 ? 0 : (1 - share) * exposure[0][c] + share * exposure[1][c];
      total += shape * point[c] - (rate + exposed) * Math.exp(point[c]);
    }
    return x.columns > 0 ? total - this.#expected(segment, share, point) : total;
  }

  #expected(segment: number, share: number, point: Float64Array): number {
    const { first, last, lengths, ends } = this.#timeline;
    const { pieces, strata } = this.#model;
    let total = 0;
    for (let piece = 0; pieces[piece] <= segment; piece++) {
      for (let i = 0; i < first.length; i++) {
        const from = Math.max(first[i], pieces[piece]);
        const to = Math.min(last[i], pieces[piece + 1] - 1, segment);
        if (from > to) continue;
        const length = lengths[from] + (ends[to] - ends[from]) - (to === segment ? (1 - share) * lengths[to] : 0);
        total += length * intensity(this.#model, i, piece * strata.count, point);
      }
    }
    return total;
  }
}

function intensity({ x, strata, multiplier }: RateModel, i: number, firstCell: number, point: Float64Array): number {
  let predictor = point[firstCell + strata.index[i]];
  for (let j = 0; j < x.columns; j++) predictor += x.values[i * x.columns + j] * point[point.length - x.columns + j];
  return multiplier[i] * Math.exp(predictor);
}

const STRETCHES = 10;
const REVIEW_EVERY = 1000;

/** Records v, then φ. In warmup, stretches of time that are visited too often are made less likely. */
export function temperedChain(target: TemperedTarget, random: Random, start?: Float64Array): Chain {
  const { stages } = target;
  let time = start?.[0] ?? stages.length * random.uniform();
  const near = (from: Float64Array, scale: number) => {
    const { sd } = stages[Math.floor(time)];
    return from.map((value, j) => value + scale * sd[j] * random.normal());
  };
  let point: Float64Array = start?.slice(1) ?? near(stages[Math.floor(time)].mode, 0.5);
  const stretches = Math.min(STRETCHES, stages.length);
  const stretchOf = (at: number) => Math.floor((Math.floor(at) * stretches) / stages.length);
  const [visits, penalty] = [new Float64Array(stretches), new Float64Array(stretches)];
  let density = target.logDensity(time, point);
  const propose = (at: number, candidate: Float64Array) => {
    if (!(at >= 0 && at < stages.length)) return;
    const proposed = target.logDensity(at, candidate);
    if (!(-random.exponential() < proposed - density - penalty[stretchOf(at)] + penalty[stretchOf(time)])) return;
    [time, point, density] = [at, candidate, proposed];
  };
  let warmed = 0;
  return {
    width: 1 + point.length,
    step(warming) {
      propose(time, near(point, 2.38 / Math.sqrt(point.length)));
      const spread = stages.length * 10 ** (-2.5 + 1.5 * random.uniform());
      propose(random.uniform() < 0.5 ? stages.length * random.uniform() : time + spread * random.normal(), point);
      if (!warming) return;
      visits[stretchOf(time)]++;
      if (++warmed % REVIEW_EVERY > 0) return;
      const smoothed = visits.map((count) => count + mean(visits) / 10);
      if (maximum(smoothed) <= 3 * minimum(smoothed)) return;
      for (let k = 0; k < stretches; k++) penalty[k] += Math.log(smoothed[k]);
      visits.fill(0);
    },
    record(into) {
      into[0] = time;
      into.set(point, 1);
    },
  };
}

export const temperedChains = defineChains(
  import.meta.url,
  "temperedChains",
  ({ timeline, model }: { timeline: Timeline; model: RateModel }) => {
    const target = new TemperedTarget(timeline, model);
    return (random) => temperedChain(target, random);
  },
);

/** A segment's intensity is the mean over the draws that fell in it. `fewest` is the least number of those. */
export function temperedForecast(timeline: Timeline, model: RateModel, runs: ChainRun[]) {
  const bySegment = Array.from(timeline.lengths, (): number[] => []);
  const { rows: iterations } = runs[0].draws;
  for (const [c, run] of runs.entries()) {
    for (const [k, [time]] of allDraws([run]).entries()) bySegment[Math.floor(time)].push(c * iterations + k);
  }
  const forecast = integrateSteps(timeline, (segment) => {
    const points = bySegment[segment].map((k) =>
      row(runs[Math.floor(k / iterations)].draws, k % iterations).subarray(1),
    );
    const first = firstCell(model, segment);
    if (model.x.columns > 0) return (i) => mean(points.map((point) => intensity(model, i, first, point)));
    const rates = tabulate(model.strata.count, (s) => mean(points.map((point) => Math.exp(point[first + s]))));
    return (i) => model.multiplier[i] * rates[model.strata.index[i]];
  });
  const fewest = minimum(bySegment.slice(timeline.start).map(({ length }) => length));
  return { ...forecast, logScore: Number.NaN, fewest };
}
