import { formatGiven, formatNumber } from "../../../document/numbers.js";
import {
  chiSquaredQuantile,
  comparePair,
  mardia,
  scaledIndices,
} from "../../../engine/markers/agreement/comparators.js";
import {
  bootstrapSpread,
  type Disagreement,
  disagreementOf,
  empiricalLaw,
  evaluateIndex,
  fitLaw,
  type Index,
  resampleIndices,
} from "../../../engine/markers/agreement/indices.js";
import { expit } from "../../../engine/regression/logistic.js";
import { replicatesOf } from "../../../engine/resampling/bootstrap.js";
import { AnalysisError } from "../../../faults/errors.js";
import { evenIndexes, evenPoints, pairsOf, sum } from "../../../math/arrays.js";
import { criticalValue, normalQuantile } from "../../../math/distributions.js";
import { type Context, defineMethod } from "../../define.js";
import { warnOfSkipped } from "../../shared/bootstrap.js";
import { waldRow } from "../../shared/wald.js";
import { choices, present } from "./report.js";
import { inputs, type Options, options, tables } from "./shape.js";

const CURVE_POINTS = 101;
const QUANTILE_POINTS = 200;

const FEW_FOR_AREA = 100;

export default defineMethod({
  title: "Agreement among raters",
  summary: "How far apart, in the unit of measurement, are several raters?",
  options,
  tables,
  inputs,

  check(_, { criteria, maxDistance = Infinity, resamples, proportions, distances }, rows) {
    if (criteria.length > 0 && resamples === 0)
      rows.fault("resamples", "`criteria` are tested by the bootstrap. Give some `resamples`, or remove them.");
    if (criteria.length + proportions.length + distances.length === 0 && maxDistance === Infinity)
      rows.fault("proportions", "No index is asked for. Give `proportions`, `distances` or `maxDistance`.");
    for (const [k, { distance, proportion }] of criteria.entries()) {
      if (distance > maxDistance) rows.fault(["criteria", k], "This distance is beyond `maxDistance`. Raise that.");
      if (criteria.slice(0, k).some((other) => (other.distance - distance) * (other.proportion - proportion) <= 0))
        rows.fault(["criteria", k], "Criteria must differ, and a larger distance needs a larger proportion.");
    }
  },

  async run({ groups }, options, context) {
    const count = groups[0].raters[0].values.length;
    if (count < 3) throw new AnalysisError(`Agreement needs at least 3 subjects with every rating, not ${count}.`);
    const model = options.model === "unstructured" ? options.distribution : options.model;
    if (model === "empirical" && options.maxDistance !== undefined && count < FEW_FOR_AREA)
      context.warn(
        `With fewer than ${FEW_FOR_AREA} subjects the empirical relative area is too high, and its bound holds less often than its level.`,
      );
    const everyone = new Float64Array(count).fill(1);
    const indices = indicesOf(options);
    const fits = groups.map(({ name, raters }) => {
      const data = disagreementOf(raters.map(({ values }) => values));
      if (!Number.isFinite(sum(data.distances)))
        throw new AnalysisError(
          `The ratings of group ${name} are too large to square. Change their unit with \`derive\`.`,
        );
      const { law, remark } = fitLaw(data, model, everyone);
      if (remark === "constant")
        context.warn(
          `In group ${name} the raters differ by the same amounts for every subject, so there are no errors or tests.`,
        );
      if (remark === "long")
        context.warn(`In group ${name} the exact series is too long, so Liu's approximation is used.`);
      return {
        name,
        raters,
        data,
        law,
        isConstant: remark === "constant",
        values: indices.map((index) => evaluateIndex(law, index)),
      };
    });

    const task = { groups: fits.map(({ data }) => data), model, indices };
    const draws = options.resamples > 0 ? await context.repeat(resampleIndices, task, options.resamples) : undefined;
    const estimated = fits.map(({ name, values, isConstant }, g) => ({
      name,
      values: values.map((value, k) => {
        const isKnown = !isConstant && Number.isFinite(value.linked);
        if (!isKnown && !isConstant && (draws || fits.length > 1)) {
          const what = `In group ${name} the ${indices[k].measure.toUpperCase()} at ${formatGiven(indices[k].at)} is ${formatNumber(value.estimate)}`;
          context.warn(`${what}, the end of its scale, so it has no limits or tests.`);
        }
        const replicates = draws && (isKnown ? replicatesOf(draws, g * indices.length + k) : undefined);
        return { ...value, replicates };
      }),
    }));
    const replicates = estimated.flatMap(({ values }) =>
      values.flatMap((one) => (one.replicates ? [one.replicates] : [])),
    );
    warnOfSkipped(context, replicates, "an index fell at the end of its scale");

    const comparisons = pairsOf(estimated).flatMap(([first, second]) =>
      indices.map(({ measure, at }, k) => {
        const [a, b] = [first.values[k], second.values[k]];
        const differences = a.replicates && b.replicates?.map((value, r) => value - (a.replicates as Float64Array)[r]);
        const se = differences ? bootstrapSpread(differences) : Number.NaN;
        if (se < 1e-9)
          context.warn(`Groups ${first.name} and ${second.name} differ alike in every resample, so there is no test.`);
        const { estimate, ...test } = waldRow(b.linked - a.linked, se < 1e-9 ? 0 : se, options.level);
        return { first: first.name, second: second.name, measure, at, estimate, ...(draws && test) };
      }),
    );
    const reach = options.maxDistance ?? (Math.max(...fits.map(({ data }) => data.distances[count - 1])) || 1);
    const beside = fits.map(({ name, raters, data }) => besideIndices(name, raters, data, options, context));
    return {
      indices: estimated.flatMap(({ name, values }) =>
        values.map(({ estimate, linked, replicates }, k) => {
          const se = replicates ? bootstrapSpread(replicates) : Number.NaN;
          return { group: name, ...indices[k], estimate, ...(draws && limitsOf(indices[k], linked, se, options)) };
        }),
      ),
      ...(comparisons.length > 0 && { comparisons }),
      curve: fits.flatMap(({ name, data, law }) => {
        const observed = empiricalLaw(data, everyone);
        return Array.from(evenPoints(0, reach, CURVE_POINTS), (distance) => {
          return {
            group: name,
            distance,
            estimate: law.tails(distance).below,
            observed: observed.tails(distance).below,
          };
        });
      }),
      pairs: beside.flatMap(({ pairs }) => pairs),
      scaled: beside.flatMap(({ scaled }) => scaled),
      normality: beside.flatMap(({ normality }) => normality),
      quantiles: beside.flatMap(({ quantiles }) => quantiles),
    };
  },

  present,
  choices,
});

