import { readFileSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../../faults/errors.js";
import type { Results, Row } from "../results.js";

/** A reference case is a spec with this ending's file beside it. */
export const EXPECTED = ".expected.json";

const checkSchema = z.object({
  source: z.string(),
  analysis: z.string(),
  table: z.string(),
  key: z.array(z.string()),
  rtol: z.number().nonnegative().default(0),
  atol: z.number().nonnegative().default(0),
  rows: z.array(z.record(z.string(), z.union([z.string(), z.number(), z.null()]))).min(1),
});

export type Check = z.output<typeof checkSchema>;

export function readChecks(file: string): Check[] {
  try {
    return z.object({ checks: z.array(checkSchema).min(1) }).parse(JSON.parse(readFileSync(file, "utf8"))).checks;
  } catch {
    throw new InputError("This is not a list of `checks`, each with its source, analysis, table, key and rows.", {
      file,
    });
  }
}

/** One expected value beside ours. */
export interface Deviation {
  place: string;
  expected: Row[string];
  /** `undefined` if no one row has the keys. */
  actual?: Row[string];
  difference: number;
  tolerance: number;
  /** The difference as a share of the tolerance: over 1 is a failure. */
  share: number;
}

export function deviationsOf(
  { analyses }: Pick<Results, "analyses">,
  { analysis, table, key, rtol, atol, rows }: Check,
): Deviation[] {
  const ours = analyses[analysis]?.tables[table] ?? [];
  return rows.flatMap((row) => {
    const found = ours.filter((candidate) => key.every((column) => isSameKey(candidate[column], row[column])));
    return Object.entries(row)
      .filter(([column]) => !key.includes(column))
      .map(([column, expected]) => {
        const actual = found.length === 1 ? found[0][column] : undefined;
        const isNumeric = typeof actual === "number" && typeof expected === "number";
        const isEqual = actual !== undefined && String(actual) === String(expected);
        const difference = isNumeric ? Math.abs(actual - expected) : isEqual ? 0 : Infinity;
        const tolerance = isNumeric ? atol + rtol * Math.abs(expected) : 0;
        const place = `${analysis}.${table}${key.length > 0 ? `[${key.map((name) => row[name]).join(", ")}]` : ""}.${column}`;
        return { place, expected, actual, difference, tolerance, share: difference === 0 ? 0 : difference / tolerance };
      });
  });
}

function isSameKey(actual: Row[string], expected: Row[string]): boolean {
  if (typeof actual !== "number" || typeof expected !== "number") return String(actual) === String(expected);
  return Math.abs(actual - expected) <= 1e-9 * Math.abs(expected);
}

export const EVIDENCE = ["Independent software", "Printed in a paper", "Our own reference"] as const;
export type Evidence = (typeof EVIDENCE)[number];

/**
 * A source counts as independent only if it opens with the other program ("R survival …", "SAS …") or with a paper, and
 * claims no code of ours. Whatever is unclear counts as our own.
 */
export function evidenceOf(source: string): Evidence {
  const [opening] = source.split(";");
  if (/\b(own|our|literal)\b/i.test(opening)) return EVIDENCE[2];
  if (/^(R|SAS|JAGS) (?!\d)|^R \d[\d.]*, |^(the )?R package|^values in the test suite/.test(opening))
    return EVIDENCE[0];
  return /^[\p{Lu}][\p{L} ,.'-]+\(\d{4}\)/u.test(opening) && /print|table|section/i.test(opening)
    ? EVIDENCE[1]
    : EVIDENCE[2];
}
