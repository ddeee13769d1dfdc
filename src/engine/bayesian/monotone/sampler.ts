import { addMultiple, tabulate } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { tabulateMatrix } from "../../../math/matrix.js";
import { adaptiveWalk } from "../../mcmc/adaptive-walk.js";
import { defineChains } from "../../mcmc/chains.js";
import { PredictiveCriteria } from "../../mcmc/criteria.js";
import type { Mode } from "../../mcmc/metropolis.js";
import { drawCorrelated } from "../../resampling/multiplier.js";
import { EVENT } from "../../survival/outcome.js";
import { type MonotoneModel, MonotonePosterior } from "./posterior.js";

/** Records the parameters. `mode` is that of β where both maps are the identity. */
export const monotoneChains = defineChains<{ model: MonotoneModel; mode: Mode }>(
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
      return {
        width: size,
        step(warming) {
          for (let sweep = 0; sweep < sweeps; sweep++) walk.step(warming);
        },
        record: walk.record,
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

/** How well the draws predict each row, and the mean of its cumulative hazard. O(n(p + r)) a draw. */
export function predictRows(posterior: MonotonePosterior, draws: readonly Float64Array[]) {
  const { cumulative, hazard, model } = posterior;
  const criteria = new PredictiveCriteria(cumulative.length);
  const [logLik, residuals] = [new Float64Array(cumulative.length), new Float64Array(cumulative.length)];
  for (const draw of draws) {
    posterior.logDensity(draw);
    for (let i = 0; i < logLik.length; i++) {
      logLik[i] = (model.outcome.status[i] === EVENT ? Math.log(hazard[i]) : 0) - cumulative[i];
    }
    criteria.add(logLik);
    addMultiple(residuals, 1 / draws.length, cumulative);
  }
  return { criteria, residuals };
}
