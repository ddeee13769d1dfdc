import { flatPrior, scaledPrior } from "../../../engine/bayesian/normal-prior.js";
import { CERTAIN, type ProcessModel, ProcessPosterior } from "../../../engine/bayesian/process/posterior.js";
import { slotsOf } from "../../../engine/bayesian/process/slots.js";
import { fitCox } from "../../../engine/classic/cox/fit.js";
import { standardize } from "../../../engine/regression/standardize.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { countOf, indexes, sum } from "../../../math/arrays.js";
import type { LocalMaximum } from "../../../math/damped-newton.js";
import { diagonal, tabulateMatrix } from "../../../math/matrix.js";
import type { Context } from "../../define.js";
import { improperPosterior, normalPriorOf } from "../priors.js";
import type { Data, Options } from "./shape.js";

/** A standard error, for a column of variance 1, that only a likelihood without a maximum gives. */
const UNBOUNDED = 1e3;

export function isFinitePeak({ converged, covariance }: LocalMaximum): boolean {
  return converged && diagonal(covariance).every((variance) => variance < UNBOUNDED ** 2);
}

export type Fitted = ReturnType<typeof fitModel>;

/** The model that the keys describe, its mode, and the Cox and parametric fits beside it. */
export function fitModel({ outcome, design }: Data, options: Options, context: Context) {
  const { terms } = design.layout;
  const [n, p] = [design.x.rows, design.x.columns];
  const isGamma = options.baseline === "gamma-process";
  const isFlat = options.prior === "flat";
  const cox = fitCox(outcome, design.x, { ties: "breslow", strata: design.strata });
  const named = (flags: boolean[]) => terms.filter((_, j) => flags[j]).map(({ name }) => name);
  if (isFlat && cox.aliased.includes(true)) throw improperPosterior(named(cox.aliased));

  const { centre: means, scale } = standardize(design.x);
  const centre = isGamma && !options.center ? new Float64Array(p) : means;
  const rank = options.ties === "random" ? context.random("ties").shuffle(indexes(n)) : indexes(n);
  const events = countOf(outcome.status, EVENT);
  const exposure = sum(outcome.time) - sum(outcome.entry ?? []);
  const given = options.guess;
  const model: ProcessModel = {
    slots: slotsOf(outcome, design.strata, isGamma && options.ties !== "exact" ? rank : undefined),
    x: tabulateMatrix(n, p, (i, j) => (design.x.values[i * p + j] - centre[j]) / scale[j]),
    prior: scaledPrior(normalPriorOf(options.prior, terms), scale),
    baseline: options.baseline,
    weight: options.weight,
    guess: {
      logRate: !isGamma ? 0 : typeof given.rate === "number" ? Math.log(given.rate) : undefined,
      shape: !isGamma ? 1 : typeof given.shape === "number" ? given.shape : undefined,
    },
    logTypicalTime: Math.log(exposure / n),
  };
  const isCoxFinite = cox.converged && !cox.infinite.includes(true);
  const slopes = isCoxFinite ? cox.estimate.map((value, j) => value * scale[j]) : new Float64Array(p);
  const modeOf = (variant: ProcessModel, from = slopes) => {
    const { logRate, shape } = variant.guess;
    const unknowns = [...(logRate === undefined ? [Math.log(events / n)] : []), ...(shape === undefined ? [0] : [])];
    return new ProcessPosterior(variant).mode(Float64Array.from([...from, ...unknowns]));
  };
  const failure = () =>
    isFlat && cox.infinite.includes(true)
      ? improperPosterior(named(cox.infinite))
      : new AnalysisError(
          `The posterior has no mode that can be found, and may be improper. Give a proper \`prior\`${isGamma ? ", and numbers in `guess`" : ""}.`,
        );

  let parametric: LocalMaximum | undefined;
  if (isGamma) {
    const certain = { ...model, weight: CERTAIN, slots: slotsOf(outcome, design.strata, rank) };
    parametric = modeOf({ ...certain, prior: flatPrior(p) });
    if (given.rate === "fitted" || given.shape === "fitted") {
      const source = isFinitePeak(parametric) ? parametric : modeOf(certain);
      if (!source.converged || (isFlat && source !== parametric)) throw failure();
      if (source !== parametric)
        context.warn("The parametric model has no maximum, so `guess` was fitted under `prior`.");
      const { logRate, shape } = new ProcessPosterior(certain).guessAt(source.estimate);
      model.guess = {
        logRate: given.rate === "estimate" ? undefined : logRate,
        shape: given.shape === "estimate" ? undefined : shape,
      };
    }
  }
  const mode = modeOf(model);
  if (!(isFlat ? isFinitePeak(mode) : mode.converged)) throw failure();
  return { model, mode, modeOf, cox, parametric, means, scaling: { centre, scale }, events };
}