function indicesOf({ proportions, distances, maxDistance, criteria }: Options): (Index & { target?: number })[] {
  const ascending = (list: number[]) => [...new Set(list)].sort((a, b) => a - b);
  const odi = ascending([...proportions, ...criteria.map(({ proportion }) => proportion)]).map((at) => {
    return { measure: "odi" as const, at, target: criteria.find(({ proportion }) => proportion === at)?.distance };
  });
  const ocp = ascending([...distances, ...criteria.map(({ distance }) => distance)]).map((at) => {
    return { measure: "ocp" as const, at, target: criteria.find(({ distance }) => distance === at)?.proportion };
  });
  if (maxDistance === undefined) return [...odi, ...ocp];
  const corners = [...criteria.toSorted((a, b) => a.distance - b.distance), { distance: maxDistance, proportion: 1 }];
  const strips = corners.map((to, k) => {
    const from = corners[k - 1] ?? { distance: 0, proportion: 0 };
    return ((to.distance - from.distance) * (to.proportion + from.proportion)) / 2;
  });
  const target = criteria.length > 0 ? sum(strips) / maxDistance : undefined;
  return [...odi, ...ocp, { measure: "rauocpc", at: maxDistance, target }];
}

function limitsOf({ measure, target }: Index & { target?: number }, linked: number, linkSe: number, options: Options) {
  const [unlink, worse] = measure === "odi" ? [Math.exp, 1] : [expit, -1];
  const margin = criticalValue(options.level) * linkSe;
  const bound = unlink(linked + worse * normalQuantile(options.level) * linkSe);
  const met = target === undefined || Number.isNaN(bound) ? null : Number(worse * bound < worse * target);
  const verdict = options.criteria.length > 0 && { target: target ?? null, met };
  return { linkSe, bound, lower: unlink(linked - margin), upper: unlink(linked + margin), ...verdict };
}

function besideIndices(
  group: string,
  raters: { name: string; values: Float64Array }[],
  data: Disagreement,
  { level, model }: Options,
  context: Context,
) {
  const pairs = pairsOf(raters).map(([first, second]) => {
    const row = comparePair(first.values, second.values, criticalValue(level), data.noise);
    return { group, first: first.name, second: second.name, ...row };
  });
  for (const { name, values } of raters) {
    if (values.every((value) => value === values[0]))
      context.warn(
        `${name} gives every subject the same rating, so its concordance with another rater has no interval.`,
      );
  }
  if (pairs.some(({ cccLower, pitmanP }) => Number.isNaN(cccLower + pitmanP)))
    context.warn(
      `In group ${group} a rating, or the sum or difference of two, does not vary, so some scaled measures or their tests are not defined.`,
    );
  const { tests, df, squares } = mardia(data);
  if (model !== "empirical" && tests.some(({ p }) => p < 0.01)) {
    context.warn(
      `In group ${group} the differences between raters are not normal (Mardia's test, p < 0.01), so the indices may be far off. Use \`model: empirical\`, or derive logarithms.`,
    );
  }
  const shown = df > 0 ? evenIndexes(squares.length, QUANTILE_POINTS) : [];
  return {
    pairs,
    scaled: scaledIndices(
      raters.map(({ values }) => values),
      data.noise,
    ).map((row) => ({ group, ...row })),
    normality: tests.map((row) => ({ group, ...row })),
    quantiles: shown.map((k) => {
      return { group, rank: k + 1, expected: chiSquaredQuantile((k + 0.5) / squares.length, df), observed: squares[k] };
    }),
  };
}
