import { z } from "zod";
import { groups } from "../../../data/inputs/columns.js";
import type { Figure } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import { formatNumber } from "../../../document/numbers.js";
import { type Estimate, estimateCurve, measure, readingsOf } from "../../../engine/markers/curves/features.js";
import { evenIndexes, evenPoints, gather, maximum, minimum } from "../../../math/arrays.js";
import { defineMethod, type OptionsOf, type View } from "../../define.js";
import { capitalized, plainTable } from "../../shared/blocks.js";
import { byWords, checkGroupCount, groupHeading } from "../../shared/groups.js";
import { by } from "../../shared/options.js";
import { panelFigures } from "../../shared/panels.js";
import { known, text } from "../../tables.js";
import { boxFigures } from "./boxes.js";
import { checkFeatures, columnsInput, featureKeys, featureTables, summaryShape } from "./feature-shape.js";
import { featureChoices, layersOf, measureMarkers, publishedMarkers, summaryRows } from "./measure.js";
import type { Curve } from "./readings.js";
import { subjectsInput } from "./subjects.js";

const DRAWN_TIMES = 101;
const MOST_DRAWN_CURVES = 100;

const options = z.strictObject({ ...featureKeys, by });

const tables = {
  ...featureTables,
  summary: summaryShape,
  means: {
    about: "Each group's mean of the straight lines through the readings, over the times that all its subjects cover.",
    keys: { group: text, curve: text, time: known },
    values: { value: known },
  },
  examples: {
    about: "The estimated curves of two subjects, those lowest and highest in the first feature.",
    keys: { subject: text, curve: text, derivative: known, time: known },
    values: { value: known },
  },
  marks: {
    about: "Where the features of those subjects lie on their curves.",
    keys: { subject: text, marker: text },
    values: { time: known, value: known },
  },
} as const;

const inputs = (given: OptionsOf<typeof options>) => ({
  sample: subjectsInput(given, { columns: columnsInput(given), groups: groups(given.by, "by") }),
});

type FeaturesView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;

export default defineMethod({
  title: "Features of curves",
  summary: "What are the area, peak, timing and slope of each subject's noisy curve?",
  options,
  tables,
  inputs,
  check({ sample }, given, rows) {
    checkFeatures([], given, rows);
    checkGroupCount(sample.groups, rows);
  },

  run({ sample }, given, context) {
    const { kept, fit, markers, tables: measured } = measureMarkers(sample, given, context);
    const { index, count, names } = sample.groups;
    const summary = summaryRows(markers, { index: gather(index, kept), count }, names);
    if (summary.some(({ n }) => n === 1)) context.warn("A group of one subject has no standard deviation.");
    const { values } = markers[0];
    const extremes = new Set([minimum(values), maximum(values)].map((value) => kept[values.indexOf(value)]));
    const drawn = [...extremes].flatMap((i) =>
      layersOf(sample.curves, given).map(({ curve, derivative, features }) => {
        const subject = String(sample.ids[i]);
        const estimate = estimateCurve(readingsOf(curve, i), curve, derivative) as Estimate;
        const times =
          curve.smoother === "none"
            ? readingsOf(curve, i).time
            : evenPoints(estimate.first, estimate.last, DRAWN_TIMES);
        const line = Array.from(estimate.at(times), (value, g) => ({
          subject,
          curve: curve.name,
          derivative,
          time: times[g],
          value,
        }));
        const marks = features.flatMap((feature) => {
          const { time } = measure(estimate, feature);
          return time === undefined
            ? []
            : [{ subject, marker: feature.name, time, value: estimate.at(Float64Array.of(time))[0] }];
        });
        return { line, marks };
      }),
    );
    return {
      ...measured,
      summary,
      means: names.flatMap((group, g) => {
        const members = kept.filter((i) => index[i] === g);
        return sample.curves.flatMap((curve) =>
          meanCurve(curve, members).map((row) => ({ group, curve: curve.name, ...row })),
        );
      }),
      examples: drawn.flatMap(({ line }) => line),
      marks: drawn.flatMap(({ marks }) => marks),
      fit: [fit],
    };
  },

  present(view) {
    const { sample } = view.inputs;
    const { kept, markers } = publishedMarkers(sample, view.options, view.tables.features);
    const { names, labels, index } = sample.groups;
    const heading = groupHeading(sample.groups);
    const rows = markers.flatMap(({ name, label }) => {
      const own = view.tables.summary.filter(({ marker }) => marker === name);
      const lines = own.map(({ group, n, mean, sd, median, q1, q3 }) => [
        names.length > 1 ? labels[names.indexOf(group)] : label,
        formatNumber(n),
        `${formatNumber(mean)} (${formatNumber(sd)})`,
        `${formatNumber(median)} (${formatNumber(q1)} to ${formatNumber(q3)})`,
      ]);
      if (names.length === 1) return lines.map((cells) => ({ cells }));
      return [
        { cells: [label], role: "heading" as const },
        ...lines.map((cells) => ({ cells, role: "item" as const })),
      ];
    });
    return [
      plainTable(
        `Features of the curves${byWords(sample.groups)}`,
        ["Feature", "n", "Mean (SD)", "Median (quartiles)"],
        rows,
      ),
      ...curveFigures(view, kept),
      ...exampleFigures(view),
      ...boxFigures(markers, view.tables.summary, { heading, names, labels, index: gather(index, kept) }),
    ];
  },

  choices: ({ inputs: { sample }, options: given }) => featureChoices(sample, given, { ranked: false }),
});

