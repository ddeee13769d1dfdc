import { gather, sum, tabulate } from "../../math/arrays.js";
import type { Ranks } from "../../math/ranks.js";
import { type CensoringModel, censoringWeights } from "../accuracy/censoring-models.js";
import { type Estimated, UNKNOWN } from "../accuracy/estimated.js";
import { drawCaseWeights } from "../resampling/bootstrap.js";
import { EVENT, type Survival } from "../survival/outcome.js";
import { defineTask } from "../task.js";
import { atHorizon, aucAt, type Horizon, meanAt, rolesAt } from "./horizon.js";

type Measure = "auc" | "brier" | "r2";

/** Those at risk at a landmark who have a prediction, in the order of `sortFollowUp`. */
export interface LandmarkSet {
  subjects: Int32Array;
  outcome: Survival;
  /** The end of the window. */
  end: number;
  markers: { values: Float64Array; ranks?: Ranks }[];
  censoring: CensoringModel;
}

interface LandmarkData {
  subjectCount: number;
  sets: LandmarkSet[];
  measures: Measure[];
}

export interface LandmarkAccuracy {
  counts: Horizon["counts"];
  incidence: number;
  weights?: Float64Array;
  /** For each of the measures, each marker's estimate. */
  accuracy: Estimated[][];
  /** The Brier score of giving everyone the incidence. */
  reference: Estimated;
}

/**
 * The accuracy of the predictions made at one landmark (Blanche et al. 2015). Influence terms are aligned by subject,
 * with 0 outside the set, so that they give covariances across landmarks. O(n) for each marker and measure.
 */
export function landmarkAccuracy(
  { subjectCount, measures }: LandmarkData,
  { subjects, outcome, end, markers, censoring }: LandmarkSet,
  { influence = false, drawn }: { influence?: boolean; drawn?: Float64Array },
): LandmarkAccuracy {
  const caseWeights = drawn && gather(drawn, subjects);
  const horizon = atHorizon(outcome, end, { influence, caseWeights });
  const { counts } = horizon;
  if (counts.eventFree === 0) {
    const accuracy = measures.map(() => markers.map(() => UNKNOWN));
    return { counts, incidence: Number.NaN, accuracy, reference: UNKNOWN };
  }
  const weights = censoringWeights(outcome, censoring, [end], caseWeights)(0);
  const roles = rolesAt(horizon, weights, "all");
  const incidence = sum(roles.cases) / sum(weights);
  const brier = (risk: (i: number) => number) => {
    const isCase = (i: number) => i < horizon.reached && outcome.status[i] === EVENT;
    const losses = tabulate(weights.length, (i) => (Number(isCase(i)) - risk(i)) ** 2);
    return meanAt(horizon, weights, losses);
  };
  // The score is least at the incidence, so estimating that adds nothing to its influence.
  const reference = brier(() => incidence);
  const aligned = ({ estimate, errors }: Estimated): Estimated => {
    const bySubject = errors && new Float64Array(subjectCount);
    for (let i = 0; errors && bySubject && i < errors.length; i++) bySubject[subjects[i]] = errors[i];
    return { estimate, errors: bySubject };
  };
  const accuracy = measures.map((measure) =>
    markers.map(({ values, ranks }) => {
      if (measure === "auc") return ranks ? aligned(aucAt(horizon, ranks, roles)) : UNKNOWN;
      const score = brier((i) => values[i]);
      return aligned(measure === "brier" ? score : explained(score, reference));
    }),
  );
  return { counts, incidence, weights, accuracy, reference: aligned(reference) };
}

/** 1 − score/reference, by the delta method. */
function explained(score: Estimated, { estimate: base, errors: ofBase }: Estimated): Estimated {
  if (!(base > 0)) return UNKNOWN;
  const ratio = score.estimate / base;
  return { estimate: 1 - ratio, errors: ofBase && score.errors?.map((error, i) => (ratio * ofBase[i] - error) / base) };
}

/** The estimates of all landmarks, in the order in which a resample returns them. */
export function estimatesOf(results: readonly LandmarkAccuracy[]): Estimated[] {
  return results.flatMap(({ accuracy, reference }) => [...accuracy.flat(), reference]);
}

/** One resample of subjects, the same for every landmark. */
export const resampleLandmarks = defineTask(import.meta.url, "resampleLandmarks", (data: LandmarkData) => {
  const drawn = new Float64Array(data.subjectCount);
  return (random) => {
    drawCaseWeights(random, drawn);
    return estimatesOf(data.sets.map((set) => landmarkAccuracy(data, set, { drawn }))).map(({ estimate }) => estimate);
  };
});
