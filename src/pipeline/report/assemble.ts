import type { Block, Report, Section } from "../../document/blocks.js";
import { formatCount, formatFixed } from "../../document/numbers.js";
import { listOf } from "../../faults/suggest.js";
import { plainTable } from "../../methods/shared/blocks.js";
import type { Template } from "../../spec/references.js";
import { analysesOf } from "../../spec/spec.js";
import type { Plan } from "../plan.js";
import type { Prepared } from "../prepare.js";
import type { AnalysisResult, Results } from "../results.js";
import { Notes } from "./notes.js";

/** Sets the results among the prose, as a document that any renderer can draw. */
export function assembleReport(plan: Plan, results: Results, prose: ReadonlyMap<Template, string>): Report {
  const notes = new Notes();
  const proseOf = (text: Template) => ({ kind: "prose" as const, markdown: prose.get(text) ?? "" });
  const sections = plan.spec.sections.map((section): Section => {
    if (section.kind === "prose") return proseOf(section.text);
    const { id, title, text, method, methodName, options } = section;
    const prepared = plan.prepared.find(({ analysis }) => analysis === section) as Prepared;
    const result = results.analyses[id];
    const empty = Object.fromEntries(Object.keys(method.tables).map((name) => [name, []]));
    const view = { tables: { ...empty, ...result.tables }, inputs: prepared.inputs, options } as never;
    const first = analysesOf(plan.spec).find((analysis) => analysis.methodName === methodName) ?? section;
    const blocks: Block[] = [
      ...(text ? [proseOf(text)] : []),
      { kind: "paragraph", text: whoWasAnalysed(prepared, result) },
      ...result.warnings.map((warning): Block => ({ kind: "warning", text: warning })),
      ...method.present(view),
      {
        kind: "note",
        title: method.title,
        choices: method.choices(view),
        general: first === section ? { markdown: notes.of(methodName) } : { see: first.id },
      },
    ];
    return { kind: "analysis", id, title, blocks };
  });
  return { title: results.title, sections, references: notes.references(), provenance: provenance(plan, results) };
}

function whoWasAnalysed({ selection, analysed, missing }: Prepared, { tables }: AnalysisResult): string {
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
    const reasons = missing.map(({ column, rows: lacking }) => `${column} (${count(lacking)})`);
    sentences.push(
      `Dropped: ${formatCount(rows.length - analysed.length, "row")} that lacked ${listOf(reasons, "or")}.`,
    );
  }
  return sentences.join(" ");
}

function provenance({ text }: Plan, { provenance: { version, seed, data } }: Results): Block[] {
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
    { kind: "code", language: "yaml", text: text.trimEnd() },
  ];
}
