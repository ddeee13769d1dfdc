import type { Block } from "../../../document/blocks.js";
import { formatFixed, formatP } from "../../../document/numbers.js";
import { broadSenseAgreement, jackknifeError, type Ordering, regroup } from "../../../engine/markers/ordering.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf } from "../../../faults/suggest.js";
import { countOf, gather, indexesWhere, pairsOf } from "../../../math/arrays.js";
import { criticalValue } from "../../../math/distributions.js";
import { denseRanks } from "../../../math/ranks.js";
import { defineMethod } from "../../define.js";
import { forestFigure, formatAccuracy, labelOf, withLevel } from "../../shared/accuracy/blocks.js";
import { inSentence, plainTable } from "../../shared/blocks.js";
import { checkGroupCount, groupHeading } from "../../shared/groups.js";
import { scoresOf } from "../../shared/markers.js";
import { waldRow } from "../../shared/wald.js";
import { boxFigures } from "../curves/boxes.js";
import { checkFeatures } from "../curves/feature-shape.js";
import { featureChoices, measureMarkers, publishedMarkers, summaryRows } from "../curves/measure.js";
import { clustersAmong, unitWords } from "./clusters.js";
import { type GradesView, inputs, options, tables } from "./grades-shape.js";

const FEW_SUBJECTS = 5;

export default defineMethod({
  title: "Broad sense agreement",
  summary: "Does a marker, or a feature of a curve, line up with an ordinal grade?",
  options,
  tables,
  inputs,
  check({ sample }, given, rows) {
    checkFeatures(sample.columns, given, rows);
    checkGroupCount(sample.groups, rows);
  },

  run({ sample }, given, context) {
    const { kept, fit, markers, tables: measured } = measureMarkers(sample, given, context);
    const { levels, index, name: response } = sample.response;
    const allGrades = { index, count: levels.length };
    const codes = levels.map(({ code }) => code);
    const fits = Array.from(regroup(sample.groups, kept).original, (g) => {
      const group = sample.groups.names[g];
      const within = sample.groups.by.length > 0 ? ` in group ${group}` : "";
      const places = indexesWhere(kept.length, (k) => sample.groups.index[kept[k]] === g);
      const grades = regroup(allGrades, gather(kept, places));
      if (grades.count < 2)
        throw new AnalysisError(
          `${response} has only one grade${within}, and agreement needs two. Check \`where\` and \`by\`.`,
        );
      const present = Array.from(grades.original, (level) => codes[level]);
      const empty = codes.filter((code) => !present.includes(code));
      const small = present.filter((_, k) => countOf(grades.index, k) < FEW_SUBJECTS);
      if (empty.length > 0)
        context.warn(
          `No subject${within} has grade ${listOf(empty, "or")}, so the agreement is with the other grades, and does not compare with one on all.`,
        );
      if (small.length > 0)
        context.warn(
          `Under ${FEW_SUBJECTS} subjects${within} have grade ${listOf(small, "or")}, yet every grade counts equally. Merge grades with \`derive\`.`,
        );
      const clusters = clustersAmong(sample.clusters, gather(kept, places), context);
      const each = markers.map((marker) => {
        const ordering = broadSenseAgreement(denseRanks(gather(scoresOf(marker, context), places)), grades, clusters);
        if (ordering.without.some(Number.isNaN))
          context.warn(
            `One ${clusters ? "cluster" : "subject"} holds a whole grade${within}, so there are no standard errors.`,
          );
        else if (ordering.without.some((value) => Math.abs(value) === 1))
          context.warn(
            `${marker.name} orders the grades perfectly${within}, or all but so, which leaves Fisher's scale without some limits and tests.`,
          );
        return { ...ordering, marker: marker.name, se: jackknifeError(ordering.without) };
      });
      return { group, present, clusters: clusters?.original, each };
    });

    const compare = (first: Ordering, second: Ordering, se: number) => {
      if (se === 0) context.warn("A difference has no variance, so it has no test.");
      const test = waldRow(Math.atanh(second.estimate) - Math.atanh(first.estimate), se, given.level);
      return { difference: second.estimate - first.estimate, ...test };
    };
    const fisherError = ({ estimate, se }: { estimate: number; se: number }) => se / (1 - estimate ** 2);
    const comparisons = fits.flatMap(({ group, each }) =>
      pairsOf(each).map(([a, b]) => ({
        group,
        first: a.marker,
        second: b.marker,
        ...compare(a, b, differenceError(a.without, b.without)),
      })),
    );
    const contrasts = markers.flatMap(({ name }, k) =>
      pairsOf(fits).map(([first, second]) => {
        const [a, b] = [first.each[k], second.each[k]];
        const shared = first.clusters && second.clusters && sharedError(a, first.clusters, b, second.clusters);
        const se = shared ?? Math.hypot(fisherError(a), fisherError(b));
        return { marker: name, first: first.group, second: second.group, ...compare(a, b, se) };
      }),
    );
    return {
      bsa: fits.flatMap(({ group, each }) =>
        each.map((one) => {
          const margin = criticalValue(given.level) * fisherError(one);
          const [lower, upper] = [-margin, margin].map((step) => Math.tanh(Math.atanh(one.estimate) + step));
          return { group, marker: one.marker, estimate: one.estimate, se: one.se, lower, upper };
        }),
      ),
      ...(comparisons.length > 0 && { comparisons }),
      ...(contrasts.length > 0 && { contrasts }),
      grades: fits.flatMap(({ group, present, each }) =>
        each.flatMap(({ marker, areas }) =>
          pairsOf([...present.keys()]).map(([q, p]) => ({
            group,
            marker,
            first: present[q],
            second: present[p],
            auc: areas[p * present.length + q],
          })),
        ),
      ),
      summary: summaryRows(markers, { ...allGrades, index: gather(index, kept) }, codes),
      ...measured,
      fit: [{ ...fit, grades: regroup(allGrades, kept).count }],
    };
  },

  present,

  choices: ({ inputs: { sample }, options: given }) => [
    `From the lowest, the grades are ${listOf(sample.response.levels.map(({ label }) => inSentence(label)))}.`,
    ...featureChoices(sample, given),
    `The jackknife leaves out one ${unitWords(sample.clusters)} at a time.`,
  ],
});

