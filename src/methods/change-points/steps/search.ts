import {
  isPartitionAffordable,
  isScanAffordable,
  partitionSteps,
  scanSteps,
} from "../../../engine/change-points/steps/exact.js";
import {
  defaultStart,
  type Iterated,
  iterateSteps,
  localSteps,
  withRetries,
} from "../../../engine/change-points/steps/iterate.js";
import { fitSteps, type StepProblem, type Thresholds, TIE } from "../../../engine/change-points/steps/scan.js";
import { AnalysisError } from "../../../faults/errors.js";
import { minimum } from "../../../math/arrays.js";
import type { Context } from "../../define.js";
import type { StepOptions } from "./inputs.js";
import { criteriaOf, ITERATION_FAILURE, isExactFit, STARTS, type StepRows, tuningOf } from "./rows.js";

interface Search {
  thresholds: Thresholds;
  algorithm: "exact" | "local" | "iterative";
  iterated?: Iterated<Thresholds>;
  models?: StepRows["models"];
}

/** The thesis's iterations, from the given or the default start. */
export function iterate(problem: StepProblem, options: StepOptions): Search {
  const names = Object.keys(options.steps);
  const start = defaultStart(problem, Object.values(options.steps) as number[]).map(
    (own, j) => (options.start?.[names[j]] as number[] | undefined) ?? own,
  );
  const iterated = withRetries(options, (tuning) => iterateSteps(problem, start, tuning));
  if (!iterated) throw new AnalysisError(ITERATION_FAILURE);
  return { thresholds: iterated.path[iterated.path.length - 1], algorithm: "iterative", iterated };
}

/** The exact optimum where it is affordable, else the best local one; for one column, with each smaller number of steps too. */
export async function search(problem: StepProblem, options: StepOptions, context: Context): Promise<Search> {
  const best = async (counts: number[]): Promise<Search | undefined> => {
    if (isScanAffordable(problem, counts)) {
      const thresholds = scanSteps(problem, counts);
      return thresholds && { thresholds, algorithm: "exact" };
    }
    const found = await context.repeat(
      localSteps,
      { problem, counts, tuning: tuningOf(options, problem.response.length) },
      STARTS,
      `starts ${counts}`,
    );
    const { thresholds } = found.reduce((least, own) => (own.rss < least.rss * (1 - TIE) ? own : least));
    return thresholds && { thresholds, algorithm: "local" };
  };
  const tooMany = new AnalysisError(
    `The data cannot bear so many steps with ${problem.minSize} rows in each interval. Lower \`steps\` or \`minSize\`.`,
  );
  const asked = Object.values(options.steps);
  const most = asked[0] === "auto" ? options.maxChanges : asked[0];
  const each: Search[] = [];
  if (isPartitionAffordable(problem, most)) {
    each.push(...partitionSteps(problem, most).map((thresholds): Search => ({ thresholds, algorithm: "exact" })));
  } else if (asked.length === 1 && (asked[0] === "auto" || isScanAffordable(problem, [most]))) {
    for (let count = 0; count <= most && count === each.length; count++) {
      const own = await best([count]);
      if (own) each.push(own);
    }
  } else {
    const own = await best(asked as number[]);
    if (!own) throw tooMany;
    return own;
  }
  if (each.length <= (asked[0] === "auto" ? 0 : most)) throw tooMany;
  const fits = each.map(({ thresholds }) => fitSteps(problem, thresholds));
  const models = fits.map((fit, changes) => ({ changes, ...criteriaOf(fit, changes) }));
  if (asked[0] !== "auto") return { ...each[most], models };
  const criteria = models.map(({ bic }, k) => (isExactFit(fits[k], problem.response) ? -Infinity : bic));
  const algorithm = each.some((own) => own.algorithm === "local") ? "local" : "exact";
  return { thresholds: each[criteria.indexOf(minimum(criteria))].thresholds, algorithm, models };
}
