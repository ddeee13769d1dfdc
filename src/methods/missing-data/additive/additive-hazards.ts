import type { Design } from "../../../data/inputs/design.js";
import { formatCount, formatPStatement } from "../../../document/numbers.js";
import {
  type AdditiveData,
  type AdditiveFit,
  additiveData,
  coefficientsOf,
  fitAdditive,
} from "../../../engine/missing-data/additive/fit.js";
import {
  completeMasses,
  knownCauseMasses,
  UNKNOWN,
  weightedMasses,
} from "../../../engine/missing-data/additive/masses.js";
import { combineOptimally } from "../../../engine/missing-data/additive/optimal.js";
import { fitNuisance } from "../../../engine/regression/nuisance.js";
import { waldTest } from "../../../engine/regression/wald.js";
import { AnalysisError } from "../../../faults/errors.js";
import { countOf, gather, maximum, minimum } from "../../../math/arrays.js";
import { gatherRows } from "../../../math/matrix.js";
import { type Context, defineMethod } from "../../define.js";
import { warnOfFit, warnOfLayout } from "../../shared/coefficients.js";
import { differenceRows } from "../../shared/differences.js";
import { warnOfDependence } from "../../shared/groups.js";
import { roundTimes } from "../../shared/times.js";
import { chiSquaredRow } from "../../shared/wald.js";
import { factorsOf, missingRows } from "../counts.js";
import { missingnessFit, separationMessage, warnOfAliased, warnOfWeight } from "../missingness.js";
import { curveTables } from "./curves.js";
import { choices, present } from "./present.js";
import { ESTIMATORS, type Estimator, type Inputs, inputs, type Options, options, tables } from "./shape.js";

const FEW_FAILURES = 10;

export default defineMethod({
  title: "Additive hazards regression",
  summary: "By how many events does a covariate change the rate of each cause, also when some causes are unknown?",
  options,
  tables,
  inputs,

  run(inputs, options, context) {
    const { outcome, design } = inputs;
    const { terms } = design.layout;
    const times = options.times ?? roundTimes(maximum(outcome.time), outcome.unit);
    const data = additiveData(outcome, design.x, times, outcome.subjects);
    const causeOf = gather(outcome.causeOf, data.failureRows);
    const unknown = countOf(causeOf, UNKNOWN);
    const partial = unknown > 0 ? withUnknownCauses(data, causeOf, inputs, options, context) : undefined;
    const fit =
      partial?.fit ?? fitAdditive(data, completeMasses(causeOf, outcome.fitted.length), options.variance === "robust");
    const shown = outcome.shown.map((j) => ({
      cause: outcome.fitted[j].code,
      coefficients: coefficientsOf(fit, j),
      known: countOf(causeOf, j),
    }));
    warnOfLayout(context, design.layout);
    warnOfFit(context, terms, shown[0].coefficients);
    if (!fit.robust)
      warnOfDependence(context, outcome, unknown > 0 ? "Use `estimator: doubly-robust`." : "Say `variance: robust`.");
    for (const { cause, known } of shown.filter((one) => one.known < FEW_FAILURES)) {
      context.warn(`Cause ${cause} has only ${formatCount(known, "known failure")}, so its intervals are rough.`);
    }
    const wald = shown.map(({ cause, coefficients }) => ({
      test: "wald",
      cause,
      ...chiSquaredRow(waldTest(coefficients)),
    }));
    return {
      coefficients: shown.flatMap(({ cause, coefficients }) =>
        differenceRows(terms, coefficients, options.level).map((row) => ({ cause, ...row })),
      ),
      ...curveTables(fit, unknown > 0 && options.estimator === "optimal", times, inputs, options.level, context),
      ...partial?.tables,
      tests: [...wald, ...(partial?.tests ?? [])].filter(({ df }) => df > 0),
      fit: [
        {
          events: causeOf.length,
          unknown,
          knownShare: 1 - unknown / causeOf.length,
          maxWeight: partial?.maxWeight ?? 1,
        },
      ],
    };
  },

  present,
  choices,
});