function meanCurve(curve: Curve, members: Int32Array): { time: number; value: number }[] {
  const lines = Array.from(members).flatMap(
    (i) => estimateCurve(readingsOf(curve, i), { ...curve, smoother: "none" }, 0) ?? [],
  );
  const [from, to] = [maximum(lines.map(({ first }) => first)), minimum(lines.map(({ last }) => last))];
  if (lines.length === 0 || !(from < to)) return [];
  const times = evenPoints(from, to, DRAWN_TIMES);
  const total = new Float64Array(DRAWN_TIMES);
  for (const line of lines) {
    const values = line.at(times);
    for (let g = 0; g < DRAWN_TIMES; g++) total[g] += values[g];
  }
  return Array.from(times, (time, g) => ({ time, value: total[g] / lines.length }));
}

const lineOf = (rows: readonly { time: number; value: number }[]) => ({
  x: rows.map(({ time }) => time),
  y: rows.map(({ value }) => value),
});

function drawnReadings(curve: Curve, subject: number) {
  const { time, value } = readingsOf(curve, subject);
  const shown = evenIndexes(time.length, DRAWN_TIMES);
  return { x: shown.map((j) => time[j]), y: shown.map((j) => value[j]) };
}

function curveFigures({ tables: { means }, inputs: { sample } }: FeaturesView, kept: Int32Array): Figure[] {
  const { names, labels, index } = sample.groups;
  const shown = evenIndexes(kept.length, MOST_DRAWN_CURVES).map((k) => kept[k]);
  const panels = sample.curves.flatMap((curve) =>
    names.map((name, series): Panel => {
      const thin = shown
        .filter((i) => index[i] === series)
        .map((i): Layer => ({ mark: "line", series, faint: true, dash: "solid", ...drawnReadings(curve, i) }));
      const centre = lineOf(means.filter((row) => row.group === name && row.curve === curve.name));
      const title = `${capitalized(curve.name)}${names.length > 1 ? `: ${labels[series]}` : ""}`;
      const domain: [number, number] = [Math.min(minimum(curve.value), 0), Math.max(maximum(curve.value), 0)];
      const y = { label: curve.valueLabel, ...(names.length > 1 && domain[0] < domain[1] && { domain }) };
      return { title, x: { label: curve.timeLabel }, y, layers: [...thin, { mark: "line", ...centre }] };
    }),
  );
  const which = shown.length < kept.length ? `${shown.length} of the subjects` : "each subject";
  const caption = `Readings of ${which}${byWords(sample.groups)}, with the mean of all (dark line)`;
  return panelFigures(
    { name: "curves", caption, alt: "Each subject's readings against time, as a thin line, with the mean." },
    panels,
  );
}

function exampleFigures({ tables: { examples, marks }, inputs: { sample }, options: given }: FeaturesView): Figure[] {
  const subjects = [...new Set(examples.map(({ subject }) => subject))];
  const panels = layersOf(sample.curves, given).flatMap(({ curve, derivative, features }) =>
    subjects.map((subject): Panel => {
      const line = examples.filter(
        (row) => row.subject === subject && row.curve === curve.name && row.derivative === derivative,
      );
      const own = marks.filter((row) => row.subject === subject && features.some(({ name }) => name === row.marker));
      const readings = drawnReadings(curve, (sample.ids as string[]).indexOf(subject));
      // Features at one point share a label.
      const places = own.filter((row, k) => own.findIndex(({ time }) => time === row.time) === k);
      const words = places.map(({ time }) =>
        own
          .filter((row) => row.time === time)
          .map(({ marker }) => given.features[marker].label ?? marker)
          .join(", "),
      );
      return {
        title: `${capitalized(curve.name)}, subject ${subject}`,
        x: { label: curve.timeLabel },
        y: { label: [curve.valueLabel, "Slope", "Curvature"][derivative] },
        layers: [
          ...(derivative === 0 ? [{ mark: "points" as const, faint: true, ...readings }] : []),
          { mark: "line", series: 0, ...lineOf(line) },
          { mark: "points", series: 1, ...lineOf(places) },
          { mark: "labels", ...lineOf(places), text: words },
        ],
      };
    }),
  );
  const caption = "Readings, estimated curves and features of the subjects lowest and highest in the first feature";
  return panelFigures(
    { name: "examples", caption, alt: "Estimated curves and their derivatives, with the features marked." },
    panels,
  );
}
