import type { Groups } from "../../data/inputs/columns.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { Rows } from "../../data/rows.js";
import { hasDependentRows } from "../../engine/survival/stretches.js";
import { listOf } from "../../faults/suggest.js";
import type { Context } from "../define.js";
import { inSentence } from "./blocks.js";

const MOST_GROUPS = 100;

/** A `by` with very many values is a measurement or an id, named by mistake. */
export function checkGroupCount({ count }: Groups, rows: Rows): void {
  if (count <= MOST_GROUPS) return;
  rows.fault("by", `\`by\` makes ${count} groups, and the limit is ${MOST_GROUPS}. Merge its values with \`derive\`.`);
}

/** The columns that make the groups, for a sentence: `sex and centre`. */
export function groupingWords({ by }: Groups): string {
  return listOf(by.map(({ label }) => inSentence(label)));
}

/** ` by sex and centre` for a caption, or nothing. */
export function byWords(groups: Groups): string {
  return groups.by.length > 0 ? ` by ${groupingWords(groups)}` : "";
}

/** The heading of a column of group labels. */
export function groupHeading({ by }: Groups): string {
  return by.map(({ label }) => label).join(", ") || "Group";
}

/** For a warning: `group A`, or without `by`, `the sample`. */
export function groupWords({ by, labels }: Groups, g: number): string {
  return by.length > 0 ? `the group ${labels[g]}` : "the sample";
}

/** For errors and tests that take the rows as independent. */
export function warnOfDependence(
  context: Pick<Context, "warn">,
  outcome: Outcome,
  cure = "Keep one stretch of follow-up for each subject with `where`.",
): void {
  if (!outcome.subjects || !hasDependentRows(outcome, outcome.subjects)) return;
  context.warn(
    `Some subjects are at risk in two rows at once, or again after an event. Standard errors and tests take those rows as independent, and may overstate the evidence. ${cure}`,
  );
}
