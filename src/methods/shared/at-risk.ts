import type { Groups } from "../../data/inputs/columns.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { RiskTable as RiskTableChart } from "../../document/chart.js";
import { groupsAmong, subsetOf } from "../../engine/survival/outcome.js";
import { atRiskAt, type RiskTable, riskTables } from "../../engine/survival/risk-table.js";
import { joinStretches } from "../../engine/survival/stretches.js";
import { countAtMost, sum } from "../../math/arrays.js";
import { known, type RowOf, text } from "../tables.js";

// The numbers beneath a time axis (Morris et al. 2019).

export const numbersAtRiskShape = {
  about: "At each tick of the figure, the number at risk, and the events and censorings up to and including that time.",
  keys: { group: text, time: known },
  values: { atRisk: known, events: known, censored: known },
} as const;

export type NumbersAtRiskRow = RowOf<typeof numbersAtRiskShape>;

/** The groups' risk tables. A row that the same subject's next row continues does not count as censored. */
export function groupRiskTables(outcome: Outcome, groups: Groups, causes = 0): RiskTable[] {
  const { time, status, entry, subjects } = outcome;
  if (!entry || !subjects || subjects.count === time.length) return riskTables(outcome, groups, causes);
  const joined = joinStretches({ time, status, entry }, subjects, groups);
  const stretches = subsetOf({ time, status, entry: joined.entry }, joined.rows);
  return riskTables(stretches, groupsAmong(groups, joined.rows), causes);
}

export function numbersAtRisk(
  tables: readonly RiskTable[],
  { names }: Groups,
  ticks: readonly number[],
): NumbersAtRiskRow[] {
  return tables.flatMap((table, g) =>
    ticks.map((time) => {
      const soFar = (counts: Float64Array) => sum(counts.subarray(0, countAtMost(table.times, time)));
      const atRisk = atRiskAt(table, time);
      return { group: names[g], time, atRisk, events: soFar(table.events), censored: soFar(table.censored) };
    }),
  );
}

const PARTS = { atRisk: "At risk", events: "Events", censored: "Censored" } as const;

/** The table for a panel whose ticks are the times of `rows`, and whose series are the groups, if there are any. */
export function riskTableChart(
  rows: readonly NumbersAtRiskRow[],
  { by, names, labels }: Groups,
  parts: readonly (keyof typeof PARTS)[] = ["atRisk"],
): RiskTableChart {
  const counts = (part: keyof typeof PARTS, name: string) =>
    rows.filter(({ group }) => group === name).map((row) => row[part]);
  return {
    parts: parts.map((part) => ({
      title: PARTS[part],
      rows: names.map((name, g) => ({
        label: labels[g],
        series: by.length > 0 ? g : undefined,
        counts: counts(part, name),
      })),
    })),
  };
}
