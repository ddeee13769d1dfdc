import { indexesWhere, sum, tabulate } from "../../math/arrays.js";
import { Fenwick } from "../../math/fenwick.js";
import { denseRanks, massByRank, type Ranks } from "../../math/ranks.js";
import { mean } from "../../math/summary.js";
import type { Classes } from "./classes.js";
import { overallExcStar } from "./triples.js";

export const MEASURES = ["pdi", "excStar", "exc", "excAugmented", "auc", "aucAugmented", "brier"] as const;
type Measure = (typeof MEASURES)[number];

/** A measure for one class, or for all at once. The classes are the causes, then the event-free. */
export interface Target {
  measure: Measure;
  of: number | "all";
}

export function targetsOf(measures: readonly Measure[], causes: number): Target[] {
  return measures.flatMap((measure) => {
    const hasOverall = measure === "pdi" || measure === "exc" || (measure === "excStar" && causes <= 2);
    const classes = Array.from({ length: measure === "pdi" ? causes + 1 : causes }, (_, k) => k);
    return [...(hasOverall ? ["all" as const] : []), ...classes].map((of) => ({ measure, of }));
  });
}

/**
 * The accuracy of predictions for every cause at once (Qu 2022, chapter 3). `risks[l]` holds the members' risks of cause l, and
 * `size` is the number of subjects, censored ones too. NaN for a measure that needs an empty class. All are O(n log n) but the
 * overall ExC* of two causes, which is O(n²).
 */
export function accuracyOf(
  classes: Classes,
  risks: Float64Array[],
  size: number,
  targets: readonly Target[],
): number[] {
  const { classOf, share, totals } = classes;
  const free = risks.length;
  const scores = [...risks, tabulate(share.length, (m) => risks.reduce((left, risk) => left - risk[m], 1))];
  if (!scores[free].every(Number.isFinite)) return targets.map(() => Number.NaN);
  const all = [...scores.keys()];
  const ranks = once((k) => denseRanks(scores[k]));
  const shares = once((k) => share.map((value, m) => (classOf[m] === k ? value : 0)));
  const masses = once((k) => all.map((j) => massByRank(ranks(k), shares(j))));
  const pdi = once((k) => topShare(masses(k), k, all));
  const hits = once((k) => mostProbable(scores, k, classes));
  const controls = (l: number) => all.filter((k) => k !== l && totals[k] > 0);
  const pooled = (l: number, value: (k: number) => number) =>
    sum(controls(l).map((k) => totals[k] * value(k))) / sum(controls(l).map((k) => totals[k]));
  const pairExcStar = (l: number) => dominance(ranks(l), ranks(free), shares(l), shares(free));

  const overall = {
    pdi: () => mean(all.map(pdi)),
    exc: () => all.reduce((product, k) => product * hits(k)[k], 1),
    excStar: () => (free === 1 ? pairExcStar(0) : overallExcStar(classes, scores)),
  };
  const byClass: Record<Measure, { needs(l: number): number[]; value(l: number): number }> = {
    pdi: { needs: () => all, value: pdi },
    excStar: { needs: (l) => [l, free], value: pairExcStar },
    exc: { needs: (l) => [l, free], value: (l) => hits(l)[l] * hits(free)[free] },
    excAugmented: { needs: (l) => [l, free], value: (l) => hits(l)[l] * (1 - pooled(l, (k) => hits(l)[k])) },
    auc: { needs: (l) => [l, free], value: (l) => topShare(masses(l), l, [l, free]) },
    aucAugmented: { needs: (l) => [l, free], value: (l) => pooled(l, (k) => topShare(masses(l), l, [l, k])) },
    brier: {
      needs: () => [free],
      value: (l) =>
        sum(share.map((value, m) => value * totals[classOf[m]] * (Number(classOf[m] === l) - risks[l][m]) ** 2)) / size,
    },
  };
  return targets.map(({ measure, of }) => {
    if ((of === "all" ? all : byClass[measure].needs(of)).some((k) => totals[k] === 0)) return Number.NaN;
    return of === "all" ? overall[measure as keyof typeof overall]() : byClass[measure].value(of);
  });
}

function once<Value>(make: (k: number) => Value): (k: number) => Value {
  const made: Value[] = [];
  return (k) => {
    made[k] ??= make(k);
    return made[k];
  };
}

/**
 * The chance that the subject from class k has the highest score among one from each of the classes `among`, ties shared. Where
 * class j has the share b below a value and e at it, that value earns ∫₀¹ ∏ (b + ex) dx. `masses[j]` is by the score's rank.
 */
function topShare(masses: Float64Array[], k: number, among: readonly number[]): number {
  const rivals = among.filter((j) => j !== k).map((j) => masses[j]);
  const below = new Float64Array(rivals.length);
  const polynomial = new Float64Array(rivals.length + 1);
  let total = 0;
  for (let v = 0; v < masses[k].length; v++) {
    if (masses[k][v] > 0) {
      polynomial.fill(0);
      polynomial[0] = 1;
      for (let j = 0; j < rivals.length; j++) {
        for (let power = j + 1; power > 0; power--)
          polynomial[power] = polynomial[power] * below[j] + polynomial[power - 1] * rivals[j][v];
        polynomial[0] *= below[j];
      }
      for (let power = 0; power <= rivals.length; power++) total += (masses[k][v] * polynomial[power]) / (power + 1);
    }
    for (let j = 0; j < rivals.length; j++) below[j] += rivals[j][v];
  }
  return total;
}

/** For each class, the share of it for whom class k is the most probable, ties shared. */
function mostProbable(scores: Float64Array[], k: number, { classOf, share }: Classes): Float64Array {
  const hits = new Float64Array(scores.length);
  for (let m = 0; m < share.length; m++) {
    let tied = 0;
    for (const score of scores) tied += score[m] > scores[k][m] ? Infinity : Number(score[m] === scores[k][m]);
    hits[classOf[m]] += share[m] / tied;
  }
  return hits;
}

/** The chance that a case has the higher risk and the lower survival than a control, a tie in either counting half. */
function dominance(risk: Ranks, survival: Ranks, cases: Float64Array, controls: Float64Array): number {
  const tree = new Fenwick(survival.distinct.length);
  const { sorted, rank } = risk;
  const firsts = indexesWhere(sorted.length, (at) => at === 0 || rank[sorted[at]] !== rank[sorted[at - 1]]);
  let total = 0;
  const credit = (from: number, to: number) => {
    for (let at = from; at < to; at++) {
      const m = sorted[at];
      if (cases[m] > 0) total += (cases[m] * (tree.total - tree.balance(survival.rank[m]))) / 4;
    }
  };
  // The mean of the credits before and after a block of tied risks enters counts its own controls half.
  for (let block = 0; block < firsts.length; block++) {
    const [from, to] = [firsts[block], firsts[block + 1] ?? sorted.length];
    credit(from, to);
    for (let at = from; at < to; at++)
      if (controls[sorted[at]] > 0) tree.add(survival.rank[sorted[at]], controls[sorted[at]]);
    credit(from, to);
  }
  return total;
}
