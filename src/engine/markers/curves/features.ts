import { countAtMost, countBelow, evenPoints, maximum, minimum } from "../../../math/arrays.js";
import { plugInBandwidth } from "./bandwidth.js";
import { cellsOf, clampBandwidth, type Readings, smooth } from "./smoother.js";

interface Smoothing {
  smoother: "kernel" | "none";
  bandwidth: number | "auto";
  grid: number;
}

/** The readings of all subjects: subject i has those from `starts[i]` up to `starts[i + 1]`. */
export interface CurveSet extends Readings, Smoothing {
  starts: Int32Array;
}

export function readingsOf({ time, value, starts }: CurveSet, subject: number): Readings {
  const [from, to] = [starts[subject], starts[subject + 1]];
  return { time: time.subarray(from, to), value: value.subarray(from, to) };
}

/** One derivative of one subject's curve, known from `first` to `last`. */
export interface Estimate {
  first: number;
  last: number;
  /** Absent without smoothing. */
  bandwidth?: number;
  /** At ascending times. */
  at(times: Float64Array): Float64Array;
  /** The times that stand for a window. */
  points(from: number, to: number): Float64Array;
}

const LEAST_READINGS = 5;

/** `undefined` if the readings are too few. */
export function estimateCurve(readings: Readings, smoothing: Smoothing, derivative: number): Estimate | undefined {
  const { time } = readings;
  if (time.length < (smoothing.smoother === "kernel" ? LEAST_READINGS : 1)) return undefined;
  const [first, last] = [time[0], time[time.length - 1]];
  if (smoothing.smoother === "none") {
    return {
      first,
      last,
      at: (times) => times.map((at) => interpolate(readings, at)),
      points: (from, to) =>
        Float64Array.from([from, ...time.subarray(countAtMost(time, from), countBelow(time, to)), to]),
    };
  }
  const cells = cellsOf(readings);
  const asked = smoothing.bandwidth === "auto" ? plugInBandwidth(cells, derivative) : smoothing.bandwidth;
  if (Number.isNaN(asked)) return undefined;
  return {
    first,
    last,
    bandwidth: clampBandwidth(cells, derivative, asked),
    at: (times) => smooth(cells, derivative, asked, times),
    points: (from, to) => evenPoints(from, to, smoothing.grid),
  };
}

function interpolate({ time, value }: Readings, at: number): number {
  const j = countAtMost(time, at) - 1;
  return time[j] === at ? value[j] : value[j] + ((value[j + 1] - value[j]) * (at - time[j])) / (time[j + 1] - time[j]);
}

export const FEATURE_TYPES = ["area", "value", "max", "min", "time-of-max", "time-of-min", "time-to"] as const;

export interface Feature {
  type: (typeof FEATURE_TYPES)[number];
  derivative: number;
  from?: number;
  to?: number;
  at?: number;
  threshold?: number;
  fraction?: number;
  afterMax?: boolean;
  unreached?: "end" | "zero" | "missing";
}

export interface Measured {
  /** NaN if the subject's times do not cover the feature. */
  value: number;
  /** Where on the curve it lies, if at one point. */
  time?: number;
  unreached?: boolean;
}

/** A summary functional of Jang et al. (2019). O(points). */
export function measure(curve: Estimate, feature: Feature): Measured {
  const { type, from = feature.at ?? curve.first, to = feature.at ?? curve.last } = feature;
  if (from < curve.first || to > curve.last || from > to) return { value: Number.NaN };
  if (type === "value") return { value: curve.at(Float64Array.of(from))[0], time: from };
  const time = curve.points(from, to);
  const value = curve.at(time);
  if (type === "area") {
    let area = 0;
    for (let g = 1; g < time.length; g++) area += ((time[g] - time[g - 1]) * (value[g] + value[g - 1])) / 2;
    return { value: from < to ? area : Number.NaN };
  }
  const [least, most] = [minimum(value), maximum(value)];
  const tie = 1e-10 * Math.max(most, -least);
  const extreme = type === "min" || type === "time-of-min" ? least : most;
  const peak = value.findIndex((height) => Math.abs(height - extreme) <= tie);
  if (type === "max" || type === "min") return { value: extreme, time: time[peak] };
  if (type !== "time-to") return { value: time[peak] ?? Number.NaN, time: time[peak] };

  const level = feature.threshold ?? (feature.fraction as number) * most;
  const met = firstMeeting({ time, value }, level, feature.afterMax ? peak : 0);
  if (met !== undefined) return { value: met, time: met };
  return { value: { end: to, zero: 0, missing: Number.NaN }[feature.unreached ?? "end"], unreached: true };
}

function firstMeeting({ time, value }: Readings, level: number, start: number): number | undefined {
  for (let g = start; g < time.length; g++) {
    if (value[g] === level) return time[g];
    if (g > start && value[g] > level !== value[g - 1] > level)
      return time[g - 1] + ((time[g] - time[g - 1]) * (level - value[g - 1])) / (value[g] - value[g - 1]);
  }
  return undefined;
}
