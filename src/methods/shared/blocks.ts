import type { Table, TableRow } from "../../document/blocks.js";
import { formatFixed, formatNumber, formatP } from "../../document/numbers.js";

/** A table whose first `labels` columns are words, set left, and whose others are numbers, set right. */
export function plainTable(
  caption: string,
  headings: readonly string[],
  rows: readonly (string[] | TableRow)[],
  { labels = 1, footnotes }: { labels?: number; footnotes?: string[] } = {},
): Table {
  return {
    kind: "table",
    caption,
    columns: headings.map((label, j) => ({ label, align: j < labels ? "left" : "right" })),
    rows: rows.map((row) => (Array.isArray(row) ? { cells: row } : row)),
    footnotes,
  };
}

interface TestRow {
  statistic: number | null;
  df: number | null;
  p: number | null;
}

/** χ² tests, a row each, named by `label`. */
export function testsTable<Row extends TestRow>(
  caption: string,
  rows: readonly Row[],
  label: (row: Row) => string,
  heading = "Test",
): Table {
  const cells = rows.map((row) => [label(row), formatFixed(row.statistic, 2), formatNumber(row.df), formatP(row.p)]);
  return plainTable(caption, [heading, "χ²", "df", "p"], cells);
}

/** A label inside a sentence: "Melanoma death" loses its capital, "AIDS" keeps them. */
export function inSentence(label: string): string {
  return label.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase());
}

export function capitalized(label: string): string {
  return label.charAt(0).toUpperCase() + label.slice(1);
}
