import { changeCritical } from "../../../engine/change-points/partition.js";
import { forEachPair } from "../../../engine/change-points/steps/exact.js";
import { combination, leastSquares, type Projection } from "../../../engine/change-points/steps/least-squares.js";
import {
  cutAt,
  fitSteps,
  largestF,
  moveGains,
  permutedF,
  type StepProblem,
  steppedOf,
  type Thresholds,
  TIE,
} from "../../../engine/change-points/steps/scan.js";
import { evenIndexes, indexesWhere, maximum, minimum } from "../../../math/arrays.js";
import { mean } from "../../../math/summary.js";
import type { Context } from "../../define.js";
import type { StepInputs, StepOptions } from "./inputs.js";
import {
  covariatesOf,
  minSizeOf,
  regressionRows,
  type StepRows,
  SURFACE_POINTS,
  SURFACE_REACH,
  stepTerm,
  tInterval,
} from "./rows.js";
import { iterate, search } from "./search.js";

/** Thresholds that all rows share. */
export async function fitThresholds(inputs: StepInputs, options: StepOptions, context: Context): Promise<StepRows> {
  const names = Object.keys(options.steps);
  const problem: StepProblem = {
    response: inputs.response.values,
    covariates: covariatesOf(inputs),
    columns: inputs.stepped.map(({ values }) => steppedOf(values)),
    minSize: minSizeOf(inputs, options),
  };
  const { thresholds, algorithm, iterated, models } =
    options.algorithm === "iterative" ? iterate(problem, options) : await search(problem, options, context);
  const fit = fitSteps(problem, thresholds);
  const changes = thresholds.flatMap((own, j) =>
    own.map((estimate, k) => ({
      keys: { variable: names[j], change: k + 1 },
      j,
      estimate,
      deviances: profileOf(problem, thresholds, j, k, fit.rss),
    })),
  );
  const steps = changes.map(({ keys }) => stepTerm(keys.variable, keys.change));
  const tests = names.length === 1 ? await testRows(problem, options, context) : undefined;
  if (changes.length > 0 && (tests?.[0].p ?? 0) > Math.max(1 - options.level, 1 / (1 + options.resamples))) {
    context.warn("The test does not reject a model without steps, so there may be no threshold at all.");
  }
  return {
    changePoints: changes.map(({ keys, j, estimate, deviances }) => {
      const { distinct } = problem.columns[j];
      const inside = indexesWhere(deviances.length, (cut) => deviances[cut] <= changeCritical(options.level));
      return {
        ...keys,
        estimate,
        gapEnd: distinct[cutAt(problem.columns[j], estimate) + 1],
        se: null,
        lower: distinct[inside[0]],
        upper: distinct[inside[inside.length - 1] + 1],
      };
    }),
    ...regressionRows({ fit, steps, thresholdParameters: steps.length, algorithm, iterated }, inputs, options, context),
    models,
    tests,
    levels: levelRows(problem, thresholds, fit, names, options.level),
    profile: changes.flatMap(({ keys, j, deviances }) => {
      const allowed = indexesWhere(deviances.length, (cut) => deviances[cut] < Infinity);
      const kept = new Set(context.thin(allowed.length));
      return Array.from(
        allowed.filter((cut, k) => kept.has(k) || deviances[cut] === 0),
        (cut) => ({ ...keys, value: problem.columns[j].distinct[cut], deviance: deviances[cut] }),
      );
    }),
    surface: changes.length === 2 && algorithm === "exact" ? surfaceRows(problem, changes, fit.rss) : undefined,
    path:
      iterated &&
      steps.flatMap((term, k) =>
        iterated.path.map((point, iteration) => ({ term, iteration, estimate: point.flat()[k] })),
      ),
  };
}

/** n log(rss/its least) at each cut between the neighbouring thresholds; ∞ where a cut is not allowed. */
function profileOf(
  problem: StepProblem,
  thresholds: Thresholds,
  column: number,
  change: number,
  fitted: number,
): Float64Array {
  const { rss, gains } = moveGains(problem, thresholds, column, change);
  const [before, own, after] = [-1, 0, 1].map((shift) =>
    cutAt(problem.columns[column], thresholds[column][change + shift] ?? shift * Infinity),
  );
  const sums = gains.map((gain, cut) =>
    cut === own ? fitted : cut > before && cut < after ? Math.max(rss - gain, 0) : Infinity,
  );
  const least = minimum(sums);
  return sums.map((sum) => (sum === least ? 0 : problem.response.length * Math.log(sum / least)));
}

async function testRows(
  { response, covariates, columns: [column], minSize }: StepProblem,
  { resamples }: StepOptions,
  context: Context,
) {
  const test = { column, minSize, fit: leastSquares(response, covariates) };
  const statistic = largestF(test)(test.fit.residuals.slice());
  const permuted = await context.repeat(permutedF, test, resamples);
  return [
    {
      test: "sup-f",
      statistic,
      p: (1 + permuted.filter((own) => own >= statistic * (1 - TIE)).length) / (1 + resamples),
    },
  ];
}

function levelRows(
  { covariates, columns, response }: StepProblem,
  thresholds: Thresholds,
  fit: Projection,
  names: string[],
  level: number,
) {
  const interval = tInterval(fit, level);
  const shares = thresholds.map((own, j) =>
    own.map((threshold) => 1 - columns[j].below[cutAt(columns[j], threshold)] / response.length),
  );
  const means = covariates.map(mean);
  return thresholds.flatMap((own, j) =>
    [columns[j].distinct[0], ...own].map((start, segment) => ({
      variable: names[j],
      segment: segment + 1,
      start,
      end: own[segment] ?? maximum(columns[j].distinct),
      ...interval(
        combination(fit, [
          1,
          ...shares
            .with(
              j,
              own.map((_, k) => Number(k < segment)),
            )
            .flat(),
          ...means,
        ]),
      ),
    })),
  );
}

function surfaceRows(problem: StepProblem, changes: { j: number; deviances: Float64Array }[], fitted: number) {
  const [first, second] = changes.map(({ j, deviances }) => {
    const near = indexesWhere(deviances.length, (cut) => deviances[cut] <= SURFACE_REACH);
    const [low, high] = [Math.max(near[0] - 2, 0), Math.min(near[near.length - 1] + 2, deviances.length - 2)];
    const cuts = [
      ...new Set([...evenIndexes(high - low + 1, SURFACE_POINTS).map((k) => low + k), deviances.indexOf(0)]),
    ].sort((a, b) => a - b);
    const { distinct } = problem.columns[j];
    return new Map(cuts.map((cut, k) => [cut, [distinct[cut], distinct[cuts[k + 1] ?? cut + 1]]]));
  });
  const { rss } = leastSquares(problem.response, problem.covariates);
  const rows: NonNullable<StepRows["surface"]> = [];
  const visit = (cut: number, gains: Float64Array) => {
    const [from, to] = first.get(cut) as number[];
    for (const [other, [start, end]] of second) {
      const deviance = Math.max(problem.response.length * Math.log((rss - gains[other]) / fitted), 0);
      if (deviance < Infinity) rows.push({ first: from, firstEnd: to, second: start, secondEnd: end, deviance });
    }
  };
  forEachPair(problem, changes[0].j, changes[1].j, visit, (cut) => first.has(cut));
  return rows;
}
