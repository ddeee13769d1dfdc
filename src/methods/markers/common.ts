import { expit, logit } from "../../engine/regression/logistic.js";
import { listOf } from "../../faults/suggest.js";
import { criticalValue } from "../../math/distributions.js";

/** An interval made on the logit scale. It has no limits at 0 or 1. */
export function logitInterval(estimate: number, se: number, level: number) {
  const margin = estimate > 0 && estimate < 1 ? (criticalValue(level) * se) / (estimate * (1 - estimate)) : Number.NaN;
  return { estimate, se, lower: expit(logit(estimate) - margin), upper: expit(logit(estimate) + margin) };
}

const NAMED = 10;

/** `3, 7 and 9`, or the first few and how many more. */
export function someOf(names: readonly string[]): string {
  return listOf(names.length > NAMED ? [...names.slice(0, NAMED), `${names.length - NAMED} more`] : names);
}
