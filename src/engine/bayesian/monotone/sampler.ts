import { tabulate } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { tabulateMatrix } from "../../../math/matrix.js";
import { adaptiveWalk } from "../../mcmc/adaptive-walk.js";
import { defineChains } from "../../mcmc/chains.js";
import type { Mode } from "../../mcmc/metropolis.js";
import { drawCorrelated } from "../../resampling/multiplier.js";
import { EVENT } from "../../survival/outcome.js";
import { type MonotoneModel, MonotonePosterior } from "./posterior.js";

/** One chain's sums over its draws, for each row, with ℓ the row's log-likelihood. */
export interface RowSums {
  /** The least ℓ, and the sums of exp(lowest − ℓ) and of its square, which cannot overflow. */
  lowest: Float64Array;
  reciprocals: Float64Array;
  squares: Float64Array;
  cumulative: Float64Array;
  /** Of all rows together. */
  logLik: number;
}

/** Records the parameters. `mode` is that of β where both maps are the identity. No row's draws are kept. */
export const monotoneChains = defineChains<{ model: MonotoneModel; mode: Mode }, RowSums>(
  import.meta.url,
  "monotoneChains",
  ({ model, mode, warmup }) => {
    const posterior = new MonotonePosterior(model);
    const logDensity = (point: Float64Array) => posterior.logDensity(point);
    const p = model.x.columns;
    const ratios = [posterior.baseline, posterior.link].map(({ weights }) => weights.length - 1);
    const size = p + ratios[0] + ratios[1];
    const ratioVariance = 1 / (model.concentration + model.x.rows / 50);
    const covariance = tabulateMatrix(size, size, (j, k) =>
      j < p && k < p ? mode.covariance.values[j * p + k] : Number(j === k) * ratioVariance,
    );
    const leaps = weightLeaps(model);
    // Under a free link the intercept and the weights lie along a curved ridge, whose ends are slow to reach.
    const sweeps = model.free.link ? 2 : 1;
    return (random) => {
      const logGamma = () => Math.log(random.gamma(Math.max(model.concentration, 1)));
      let start = Float64Array.from([
        ...drawCorrelated(random, cholesky(mode.covariance)).map((step, j) => mode.estimate[j] + 2 * step),
        ...ratios.flatMap((length) => {
          const last = logGamma();
          return Array.from({ length }, () => logGamma() - last);
        }),
      ]);
      if (!Number.isFinite(logDensity(start))) start = start.map((_, j) => mode.estimate[j] ?? 0);
      const walk = adaptiveWalk(logDensity, { start, covariance, warmup: sweeps * warmup, leaps }, random);
      const filled = (value: number) => new Float64Array(model.x.rows).fill(value);
      const sums = {
        lowest: filled(Infinity),
        reciprocals: filled(0),
        squares: filled(0),
        cumulative: filled(0),
        logLik: 0,
      };
      return {
        width: size,
        step(warming) {
          for (let sweep = 0; sweep < sweeps; sweep++) walk.step(warming);
        },
        record(into) {
          walk.record(into);
          logDensity(into);
          addRows(sums, posterior);
        },
        finish: () => sums,
      };
    };
  },
);

const LEAP = 3;

/** Each changes the logarithm of one weight of the link: a tiny weight hardly matters, and small steps are slow to lift it. */
export function weightLeaps({ x, free, components }: MonotoneModel): Float64Array[] {
  const first = x.columns + (free.baseline ? components - 1 : 0);
  return Array.from({ length: free.link ? components : 0 }, (_, l) =>
    tabulate(first + components - 1, (j) => (j === first + l || (j >= first && l === components - 1) ? LEAP : 0)),
  );
}

function addRows(sums: RowSums, { cumulative, hazard, model }: MonotonePosterior): void {
  const { lowest, reciprocals, squares } = sums;
  for (let i = 0; i < cumulative.length; i++) {
    const logLik = (model.outcome.status[i] === EVENT ? Math.log(hazard[i]) : 0) - cumulative[i];
    if (logLik < lowest[i]) {
      const shrink = Math.exp(logLik - lowest[i]);
      reciprocals[i] *= shrink;
      squares[i] *= shrink * shrink;
      lowest[i] = logLik;
    }
    const reciprocal = Math.exp(lowest[i] - logLik);
    reciprocals[i] += reciprocal;
    squares[i] += reciprocal * reciprocal;
    sums.cumulative[i] += cumulative[i];
    sums.logLik += logLik;
  }
}

/** Row i's conditional predictive ordinate 1/mean(e^(−ℓ)), in logs, and the effective number of draws behind it. */
export function ordinate(chains: readonly RowSums[], i: number, draws: number): { logCpo: number; ess: number } {
  const least = Math.min(...chains.map(({ lowest }) => lowest[i]));
  let [total, totalSquares] = [0, 0];
  for (const { lowest, reciprocals, squares } of chains) {
    const shrink = Math.exp(least - lowest[i]);
    total += shrink * reciprocals[i];
    totalSquares += shrink ** 2 * squares[i];
  }
  return { logCpo: least - Math.log(total / draws), ess: total ** 2 / totalSquares };
}
