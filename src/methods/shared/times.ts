import type { Outcome } from "../../data/inputs/outcome.js";
import { labelWithUnit } from "../../data/layout.js";
import type { Axis } from "../../document/chart.js";
import { formatGiven, formatNumber } from "../../document/numbers.js";
import { significant } from "../../math/rounding.js";

type TimeScale = Pick<Outcome, "timeLabel" | "unit">;

const DECIMAL_STEPS = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 8];
const PLAIN_STEPS = [1, 2, 5];

/** Four to six round times, evenly spaced, after 0 and up to `last`. Months go by parts of a year where they can. */
export function roundTimes(last: number, unit?: string): number[] {
  if (!(last > 0)) return [0];
  const power = 10 ** Math.floor(Math.log10(last / 4));
  const ofYears = /^months?$/i.test(unit ?? "") ? [3, 6, 12, 24, 36, 48, 60, 120] : [];
  const steps = [...ofYears, ...[...PLAIN_STEPS, ...DECIMAL_STEPS].map((step) => step * power)];
  const countOf = (step: number) => Math.floor(significant(last / step, 12));
  const step = steps.find((candidate) => countOf(candidate) >= 4 && countOf(candidate) <= 6) ?? power;
  return Array.from({ length: countOf(step) }, (_, k) => significant((k + 1) * step, 12));
}

/** The ticks of a time axis that ends at `last`: 0 and the round times. */
export function timeTicks(last: number, unit?: string): number[] {
  return [...new Set([0, ...roundTimes(last, unit)])];
}

/** `Time (days)`. */
export function timeLabel({ timeLabel: label, unit }: TimeScale): string {
  return labelWithUnit({ label, unit });
}

export function timeAxis(scale: TimeScale, last: number): Axis {
  return { label: timeLabel(scale), domain: [0, last > 0 ? last : 1], ticks: timeTicks(last, scale.unit) };
}

/** `365 days`, `1 year`, or without a unit `time 365`. One of over six digits was computed, and is shown to four. */
export function formatTime(time: number, { unit }: Pick<Outcome, "unit">): string {
  const shown = significant(time, 6) === significant(time, 12) ? formatGiven(time) : formatNumber(time, 4);
  if (!unit) return `time ${shown}`;
  return `${shown} ${time === 1 ? unit.replace(/^(hour|day|week|month|year)s$/i, "$1") : unit}`;
}

/** `from 0.808 to 6.54 years`: a range that was read from the data, to three digits. */
export function formatSpan({ from, to }: { from: number; to: number }, { unit }: Pick<Outcome, "unit">): string {
  return `from ${unit ? "" : "time "}${formatNumber(from)} to ${formatNumber(to)}${unit ? ` ${unit}` : ""}`;
}
