import type { TimeTerm } from "../../engine/fine-gray/design.js";
import { effectOverTime } from "../../engine/fine-gray/diagnostics.js";
import { type FineGrayFit, schoenfeldResiduals } from "../../engine/fine-gray/fit.js";
import { tabulate } from "../../math/arrays.js";
import { significant } from "../../math/rounding.js";
import { localLinear } from "../../math/smooth.js";
import type { Context } from "../define.js";
import type { TermName } from "../shared/coefficients.js";
import { ratioRow } from "../shared/wald.js";
import type { Row } from "./inputs.js";

const SMOOTH_POINTS = 40;
const SPAN = 0.5;
const EFFECT_POINTS = 200;

/** Evenly spaced from the first of the ascending times to the last, with the `extra` ones that lie between. */
function gridOver(times: Float64Array, points: number, extra: number[] = []): Float64Array {
  const [first, last] = [times[0], times[times.length - 1]];
  const even = tabulate(points, (k) => significant(first + ((last - first) * k) / (points - 1), 8));
  return Float64Array.from(new Set([...even, ...extra.filter((time) => time >= first && time <= last)])).sort();
}

export function residualTables(fit: FineGrayFit, terms: TermName[], context: Context) {
  const { times } = fit.design.sets;
  const grid = gridOver(times, SMOOTH_POINTS);
  const shown = context.thin(times.length);
  const residuals = schoenfeldResiduals(fit);
  const smooth = localLinear(times, residuals, grid, SPAN);
  const fitted = [...terms.entries()].filter(([j]) => !fit.aliased[j]);
  return {
    residuals: fitted.flatMap(([j, { name: term }]) =>
      shown.map((k) => ({ term, time: times[k], residual: residuals.values[k * residuals.columns + j] })),
    ),
    smoothedResiduals: fitted.flatMap(([j, { name: term }]) =>
      Array.from(grid, (time, k) => ({ term, time, estimate: smooth.values[k * smooth.columns + j] })),
    ),
  };
}

export function effectRows(fit: FineGrayFit, terms: TermName[], timeTerms: TimeTerm[], times: number[], level: number) {
  const grid = gridOver(fit.design.sets.times, EFFECT_POINTS, times);
  return [...new Set(fit.design.timeColumns)].flatMap((column) =>
    effectOverTime(fit, timeTerms, column, grid).map(
      ({ estimate, se }, k): Row<"effects"> => ({
        term: terms[column].name,
        time: grid[k],
        ...ratioRow(estimate, se, level),
      }),
    ),
  );
}
