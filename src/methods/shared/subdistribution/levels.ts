import { type IncidenceModel, meanIncidence } from "../../../engine/fine-gray/diagnostics.js";
import { cumulativeIncidence } from "../../../engine/survival/aalen-johansen.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import { riskTables } from "../../../engine/survival/risk-table.js";
import { countBelow, stepAt } from "../../../math/arrays.js";
import type { Context } from "../../define.js";
import { known, number, type RowOf, text } from "../../tables.js";
import type { Sample } from "./sample.js";

const MOST_LEVELS = 8;
const MOST_AVERAGED = 2000;

export const levelsShape = {
  about:
    "For each level of a categorical covariate with at most eight: the Aalen-Johansen incidence and the mean predicted one.",
  keys: { variable: text, level: text, time: known },
  values: { observed: number, predicted: number },
} as const;

export type LevelRow = RowOf<typeof levelsShape>;

/** Each level's curves have a row at every event time up to the end of its own follow-up, and one at that end. */
export function levelRows(fit: IncidenceModel, { outcome, design }: Sample, context: Context): LevelRow[] {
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
