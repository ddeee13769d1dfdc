import { FORMS, isLogarithmic } from "../../../engine/subdistribution/parametric/distributions.js";
import {
  coefficientOf,
  type Estimated,
  type ParametricFit,
  parameterAt,
  shapeOf,
} from "../../../engine/subdistribution/parametric/fit.js";
import { placesOf } from "../../../engine/subdistribution/parametric/likelihood.js";
import { logPeakTime } from "../../../engine/subdistribution/parametric/predict.js";
import { normalCdf, twoSidedP } from "../../../math/distributions.js";
import { ratioRow, waldInterval } from "../../shared/wald.js";
import { causesOf, type Inputs, type Options, type Row } from "./inputs.js";

/** A positive parameter, from its logarithm. */
function fromLogarithm({ estimate, se }: Estimated, level: number) {
  const { ratio, lower, upper } = ratioRow(estimate, se, level);
  return { estimate: ratio, se: ratio * se, lower, upper };
}

/** Wald tests that the parameter is 0, and then that it is 1. */
function testRows(
  keys: { group: string; cause: string },
  { estimate, se }: Estimated,
  names: string[],
): Row<"tests">[] {
  return names.map((test, value) => {
    const statistic = (estimate - value) / se;
    const p = twoSidedP(statistic);
    return { ...keys, test, statistic, p, adjusted: Math.min(names.length * p, 1) };
  });
}

/** One group's rows of the tables of parameters. */
export function estimateRows(fit: ParametricFit, group: string, inputs: Inputs, options: Options) {
  const { level } = options;
  const places = placesOf(fit.model);
  const { terms, proper } = FORMS[fit.model.distribution];
  const parameters: Row<"parameters">[] = [];
  const coefficients: Row<"coefficients">[] = [];
  const tests: Row<"tests">[] = [];
  for (const [c, { code: cause }] of causesOf(inputs).entries()) {
    const keys = { group, cause };
    for (const [j, found] of shapeOf(fit, c).entries()) {
      const values = isLogarithmic(terms[j])
        ? fromLogarithm(found, level)
        : waldInterval(found.estimate, found.se, level);
      parameters.push({ ...keys, term: terms[j], ...values });
      if (terms[j] === "eta") tests.push(...testRows(keys, found, ["gompertz"]));
      if (options.joint !== "direct" || !(terms[j] in proper)) continue;
      const statistic = found.estimate / found.se;
      const p = normalCdf(proper[terms[j]] * statistic);
      const adjusted = Math.min(Object.keys(proper).length * p, 1);
      tests.push({ ...keys, test: `proper-${terms[j]}`, statistic, p, adjusted });
    }
    if (options.phi === "estimate") {
      const phi = parameterAt(fit, places.phi(c));
      parameters.push({ ...keys, term: "phi", ...waldInterval(phi.estimate, phi.se, level) });
      tests.push(...testRows(keys, phi, ["proportional-hazards", "proportional-odds"]));
    }
    for (const [j, { name: term }] of inputs.design.layout.terms.entries()) {
      const { estimate, se } = coefficientOf(fit, c, j);
      coefficients.push({ ...keys, term, ...ratioRow(estimate, se, level) });
    }
  }
  const likelihood = fit.profile.map((point) => ({ group, ...point }));
  if (options.joint !== "clayton") return { parameters, coefficients, tests, likelihood, dependence: [] };

  const isGiven = options.lambda !== "estimate";
  const logLambda = parameterAt(fit, places.lambda);
  const lambda = fromLogarithm({ ...logLambda, se: isGiven ? Number.NaN : logLambda.se }, level);
  if (!isGiven) tests.push(...testRows({ group, cause: "all" }, lambda, ["direct", "cause-specific"]));
  const tauOf = (value: number) => 1 - 2 / (value + 1);
  const tau = {
    estimate: tauOf(lambda.estimate),
    se: (2 * lambda.se) / (lambda.estimate + 1) ** 2,
    lower: tauOf(lambda.lower),
    upper: tauOf(lambda.upper),
  };
  const dependence = [
    { group, measure: "lambda", ...lambda },
    { group, measure: "tau", ...tau },
  ];
  return { parameters, coefficients, tests, likelihood, dependence };
}

/** Only under proportional hazards does a cause's hazard peak with its form, whatever the covariates. */
export function peakRows(fit: ParametricFit, group: string, inputs: Inputs, { phi, level }: Options): Row<"peaks">[] {
  if (phi !== 0) return [];
  return causesOf(inputs).flatMap(({ code: cause }, c) => {
    const peak = logPeakTime(fit, c);
    return peak ? [{ group, cause, ...fromLogarithm(peak, level) }] : [];
  });
}
