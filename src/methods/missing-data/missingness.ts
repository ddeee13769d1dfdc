import type { Layout } from "../../data/layout.js";
import type { Table } from "../../document/blocks.js";
import { formatNumber, formatP } from "../../document/numbers.js";
import { fitLogistic } from "../../engine/regression/logistic.js";
import type { Multinomial } from "../../engine/regression/multinomial.js";
import { listOf } from "../../faults/suggest.js";
import type { Matrix } from "../../math/matrix.js";
import type { Context } from "../define.js";
import { plainTable } from "../shared/blocks.js";
import { coefficientRows, INTERCEPT } from "../shared/coefficients.js";
import { number, type RowOf, text } from "../tables.js";

export const missingnessShape = (what: string) =>
  ({
    about: `The logistic model of the chance that ${what}: its log odds.`,
    keys: { term: text },
    values: { estimate: number, se: number, statistic: number, p: number },
  }) as const;

export function missingnessFit({ terms }: Layout, x: Matrix, isKnown: Uint8Array, level: number) {
  const fit = fitLogistic(x, isKnown);
  return { fit, rows: coefficientRows([INTERCEPT, ...terms], fit, level) };
}

export function missingnessTable(
  rows: RowOf<ReturnType<typeof missingnessShape>>[],
  { terms }: Layout,
  what: string,
): Table {
  const labels = [INTERCEPT, ...terms].map(({ label }) => label);
  const lines = rows.map(({ estimate, se, p }, j) => [labels[j], formatNumber(estimate), formatNumber(se), formatP(p)]);
  return plainTable(`Log odds that ${what}`, ["Term", "Coefficient", "Standard error", "p"], lines);
}

function termNames(columns: readonly number[], { terms }: Layout): string {
  const named = columns.filter((j) => j > 0).map((j) => terms[j - 1].name);
  return listOf(named.length > 0 ? named : [INTERCEPT.name]);
}

/** Why a model of what is missing has no fit. `columns` count its intercept. */
export function separationMessage(key: string, columns: readonly number[], layout: Layout): string {
  return `In \`${key}\`, ${termNames(columns, layout)} tells the classes apart without error, as when nothing, or everything, is observed in a group. Leave it out of \`${key}\`.`;
}

export function warnOfAliased(context: Context, key: string, { aliased }: Multinomial, layout: Layout): void {
  if (aliased.length > 0)
    context.warn(
      `\`${key}\` leaves out ${termNames(aliased, layout)}, which is constant or a combination of earlier terms.`,
    );
}

const LARGE_WEIGHT = 10;

export function warnOfWeight(context: Context, largest: number, cure: string): void {
  if (largest > LARGE_WEIGHT)
    context.warn(`One row has the weight ${formatNumber(largest)}, so the result leans on few rows. ${cure}`);
}
