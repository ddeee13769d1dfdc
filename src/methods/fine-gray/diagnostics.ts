import type { TimeTerm } from "../../engine/fine-gray/design.js";
import { effectOverTime, type IncidenceModel, meanIncidence } from "../../engine/fine-gray/diagnostics.js";
import { type FineGrayFit, termResiduals } from "../../engine/fine-gray/fit.js";
import { cumulativeIncidence } from "../../engine/survival/aalen-johansen.js";
import { EVENT } from "../../engine/survival/outcome.js";
import { riskTables } from "../../engine/survival/risk-table.js";
import { countBelow, stepAt, tabulate } from "../../math/arrays.js";
import { significant } from "../../math/rounding.js";
import { localLinear } from "../../math/smooth.js";
import type { Context } from "../define.js";
import type { TermName } from "../shared/coefficients.js";
import { ratioRow } from "../shared/wald.js";
import type { Row } from "./inputs.js";
import type { Sample } from "./sample.js";

const SMOOTH_POINTS = 40;
const SPAN = 0.5;
const EFFECT_POINTS = 200;
const MOST_LEVELS = 8;
const MOST_AVERAGED = 2000;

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
  const residuals: Row<"residuals">[][] = [];
  const smoothed: Row<"smoothedResiduals">[][] = [];
  for (const [j, { name: term }] of terms.entries()) {
    if (fit.aliased[j]) continue;
    const values = termResiduals(fit, j);
    residuals.push(shown.map((k) => ({ term, time: times[k], residual: values[k] })));
    smoothed.push(
      Array.from(localLinear(times, values, grid, SPAN), (estimate, k) => ({ term, time: grid[k], estimate })),
    );
  }
  return { residuals: residuals.flat(), smoothedResiduals: smoothed.flat() };
}

/** Each level's curves have a row at every event time up to the end of its own follow-up, and one at that end. */
export function levelRows(fit: IncidenceModel, { outcome, design }: Sample, context: Context): Row<"levels">[] {
  const eventTimes = fit.design.sets.times;
  let average: ReturnType<typeof meanIncidence> | undefined;
  return design.layout.variables.flatMap(({ name: variable, levels = [] }, v) => {
    if (levels.length < 2 || levels.length > MOST_LEVELS) return [];
    const index = design.values[v] as Int32Array;
    return riskTables(outcome, { index, count: levels.length }, EVENT).flatMap((table, level) => {
      const end = table.times[table.times.length - 1];
      const earlier = countBelow(eventTimes, end);
      const times = Float64Array.from(context.thin(earlier + 1), (k) => (k < earlier ? eventTimes[k] : end));
      const observed = cumulativeIncidence(table);
      average ??= meanIncidence(fit, MOST_AVERAGED);
      const predicted = average((row) => index[row] === level, times);
      return Array.from(times, (time, k) => ({
        variable,
        level: levels[level].code,
        time,
        observed: stepAt(table.times, observed, time),
        predicted: predicted[k],
      }));
    });
  });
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
