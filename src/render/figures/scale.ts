import type { Axis, Values } from "../../document/chart.js";
import { formatFixed, powerOfTen } from "../../document/numbers.js";
import { significant } from "../../math/rounding.js";

export interface Tick {
  value: number;
  label: string;
  /** Its place among the ticks that the axis was given. */
  index: number;
}

/** An axis with its limits and ticks settled. */
export interface Scale {
  label: string;
  ticks: Tick[];
  /** Whether the ticks are words rather than numbers. */
  worded: boolean;
  /** 0 at the start of the axis and 1 at its end. On a log axis, zero and less lie at minus infinity. */
  fraction(value: number): number;
}

type Interval = [number, number];

const LOG_MANTISSAS = [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]];

export function isValue(value: number | null | undefined): value is number {
  return typeof value === "number" && !Number.isNaN(value);
}

/** Settles an axis that must hold `data`, with about `count` ticks. */
export function resolveScale(axis: Axis, data: Values[], count: number): Scale {
  const log = axis.scale === "log";
  const usable = (value: number | null): value is number => Number.isFinite(value) && (!log || Number(value) > 0);
  const given = axis.domain?.every(usable) && axis.domain[0] !== axis.domain[1] ? axis.domain : undefined;
  const held = widen(extent(given ? [given] : [...data, worded(axis)], usable), log);
  const roundTicks = log ? logTicks(held, count) : linearTicks(held, count);
  const [start, end] = given ?? (axis.ticks?.length ? held : extent([roundTicks], usable));

  const transform = log ? (value: number) => Math.log(Math.max(value, 0)) : (value: number) => value;
  const origin = transform(start);
  const length = transform(end) - origin;
  const fraction = (value: number) => (transform(value) - origin) / length;

  const ticks = (axis.ticks ?? roundTicks)
    .map((value, index) => ({ value, index }))
    .filter(({ value }) => onAxis(fraction(value)));
  const numbers = tickNumbers(
    ticks.map(({ value }) => (axis.percent ? 100 * value : value)),
    log,
  );
  const words = axis.ticks && axis.tickLabels;
  return {
    label: axis.label,
    ticks: ticks.map((tick, k) => ({ ...tick, label: words?.[tick.index] ?? numbers[k] })),
    worded: words !== undefined,
    fraction,
  };
}

function onAxis(fraction: number): boolean {
  return fraction >= -1e-9 && fraction <= 1 + 1e-9;
}

/** The given ticks. Words name categories, so these get half a step of room at each end. */
function worded({ ticks = [], tickLabels, scale }: Axis): number[] {
  if (!tickLabels || ticks.length === 0 || scale === "log") return ticks;
  const [low, high] = [Math.min(...ticks), Math.max(...ticks)];
  const room = ticks.length > 1 ? (high - low) / (ticks.length - 1) / 2 : 0.5;
  return [low - room, high + room];
}

function extent(data: Values[], usable: (value: number | null) => value is number): Interval {
  let low = Infinity;
  let high = -Infinity;
  for (const values of data) {
    for (const value of values) {
      if (!usable(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** Gives some length to the extent of no values, or of a constant. */
function widen([low, high]: Interval, log: boolean): Interval {
  if (low > high) return log ? [0.5, 2] : [0, 1];
  if (high - low > 1e-9 * Math.abs(high) + 1e-300) return [low, high];
  if (log) return [low / 2, high * 2];
  return Math.abs(low) < 1e-290 ? [0, 1] : [low - Math.abs(low) / 2, high + Math.abs(high) / 2];
}

/** Multiples of 1, 2 or 5 times a power of ten, from at or below `low` to at or above `high`. */
function linearTicks([low, high]: Interval, count: number): number[] {
  const rough = high / count - low / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => rough / power < multiple * 1.3) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  const last = Math.ceil(high / step - 1e-9);
  return Array.from({ length: last - first + 1 }, (_, k) => significant((first + k) * step, 12));
}

/** The finest series of round numbers that spans the interval in about `count` steps. */
function logTicks([low, high]: Interval, count: number): number[] {
  if (high / low < 2.5) {
    const ticks = linearTicks([low, high], Math.min(count, 5));
    if (ticks[0] > 0) return ticks;
  }
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, k) => first + k);
  for (const mantissas of LOG_MANTISSAS) {
    const all = decades.flatMap((decade) => mantissas.map((mantissa) => Number(`${mantissa}e${decade}`)));
    const from = all.findLastIndex((value) => value <= low * (1 + 1e-9));
    const to = all.findIndex((value) => value >= high * (1 - 1e-9));
    if (to - from <= count + 1) return all.slice(from, to + 1);
  }
  return linearTicks([Math.log10(low), Math.log10(high)], count).map((decade) => Number(`1e${decade}`));
}

/** Ticks of a linear axis share their decimals; those of a log axis have as few as each needs. */
function tickNumbers(values: number[], log: boolean): string[] {
  const sizes = values.map(Math.abs).filter((size) => size > 0);
  const smallest = log ? Math.min(...sizes) : Math.max(...sizes);
  if (Math.max(...sizes) >= 1e7 || smallest < 1e-4) return values.map(scientific);
  const spread = Math.max(...values) - Math.min(...values);
  const decimals = values.map((value) => {
    // A tick such as 730.5 is shown exactly, and one such as 1/3 to a thousandth of the axis.
    const short = Number(value.toFixed(2)) === significant(value, 12);
    const tolerance = (short ? 1e-9 : 1e-3) * (log ? value : spread || Math.abs(value));
    let digits = 0;
    while (digits < 12 && Math.abs(Number(value.toFixed(digits)) - value) > tolerance) digits++;
    return digits;
  });
  return values.map((value, k) => formatFixed(value, log ? decimals[k] : Math.max(...decimals)));
}

function scientific(value: number): string {
  if (value === 0) return "0";
  const [mantissa, exponent] = Math.abs(significant(value, 12)).toExponential().split("e");
  return `${value < 0 ? "−" : ""}${mantissa === "1" ? "" : `${mantissa}×`}${powerOfTen(Number(exponent))}`;
}