/** Fits by all four estimators, of which the chosen one must succeed. */
function withUnknownCauses(
  data: AdditiveData,
  causeOf: Int32Array,
  inputs: Inputs,
  { estimator, level }: Options,
  context: Context,
) {
  const { outcome, design } = inputs;
  const causes = outcome.fitted.length;
  const isKnown = Uint8Array.from(causeOf, (cause) => Number(cause !== UNKNOWN));
  const nuisance = (key: string, { x, layout }: Design, classOf: Int32Array, classes: number, users: Estimator[]) => {
    const model = fitNuisance(x, classOf, classes, data.failureRows);
    warnOfAliased(context, key, model, layout);
    if (model.separating.length === 0) return model;
    const message = separationMessage(key, model.separating, layout);
    if (users.includes(estimator)) throw new AnalysisError(message);
    context.warn(`${message} Until then the comparison lacks the estimators that need it.`);
    return undefined;
  };
  const missingness = nuisance("missingnessModel", inputs.missingness as Design, Int32Array.from(isKnown), 2, [
    "doubly-robust",
    "ipw",
  ]);
  const causeModel = nuisance("causeModel", inputs.causeModel as Design, causeOf, causes, ["doubly-robust"]);
  const plain = fitAdditive(data, knownCauseMasses(causeOf, causes), false);
  const { agreement, optimal } = combineOptimally(plain);
  const fits: Record<Estimator, AdditiveFit | undefined> = {
    "doubly-robust":
      missingness && causeModel && fitAdditive(data, weightedMasses(causeOf, causes, missingness, causeModel), true),
    optimal: optimal ?? plain,
    "known-cause": plain,
    ipw: missingness && fitAdditive(data, weightedMasses(causeOf, causes, missingness), true),
  };

  const known = countOf(isKnown, 1);
  const unknown = isKnown.length - known;
  if (!optimal)
    context.warn(
      "The failures of unknown cause are too few or too alike to correct by, so the optimal estimator's coefficients are those from known causes.",
    );
  else if (unknown <= data.z.columns)
    context.warn(
      `With only ${formatCount(unknown, "failure")} of unknown cause, the optimal estimator's errors are too small.`,
    );
  const { x, layout } = inputs.missingness as Design;
  const logistic = missingnessFit(layout, gatherRows(x, data.failureRows), isKnown, level);
  const constant = known * Math.log(known / isKnown.length) + unknown * Math.log(unknown / isKnown.length);
  const gain = {
    statistic: missingness ? 2 * (logistic.fit.logLik - constant) : Number.NaN,
    df: logistic.fit.aliased.filter((isAliased) => !isAliased).length - 1,
  };
  const tests = Object.entries({ missingness: gain, agreement }).map(([test, result]) => ({
    test,
    cause: "all",
    ...chiSquaredRow(result),
  }));
  const needsConstantChance = estimator === "optimal" || estimator === "known-cause";
  for (const { test, p } of tests.filter((row) => needsConstantChance && row.p < 0.05)) {
    context.warn(
      `The ${test} test (${formatPStatement(p)}) says that causes are not missing completely at random, as this estimator needs. Use \`estimator: doubly-robust\`.`,
    );
  }
  const chances = needsConstantChance
    ? [known / isKnown.length]
    : (missingness?.probabilities[1].filter((_, f) => isKnown[f]) ?? []);
  const maxWeight = 1 / minimum(chances);
  warnOfWeight(context, maxWeight, needsConstantChance ? "Few causes are known." : "Try a smaller `missingnessModel`.");

  const comparison = (Object.keys(ESTIMATORS) as Estimator[]).flatMap((name) =>
    outcome.shown.flatMap((j) => {
      const rows = differenceRows(design.layout.terms, fits[name] && coefficientsOf(fits[name], j), level);
      return rows.map((row) => ({ estimator: name, cause: outcome.fitted[j].code, ...row }));
    }),
  );
  const missing = missingRows(factorsOf(design, inputs.missingness), data.failureRows, isKnown);
  return {
    fit: fits[estimator] as AdditiveFit,
    tests,
    maxWeight,
    tables: { comparison, missingness: logistic.rows, missing },
  };
}
