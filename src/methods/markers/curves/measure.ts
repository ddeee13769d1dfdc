import { formatCount, formatGiven } from "../../../document/numbers.js";
import { estimateCurve, measure, readingsOf } from "../../../engine/markers/curves/features.js";
import type { Grouping } from "../../../engine/survival/outcome.js";
import { gather, indexes } from "../../../math/arrays.js";
import { order, orderByGroup } from "../../../math/sort.js";
import { mean, quantile, standardDeviation } from "../../../math/summary.js";
import type { Context } from "../../define.js";
import { type Marker, markerChoices } from "../../shared/markers.js";
import { someOf } from "../common.js";
import { type FeatureOptions, markerList } from "./feature-shape.js";
import type { Curve } from "./readings.js";
import { dropSubjects, type Subjects } from "./subjects.js";

type Sample = Subjects & { columns: Marker[] };

export type Measured = Marker & { values: Float64Array };

/** Each derivative of a curve that some feature needs, with those features. */
export function layersOf(curves: readonly Curve[], { features }: FeatureOptions) {
  const named = Object.entries(features).map(([name, feature]) => ({ ...feature, name }));
  return curves
    .flatMap((curve) =>
      [0, 1, 2].map((derivative) => {
        const own = named.filter((one) => (one.curve ?? curve.name) === curve.name && one.derivative === derivative);
        return { curve, derivative, features: own };
      }),
    )
    .filter((layer) => layer.features.length > 0);
}

/** Smooths each curve once, takes its features, and keeps the subjects that have them all. */
export function measureMarkers(sample: Sample, options: FeatureOptions, context: Context) {
  const count = sample.ids.length;
  const reasons = new Map<number, string>();
  const lose = (i: number, reason: string) => reasons.set(i, reasons.get(i) ?? reason);
  const layers = layersOf(sample.curves, options).map(({ curve, derivative, features }, k, all) => {
    const bandwidths = new Float64Array(count);
    const taken = features.map((feature) => ({ feature, values: new Float64Array(count), unreached: [] as number[] }));
    for (let i = 0; i < count; i++) {
      if (i % 100 === 0) context.progress((k + i / count) / all.length);
      const readings = readingsOf(curve, i);
      const estimate = estimateCurve(readings, curve, derivative);
      if (!estimate) {
        lose(i, `with ${readings.time.length > 0 ? "too few" : "no"} readings of the curve ${curve.name}`);
        continue;
      }
      bandwidths[i] = estimate.bandwidth ?? 0;
      for (const { feature, values, unreached } of taken) {
        const found = measure(estimate, feature);
        values[i] = found.value;
        if (found.unreached) unreached.push(i);
        if (!Number.isFinite(found.value))
          lose(
            i,
            found.unreached
              ? `whose curve never meets the level of ${feature.name}`
              : `whose readings do not cover ${feature.name}`,
          );
      }
    }
    return { curve, derivative, bandwidths, taken };
  });
  const { kept, fit } = dropSubjects(sample, (i) => reasons.get(i), context);
  const idOf = (i: number) => String(sample.ids[i]);
  const taken = layers.flatMap((layer) => layer.taken);
  for (const { feature, unreached } of taken) {
    const ids = unreached.filter((i) => !reasons.has(i)).map(idOf);
    const given = feature.unreached === "zero" ? "0" : "the end of the window";
    if (ids.length > 0)
      context.warn(
        `The level of ${feature.name} is never met in ${formatCount(ids.length, "subject")}, for whom it is ${given}: ${someOf(ids)}.`,
      );
  }
  const smoothed = layers.filter(({ curve }) => curve.smoother === "kernel");
  for (const curve of new Set(smoothed.map((layer) => layer.curve))) {
    const features = smoothed.filter((layer) => layer.curve === curve).flatMap((layer) => layer.taken);
    const least = features.some(({ feature }) => feature.derivative > 0 || feature.type.startsWith("time")) ? 40 : 20;
    const sparse = kept.filter((i) => curve.starts[i + 1] - curve.starts[i] < least).length;
    if (sparse > 0)
      context.warn(
        `The curve ${curve.name} has under ${least} readings in ${formatCount(sparse, "subject")}, so smoothing may bias its features.`,
      );
  }

  const markers = markerList(sample.columns, options).map((marker): Measured => {
    const values = marker.values ?? (taken.find(({ feature }) => feature.name === marker.name)?.values as Float64Array);
    return { ...marker, values: gather(values, kept) };
  });
  const features = markers.slice(sample.columns.length);
  const each = <Row>(rows: (i: number, place: number) => Row[]) => Array.from(kept).flatMap(rows);
  const tables = {
    ...(features.length > 0 && {
      features: each((i, place) =>
        features.map(({ name, values }) => ({ subject: idOf(i), marker: name, value: values[place] })),
      ),
    }),
    ...(smoothed.length > 0 && {
      bandwidths: each((i) =>
        smoothed.map(({ curve, derivative, bandwidths }) => ({
          subject: idOf(i),
          curve: curve.name,
          derivative,
          bandwidth: bandwidths[i],
        })),
      ),
    }),
  };
  return { kept, fit, markers, tables };
}

