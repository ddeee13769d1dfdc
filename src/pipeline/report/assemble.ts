import type { Block, Prose, Report, Section } from "../../document/blocks.js";
import { formatCount, formatFixed } from "../../document/numbers.js";
import { listOf } from "../../faults/suggest.js";
import { inSentence, plainTable } from "../../methods/shared/blocks.js";
import type { Reference, Template } from "../../spec/references.js";
import type { Spec } from "../../spec/spec.js";
import { type Analysis, analysesOf } from "../../spec/spec.js";
import { isMarkdown } from "../files.js";
import type { Plan } from "../plan.js";
import type { Prepared } from "../prepare.js";
import type { AnalysisResult, Results } from "../results.js";
import { Notes } from "./notes.js";
import { fillCrossReferences } from "./prose.js";

/** Sets the results among the prose, as a document that any renderer can draw. */
export function assembleReport(plan: Plan, results: Results, values: ReadonlyMap<Reference, string>): Report {
  const notes = new Notes();
  const blocks = new Map(
    analysesOf(plan.spec).map((analysis) => [
      analysis.id,
      blocksOf(analysis, plan, results.analyses[analysis.id], notes),
    ]),
  );
  const filled = new Map([...values, ...fillCrossReferences(plan, blocks)]);
  const proseOf = (text: Template): Prose => ({
    kind: "prose",
    markdown: text.map((part) => (typeof part === "string" ? part : filled.get(part))).join(""),
  });
  const sections = plan.spec.sections.map((section): Section => {
    if (section.kind === "prose") return proseOf(section.text);
    const { id, title, text } = section;
    return { kind: "analysis", id, title, blocks: [...(text ? [proseOf(text)] : []), ...(blocks.get(id) ?? [])] };
  });
  return {
    title: results.title,
    appearance: plan.appearance,
    sections,
    references: notes.references(),
    provenance: provenance(plan, results),
  };
}

function blocksOf(analysis: Analysis, plan: Plan, result: AnalysisResult, notes: Notes): Block[] {
  const { method, methodName, options } = analysis;
  const prepared = plan.prepared.find((one) => one.analysis === analysis) as Prepared;
  const empty = Object.fromEntries(Object.keys(method.tables).map((name) => [name, []]));
  const view = { tables: { ...empty, ...result.tables }, inputs: prepared.inputs, options } as never;
  const first = analysesOf(plan.spec).find((other) => other.methodName === methodName) ?? analysis;
  const general = first === analysis ? { markdown: notes.of(methodName) } : { see: first.id };
  return [
    { kind: "paragraph", text: whoWasAnalysed(prepared, result, plan.spec) },
    ...result.warnings.map((text): Block => ({ kind: "warning", text })),
    ...method.present(view),
    { kind: "note", title: method.title, choices: method.choices(view), general },
  ];
}

function whoWasAnalysed(
  { selection, analysed, missing }: Prepared,
  { tables }: AnalysisResult,
  { variables }: Spec,
): string {
  const { n, events, cases } = tables.fit[0] as { n: number; events?: number | null; cases?: number | null };
  const { table, rows, conditions, undecided } = selection;
  const count = (value: number) => formatFixed(value, 0);
  const who =
    n === analysed.length ? formatCount(n, "row") : `n = ${count(n)} from ${formatCount(analysed.length, "row")}`;
  const outcomes =
    events != null
      ? `, with ${formatCount(events, "event")}`
      : cases != null
        ? `, with ${formatCount(cases, "case")}`
        : "";
  const sentences = [`Analysed: ${who}${outcomes}.`];
  if (conditions.length > 0) {
    const lacking = undecided > 0 ? `, ${count(undecided)} of them for a missing value` : "";
    const left = `${count(table.rowCount - rows.length)} of the data's ${formatCount(table.rowCount, "row")}`;
    sentences.push(
      `Selecting on ${listOf(conditions.map((condition) => `“${condition}”`))} left out ${left}${lacking}.`,
    );
  }
  if (missing.length > 0) {
    const labelOf = (name: string) => {
      const label = variables.get(name)?.label ?? table.columns.get(name)?.label;
      return label === undefined ? name : inSentence(label);
    };
    const reasons = missing
      .toSorted((a, b) => b.rows - a.rows)
      .map(({ column, rows: lacking }) => `${labelOf(column)}${missing.length > 1 ? ` (${count(lacking)})` : ""}`);
    sentences.push(
      `Dropped: ${formatCount(rows.length - analysed.length, "row")} that lacked ${listOf(reasons, "or")}.`,
    );
  }
  return sentences.join(" ");
}

function provenance({ text, file: specFile }: Plan, { provenance: { version, seed, data } }: Results): Block[] {
  const footnotes = data.map(({ file, format, notes = [] }) => [`${file}: ${format}.`, ...notes].join(" "));
  const files = data.map(({ file, sha256, rows }) => [file, sha256, formatFixed(rows, 0)]);
  return [
    {
      kind: "paragraph",
      text: `This report was made by riskset ${version} with seed ${seed}, from the data and the spec below. The same version, spec and data give the same report.`,
    },
    ...(files.length > 0
      ? [plainTable("Data files", ["File", "SHA-256", "Rows"], files, { labels: 2, footnotes })]
      : []),
    { kind: "code", language: isMarkdown(specFile) ? "markdown" : "yaml", text: text.trimEnd() },
  ];
}
