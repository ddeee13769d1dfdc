import { countAtMost, dot, indexesWhere, sum, tabulate } from "../../math/arrays.js";
import { type Matrix, multiplyVector } from "../../math/matrix.js";
import { newton } from "../../math/newton.js";
import { denseRanks } from "../../math/ranks.js";
import { binaryRoles, type Roles, weightedAuc } from "../accuracy/auc.js";
import { binaryRoc, delong } from "../accuracy/binary.js";
import { difference, standardError } from "../accuracy/estimated.js";
import { expit, logisticLikelihood, withIntercept } from "../regression/logistic.js";
import { standardize } from "../regression/standardize.js";
import { drawCaseWeights } from "../resampling/bootstrap.js";
import { defineTask } from "../task.js";

type Index = "nri-continuous" | "nri-event-rate" | "nri-weighted" | "nri-categorical" | "idi";

export interface Improvement {
  measure: "auc" | Index;
  component: "overall" | "events" | "nonevents";
  estimate: number;
  /** By the textbook formula, which takes the risks as fixed. */
  se: number;
}

/** Risks closer than this differ by rounding alone, as an intercept-only model's does from the event rate. */
const ROUNDING = 1e-12;

/** A risk on a cutoff goes up. */
export function categoryOf(cutoffs: readonly number[], risk: number): number {
  return countAtMost(cutoffs, risk + ROUNDING);
}

/** Each index is the mean of a score among the cases, less its mean among the controls (Demler et al. 2017). */
function scoresFor(cutoffs: readonly number[], rate: number): [Index, (old: number, next: number) => number][] {
  const moved = (among: readonly number[]) => (old: number, next: number) =>
    categoryOf(among, next) - categoryOf(among, old);
  const steps = moved(cutoffs);
  const categorical: ReturnType<typeof scoresFor> = [
    ["nri-weighted", steps],
    ["nri-categorical", (old, next) => Math.sign(steps(old, next))],
  ];
  return [
    ["nri-continuous", (old, next) => (Math.abs(next - old) > ROUNDING * old ? Math.sign(next - old) : 0)],
    ["nri-event-rate", moved([rate])],
    ...(cutoffs.length > 0 ? categorical : []),
    ["idi", (old, next) => next - old],
  ];
}

function indices([old, next]: readonly Float64Array[], roles: Roles, cutoffs: readonly number[]): Improvement[] {
  const sizes = [sum(roles.cases), sum(roles.controls)];
  return scoresFor(cutoffs, sizes[0] / (sizes[0] + sizes[1])).flatMap(([measure, score]): Improvement[] => {
    const scores = tabulate(old.length, (i) => score(old[i], next[i]));
    const [events, nonevents] = [roles.cases, roles.controls].map((weights, g) => {
      const mean = dot(weights, scores) / sizes[g];
      let squares = 0;
      for (let i = 0; i < scores.length; i++) squares += weights[i] * (scores[i] - mean) ** 2;
      const divisor = measure === "idi" ? sizes[g] - 1 : sizes[g];
      return { mean, se: sizes[g] > 1 ? Math.sqrt(squares / divisor / sizes[g]) : Number.NaN };
    });
    return [
      {
        measure,
        component: "overall",
        estimate: events.mean - nonevents.mean,
        se: Math.hypot(events.se, nonevents.se),
      },
      { measure, component: "events", estimate: events.mean, se: events.se },
      { measure, component: "nonevents", estimate: -nonevents.mean, se: nonevents.se },
    ];
  });
}

/** The change in AUC and every index, from the old and the new risks. O(n). */
export function improvements(
  risks: readonly Float64Array[],
  isCase: Uint8Array,
  cutoffs: readonly number[],
): Improvement[] {
  const roles = binaryRoles(isCase);
  const [old, next] = risks.map((risk) => delong(binaryRoc(risk, isCase)));
  const gain = difference(next, old);
  return [
    { measure: "auc", component: "overall", estimate: gain.estimate, se: standardError(gain) },
    ...indices(risks, roles, cutoffs),
  ];
}

export interface Comparison {
  isCase: Uint8Array;
  /** The old and the new model: its risks, and its design if it is to be refitted. */
  models: { risk: Float64Array; x?: Matrix }[];
  cutoffs: number[];
  stratified: boolean;
}

/** The risks of a logistic regression under any case weights, starting from the full fit; none if it is not finite. */
export function refitter(design: Matrix, isCase: Uint8Array): (caseWeights?: Float64Array) => Float64Array | undefined {
  const x = withIntercept(standardize(design).x);
  const full = newton(logisticLikelihood(x, isCase), new Float64Array(x.columns));
  return (caseWeights) => {
    if (full.drift.length > 0) return undefined;
    const { estimate, converged, drift } = newton(logisticLikelihood(x, isCase, caseWeights), full.estimate);
    return converged && drift.length === 0 ? multiplyVector(x, estimate).map(expit) : undefined;
  };
}

/** The estimates of `improvements` in one resample, with the models refitted; none if a fit fails or is separated. */
export const resampleImprovements = defineTask(
  import.meta.url,
  "resampleImprovements",
  ({ isCase, models, cutoffs, stratified }: Comparison) => {
    const caseWeights = new Float64Array(isCase.length);
    const strata = stratified
      ? [0, 1].map((code) => indexesWhere(isCase.length, (i) => isCase[i] === code))
      : undefined;
    const refits = models.map(({ risk, x }) => (x ? refitter(x, isCase) : () => risk));
    const fixedRanks = models.map(({ risk, x }) => (x ? undefined : denseRanks(risk)));
    return (random): number[] => {
      const roles = binaryRoles(isCase, drawCaseWeights(random, caseWeights, strata));
      const risks = refits.map((refit) => refit(caseWeights)).filter((risk) => risk !== undefined);
      if (risks.length < 2) return [];
      const [old, next] = risks.map((risk, k) => weightedAuc(fixedRanks[k] ?? denseRanks(risk), roles));
      return [next - old, ...indices(risks, roles, cutoffs).map(({ estimate }) => estimate)];
    };
  },
);