/** For a report: the subjects that were analysed, and their markers, from the published features. */
export function publishedMarkers(
  sample: Sample,
  options: FeatureOptions,
  rows: readonly { subject: string; marker: string; value: number }[],
) {
  const shown = new Set(rows.map(({ subject }) => subject));
  const kept = indexes(sample.ids.length).filter((i) => rows.length === 0 || shown.has(String(sample.ids[i])));
  const markers = markerList(sample.columns, options).map((marker): Measured => {
    const own = () =>
      Float64Array.from(
        rows.filter((row) => row.marker === marker.name),
        ({ value }) => value,
      );
    return { ...marker, values: marker.values ? gather(marker.values, kept) : own() };
  });
  return { kept, markers };
}

/** Groups that nobody is in have no rows. */
export function summaryRows(markers: readonly Measured[], groups: Grouping, names: readonly string[]) {
  const sorted = markers.map(({ values }) => orderByGroup(order(values), groups.index, groups.count));
  return names.flatMap((group, g) =>
    markers.flatMap(({ name, values }, k) => {
      const own = gather(values, sorted[k].rows.subarray(sorted[k].starts[g], sorted[k].starts[g + 1]));
      const [q1, median, q3] = [0.25, 0.5, 0.75].map((share) => quantile(own, share));
      return own.length > 0
        ? [{ group, marker: name, n: own.length, mean: mean(own), sd: standardDeviation(own), median, q1, q3 }]
        : [];
    }),
  );
}

export function smoothingChoices(curves: readonly Curve[]): string[] {
  return curves.map(({ name, smoother, bandwidth, grid }) => {
    if (smoother === "none") return `The curve “${name}” is not smoothed: straight lines join its readings.`;
    const width =
      bandwidth === "auto"
        ? "a plug-in bandwidth for each subject and derivative"
        : `a bandwidth of ${formatGiven(bandwidth)}`;
    return `The curve “${name}” is smoothed by the Gasser–Müller kernel with ${width}, at ${grid} times.`;
  });
}

/** What the note says of the curves, of each feature and of the markers' directions. */
export function featureChoices({ curves, columns }: Sample, options: FeatureOptions, { ranked = true } = {}): string[] {
  const definitions = layersOf(curves, options).flatMap(({ curve, derivative, features }) =>
    features.map(({ name, label = name, type, at, from, to, threshold, fraction, afterMax }) => {
      const level = fraction === undefined ? formatGiven(threshold) : `${formatGiven(fraction)} of its maximum`;
      const of = `${["", "the slope of ", "the curvature of "][derivative]}the curve “${curve.name}”`;
      const what = {
        area: `the area under ${of}`,
        value: `the value of ${of} at ${formatGiven(at)}`,
        max: `the maximum of ${of}`,
        min: `the minimum of ${of}`,
        "time-of-max": `the time of the maximum of ${of}`,
        "time-of-min": `the time of the minimum of ${of}`,
        "time-to": `the first time${afterMax ? " after the peak" : ""} at which ${of} is ${level}`,
      }[type];
      const window = `${from === undefined ? "" : ` from ${formatGiven(from)}`}${to === undefined ? "" : ` up to ${formatGiven(to)}`}`;
      return `${label}: ${what}${window}.`;
    }),
  );
  return [...smoothingChoices(curves), ...definitions, ...(ranked ? markerChoices(markerList(columns, options)) : [])];
}
