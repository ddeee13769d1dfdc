import { formatGiven, formatP } from "../../document/numbers.js";
import { significant } from "../../math/rounding.js";
import { isP, type Row } from "../results.js";
import type { AnalysisChange, RowChange, TableChange } from "./compare.js";
import { hasInterval, intervalOf, rowName } from "./rows.js";

/** What a reader would now conclude otherwise, a sentence each. */
export function changedConclusions({ id, old, now, tables, warnings }: AnalysisChange): string[] {
  const inRows = tables
    .filter(({ isCurve }) => !isCurve)
    .flatMap((table) =>
      table.rows.flatMap((change) => {
        const turns = turnsOf(change, table, [old?.level ?? 0.95, now?.level ?? 0.95]);
        return turns.length > 0 ? [`${id}.${rowName(table, change)}: ${turns.join("; ")}.`] : [];
      }),
    );
  return [...inRows, ...warnings.added.map((warning) => `${id} has a new warning: ${warning}`)];
}

function turnsOf({ old, now }: RowChange, { name }: TableChange, levels: number[]): string[] {
  if (!old || !now) return [];
  const turns: string[] = [];
  const none = noEffect(name, now);
  if (none !== undefined) {
    const [before, after] = [old, now].map((row) => sideOf(row, none));
    const verb = { includes: "includes", unknown: "cannot be set against", above: "excludes", below: "excludes" }[
      after
    ];
    const reversed = verb === "excludes" && (before === "above" || before === "below") ? ", on the other side" : "";
    if (before !== after)
      turns.push(`the interval now ${verb} ${none}${reversed}, ${intervalOf(old)} → ${intervalOf(now)}`);
  }
  const [oldAlpha, alpha] = levels.map((level) => significant(1 - level, 10));
  for (const column of Object.keys(now).filter(isP)) {
    const [a, b] = [old[column], now[column]] as (number | null)[];
    if ((a !== null && a < oldAlpha) === (b !== null && b < alpha)) continue;
    turns.push(
      `${column} is ${b !== null && b < alpha ? "now" : "no longer"} below ${formatGiven(alpha)}, ${formatP(a)} → ${formatP(b)}`,
    );
  }
  return turns;
}

/** The value at which a row's interval means no effect, if there is one: a survival probability has none. */
function noEffect(table: string, row: Row): number | undefined {
  if (!hasInterval(row) || row.term === "(intercept)") return undefined;
  if ("ratio" in row || row.measure === "ratio" || row.contrast === "ratio") return 1;
  if ("p" in row || /contrast|coefficient|improvement|difference/i.test(table)) return 0;
  return /^(auc|concordance)$/.test(table) || row.measure === "auc" ? 0.5 : undefined;
}

function sideOf({ lower, upper }: Row, none: number): "above" | "below" | "includes" | "unknown" {
  if (typeof lower === "number" && lower > none) return "above";
  if (typeof upper === "number" && upper < none) return "below";
  return lower === null && upper === null ? "unknown" : "includes";
}