function differenceError(first: Float64Array, second: Float64Array): number {
  return jackknifeError(second.map((value, k) => Math.atanh(value) - Math.atanh(first[k])));
}

/** If two groups share a cluster: the jackknife of their contrast, over the clusters of either. */
function sharedError(first: Ordering, ofFirst: Int32Array, second: Ordering, ofSecond: Int32Array): number | undefined {
  const either = [...new Set([...ofFirst, ...ofSecond])];
  if (either.length === ofFirst.length + ofSecond.length) return undefined;
  const spread = ({ estimate, without }: Ordering, own: Int32Array) => {
    const byCluster = new Map(Array.from(own, (cluster, k) => [cluster, without[k]]));
    return Float64Array.from(either, (cluster) => byCluster.get(cluster) ?? estimate);
  };
  return differenceError(spread(first, ofFirst), spread(second, ofSecond));
}

function present({ tables: results, inputs: { sample }, options: given }: GradesView): Block[] {
  const { kept, markers } = publishedMarkers(sample, given, results.features);
  const { groups, response } = sample;
  const isGrouped = groups.by.length > 0;
  const groupLabel = (name: string) => groups.labels[groups.names.indexOf(name)];
  const withGroup = (group: string, cells: string[]) => (isGrouped ? [group, ...cells] : cells);
  const labels = isGrouped ? 2 : 1;
  const heading = groupHeading(groups);
  const footnotes = ["The tests are on Fisher's scale, and are not adjusted for their number."];
  const tested = (row: { difference: number; p: number | null }) => [formatFixed(row.difference, 3), formatP(row.p)];
  const caption = `Broad sense agreement with ${inSentence(response.label)}`;
  const estimates = results.bsa.map((row) =>
    withGroup(groupLabel(row.group), [labelOf(markers, row.marker), formatAccuracy(row), formatFixed(row.se, 3)]),
  );
  const comparisons = results.comparisons.map((row) =>
    withGroup(groupLabel(row.group), [
      `${labelOf(markers, row.second)} − ${labelOf(markers, row.first)}`,
      ...tested(row),
    ]),
  );
  const contrasts = results.contrasts.map((row) => [
    labelOf(markers, row.marker),
    `${groupLabel(row.second)} − ${groupLabel(row.first)}`,
    ...tested(row),
  ]);
  const forest = markers.map(({ name, label }) => ({
    label,
    estimates: results.bsa
      .filter(({ marker }) => marker === name)
      .map((row) => ({
        ...row,
        series: isGrouped ? groups.names.indexOf(row.group) : undefined,
        cells: [formatAccuracy(row)],
      })),
  }));
  return [
    plainTable(
      caption,
      withGroup(heading, ["Marker", withLevel("Agreement", given.level), "Standard error"]),
      estimates,
      { labels },
    ),
    ...[
      plainTable("Markers compared", withGroup(heading, ["Comparison", "Difference", "p"]), comparisons, {
        labels,
        footnotes,
      }),
      plainTable("Groups compared", ["Marker", "Comparison", "Difference", "p"], contrasts, { labels: 2, footnotes }),
    ].filter(({ rows }) => rows.length > 0),
    ...boxFigures(markers, results.summary, {
      heading: response.label,
      names: response.levels.map(({ code }) => code),
      labels: response.levels.map(({ label }) => label),
      index: gather(response.index, kept),
    }),
    forestFigure(
      { name: "forest", caption },
      {
        axis: { label: "Broad sense agreement" },
        reference: 0,
        columns: [withLevel("Agreement", given.level)],
        rows: forest,
        legend: isGrouped ? groups.labels : undefined,
      },
    ),
  ];
}
