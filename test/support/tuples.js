// The measures of concordance across outcomes as their definitions are written: loops over tuples of subjects.
import { total } from "./follow-up.js";

/** For each class, its subjects with their weights at a horizon. Status k is class k - 1, and the event-free come last. */
export function classesAt(rows, horizon, causes) {
  const uncensored = (isPast) =>
    [...new Set(rows.filter(({ status, time }) => status === 0 && isPast(time)).map(({ time }) => time))].reduce(
      (chance, u) => {
        const beyond = total(rows, ({ time, w = 1 }) => w * (time > u));
        return (
          (chance * beyond) / (beyond + total(rows, ({ time, status, w = 1 }) => w * (time === u && status === 0)))
        );
      },
      1,
    );
  const atHorizon = uncensored((u) => u <= horizon);
  return Array.from({ length: causes + 1 }, (_, k) =>
    rows
      .filter(({ time, status }) => (k === causes ? time > horizon : time <= horizon && status === k + 1))
      .map((row) => ({ ...row, weight: (row.w ?? 1) / (k === causes ? atHorizon : uncensored((u) => u < row.time)) })),
  );
}

/** The weighted mean of `credit` over all tuples of one subject from each class. */
export function meanCredit(classes, credit, chosen = []) {
  if (chosen.length === classes.length) return credit(chosen);
  const own = classes[chosen.length];
  return (
    total(own, (row) => row.weight * meanCredit(classes, credit, [...chosen, row])) / total(own, ({ weight }) => weight)
  );
}

/** The credit of a tuple whose markers z should fall. */
export function inOrder(tuple) {
  let [credit, run] = [1, 1];
  for (let k = 1; k < tuple.length; k++) {
    if (tuple[k].z > tuple[k - 1].z) return 0;
    run = tuple[k].z === tuple[k - 1].z ? run + 1 : 1;
    credit /= run;
  }
  return credit;
}

/** 1 over the number of values that equal `own`, or 0 if one is larger. */
export function shareOfTop(own, values) {
  return values.some((value) => value > own) ? 0 : 1 / values.filter((value) => value === own).length;
}

export const top = (tuple, k) =>
  shareOfTop(
    tuple[k].scores[k],
    tuple.map(({ scores }) => scores[k]),
  );
