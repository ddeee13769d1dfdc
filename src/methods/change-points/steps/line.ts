import type { Numbers } from "../../../data/inputs/columns.js";
import { withRetries } from "../../../engine/change-points/steps/iterate.js";
import {
  aboveLine,
  fitLine,
  iterateLine,
  type Line,
  type LineProblem,
  localLine,
  widestLine,
} from "../../../engine/change-points/steps/line.js";
import { lineSurface } from "../../../engine/change-points/steps/line-surface.js";
import { TIE } from "../../../engine/change-points/steps/scan.js";
import { bestSplit } from "../../../engine/change-points/steps/sweep.js";
import { AnalysisError } from "../../../faults/errors.js";
import { maximum, minimum } from "../../../math/arrays.js";
import { mean } from "../../../math/summary.js";
import type { Context } from "../../define.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import type { StepInputs, StepOptions } from "./inputs.js";
import {
  covariatesOf,
  ITERATION_FAILURE,
  minSizeOf,
  regressionRows,
  STARTS,
  type StepRows,
  SURFACE_POINTS,
  SURFACE_REACH,
  stepTerm,
  tuningOf,
} from "./rows.js";

const MOST_SWEPT = 3000;

/** One threshold that is a line in another column. */
export async function fitThresholdLine(
  inputs: StepInputs,
  along: Numbers,
  options: StepOptions,
  context: Context,
): Promise<StepRows> {
  const [name] = Object.keys(options.steps);
  const problem: LineProblem = {
    response: inputs.response.values,
    covariates: covariatesOf(inputs),
    x: inputs.stepped[0].values,
    along: along.values,
    minSize: minSizeOf(inputs, options),
  };
  const start = (options.start?.[name] ?? [mean(problem.x), 0]) as Line;
  const iterated =
    options.algorithm === "iterative"
      ? withRetries(options, (tuning) => iterateLine(problem, start, tuning))
      : undefined;
  if (options.algorithm === "iterative" && !iterated) throw new AnalysisError(ITERATION_FAILURE);
  const isSwept = problem.covariates.length === 0 && problem.x.length <= MOST_SWEPT;
  const line = iterated?.path.at(-1) ?? (await search(problem, isSwept, options, context));
  const above = aboveLine(problem, line);
  const [high, low] = [1, 0].map((side) => along.values.filter((_, i) => above[i] === side));
  if (maximum(high) <= minimum(low) || maximum(low) <= minimum(high)) {
    context.warn(
      `The best split all but follows ${along.name} alone, so the line is steep and its terms are arbitrary. Put that column in \`steps\`.`,
    );
  }
  const terms = [INTERCEPT.name, along.name];
  const algorithm = iterated ? "iterative" : isSwept ? "exact" : "local";
  return {
    threshold: terms.map((term, k) => ({ term, estimate: line[k] })),
    ...regressionRows(
      { fit: fitLine(problem, line), steps: [stepTerm(name, 1)], thresholdParameters: 2, algorithm, iterated },
      inputs,
      options,
      context,
    ),
    surface: surfaceRows(problem, line),
    path:
      iterated &&
      terms.flatMap((term, k) => iterated.path.map((point, iteration) => ({ term, iteration, estimate: point[k] }))),
  };
}

async function search(problem: LineProblem, isSwept: boolean, options: StepOptions, context: Context): Promise<Line> {
  let above = isSwept ? bestSplit(problem) : undefined;
  if (!isSwept) {
    const found = await context.repeat(localLine, { problem, tuning: tuningOf(options, problem.x.length) }, STARTS);
    const { line } = found.reduce((least, own) => (own.rss < least.rss * (1 - TIE) ? own : least));
    above = line && aboveLine(problem, line);
  }
  if (!above) throw new AnalysisError(`No line leaves ${problem.minSize} rows on each side. Lower \`minSize\`.`);
  return widestLine(problem, above);
}

/** Each cell is centred on its line. */
function surfaceRows(problem: LineProblem, line: Line) {
  const { heights, slopes, deviances } = lineSurface(problem, line, SURFACE_POINTS, SURFACE_REACH);
  const [across, up] = [heights, slopes].map((points) => (points[1] - points[0]) / 2);
  if (!(across > 0)) return [];
  return Array.from(heights).flatMap((height, j) =>
    Array.from(slopes, (slope, k) => ({
      first: height - across,
      firstEnd: height + across,
      second: slope - up,
      secondEnd: slope + up,
      deviance: deviances[k][j],
    })).filter(({ deviance }) => deviance < Infinity),
  );
}
