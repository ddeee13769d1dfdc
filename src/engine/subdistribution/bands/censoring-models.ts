import { countBelow, cumulativeSum, indexesWhere, stepAt, tabulate } from "../../../math/arrays.js";
import { type Matrix, zeros } from "../../../math/matrix.js";
import { type Likelihood, newton } from "../../../math/newton.js";
import { mean } from "../../../math/summary.js";
import { fitCauseSpecific } from "../../fine-gray/cause-specific.js";
import { censoringCurve } from "../../survival/censoring.js";
import { CENSORED, type Survival } from "../../survival/outcome.js";

export type CensoringModel = "kaplan-meier" | "cox" | "weibull" | { uniform: number };

/** Row i is still uncensored after t with the chance exp(−risk[i] × H(t)). */
export interface CensoringLaw {
  /** H(t), and its left limit. */
  hazard(time: number): number;
  hazardBefore(time: number): number;
  /** 1 for all, if absent. */
  risk?: Float64Array;
}

/** The law of censoring, with those who fail at a time still at risk then. `undefined` if its fit does not converge. */
export function fitCensoring(model: CensoringModel, outcome: Survival, x: Matrix): CensoringLaw | undefined {
  if (typeof model === "object") return continuous((time) => -Math.log1p(-Math.min(time / model.uniform, 1)));
  if (!outcome.status.includes(CENSORED)) return continuous(() => 0);
  if (model === "weibull") return weibull(outcome);
  return model === "cox" ? cox(outcome, x) : productLimit(outcome);
}

export function productLimit(outcome: Survival): CensoringLaw {
  const { times, after } = censoringCurve(outcome);
  return stepwise(
    times,
    after.map((uncensored) => -Math.log(uncensored)),
  );
}

function continuous(hazard: (time: number) => number): CensoringLaw {
  return { hazard, hazardBefore: hazard };
}

function stepwise(times: Float64Array, cumulative: Float64Array): CensoringLaw {
  return {
    hazard: (time) => stepAt(times, cumulative, time),
    hazardBefore: (time) => cumulative[countBelow(times, time) - 1] ?? 0,
  };
}

function cox(outcome: Survival, x: Matrix): CensoringLaw | undefined {
  const { design, moments, converged } = fitCauseSpecific(outcome, CENSORED, x);
  if (!converged) return undefined;
  const risk = new Float64Array(x.rows);
  for (const [i, row] of design.sets.rows.entries()) risk[row] = moments.risk[i];
  const cumulative = cumulativeSum(moments.jumps.length, (k) => moments.jumps[k]);
  return { ...stepwise(design.sets.times, cumulative), risk };
}

/** H(t) = exp(level + shape × log t), whose log-likelihood is concave in the two. No censoring may be at time 0. */
function weibull({ time, status }: Survival): CensoringLaw | undefined {
  const unit = mean(time);
  const rows = indexesWhere(time.length, (i) => time[i] > 0);
  const logTimes = tabulate(rows.length, (j) => Math.log(time[rows[j]] / unit));
  const likelihood = ([level, shape]: Float64Array): Likelihood => {
    const score = new Float64Array(2);
    const information = zeros(2, 2);
    let logLik = 0;
    for (let j = 0; j < rows.length; j++) {
      const censored = status[rows[j]] === CENSORED ? 1 : 0;
      const logHazard = level + shape * logTimes[j];
      const hazard = Math.exp(logHazard);
      logLik += censored * (Math.log(shape) + logHazard) - hazard;
      score[0] += censored - hazard;
      score[1] += censored / shape + (censored - hazard) * logTimes[j];
      information.values[0] += hazard;
      information.values[1] += hazard * logTimes[j];
      information.values[3] += censored / shape ** 2 + hazard * logTimes[j] ** 2;
    }
    information.values[2] = information.values[1];
    return { logLik, score, information };
  };
  const { estimate, converged } = newton(likelihood, Float64Array.of(0, 1));
  return converged ? continuous((at) => Math.exp(estimate[0] + estimate[1] * Math.log(at / unit))) : undefined;
}
