import type { Section } from "../../document/blocks.js";
import { formatCount, formatLevel } from "../../document/numbers.js";
import { escapeInline, escapeLineStarts, pipeTable } from "../../render/prose/to-markdown.js";
import { type AnalysisChange, type Comparison, provenanceChanges } from "./compare.js";
import { changedConclusions } from "./conclusions.js";
import { curveFigure, summariseCurves } from "./curves.js";
import { beforeAndAfter, rowName } from "./rows.js";

/** The reports of two folders, or the one of two files. */
export interface Review {
  changed: Comparison[];
  /** By their titles. */
  added: string[];
  removed: string[];
}

export function differs({ changed, added, removed }: Review): boolean {
  return changed.length + added.length + removed.length > 0;
}

const text = (plain: string) => escapeLineStarts(escapeInline(plain.replace(/\s+/g, " ")));
const list = (sentences: string[]) => sentences.map((sentence) => `- ${text(sentence)}`).join("\n");

/** GitHub takes a comment of up to 65,536 characters. */
const MOST_CHARACTERS = 60_000;

/** Markdown for a pull request's comment: the conclusions that changed, then the data, then each estimate. */
export function reviewMarkdown(review: Review): string {
  const whole = parts(review).join("\n\n");
  if (whole.length <= MOST_CHARACTERS) return `${whole}\n`;
  const kept = whole.slice(0, whole.lastIndexOf("\n", MOST_CHARACTERS));
  return `${kept}\n\nThis is cut short, by ${formatCount(whole.slice(kept.length + 1).split("\n").length, "line")}. \`--format html\` shows all.\n`;
}

/** The same as a page, with the curves drawn. */
export async function reviewHtml(review: Review): Promise<string> {
  const { renderReport } = await import("../../render/index.js");
  const drawn = review.changed.flatMap(({ now, analyses }) =>
    analyses.flatMap(({ id, tables }): Section[] => {
      const blocks = tables
        .filter(({ isCurve, name }) => isCurve && !/residual|numbersAtRisk/i.test(name))
        .map((table) => curveFigure(id, table));
      return blocks.length > 0
        ? [{ kind: "analysis", id, title: review.changed.length > 1 ? `${now.title}: ${id}` : id, blocks }]
        : [];
    }),
  );
  // A dollar sign needs its span only on GitHub.
  const markdown = [...parts(review), ...(drawn.length > 0 ? ["## Curves"] : [])]
    .join("\n\n")
    .replaceAll("<span>\\$</span>", "\\$");
  const sections: Section[] = [{ kind: "prose", markdown }, ...drawn];
  return renderReport(
    { title: "Changes in results", sections, references: [], provenance: [] },
    { html: true, markdown: false },
  ).html as string;
}

function parts(review: Review): string[] {
  if (!differs(review)) return ["No differences in the results."];
  const { changed, added, removed } = review;
  const byReport = (content: (comparison: Comparison) => string[]) =>
    changed.flatMap((comparison) => {
      const own = content(comparison).filter(Boolean);
      return own.length > 0 ? [`### ${text(comparison.now.title)}`, ...own] : [];
    });
  const section = (heading: string, content: string[], otherwise: string) => [
    `## ${heading}`,
    ...(content.length > 0 ? content : [otherwise]),
  ];
  const reports = list([
    ...added.map((title) => `New report: ${title}`),
    ...removed.map((title) => `Report removed: ${title}`),
  ]);
  return [
    ...section(
      "Conclusions that changed",
      byReport(({ analyses }) => [list(analyses.flatMap(changedConclusions))]),
      "None.",
    ),
    ...section(
      "Data and settings",
      [...(reports ? [reports] : []), ...byReport(({ old, now }) => [list(provenanceChanges(old, now))])],
      "Unchanged.",
    ),
    ...section(
      "Estimates that moved",
      byReport(({ analyses }) => analyses.flatMap(describeAnalysis)),
      "None.",
    ),
  ];
}

function describeAnalysis({ id, old, now, tables, warnings }: AnalysisChange): string[] {
  const heading = `**${text(id)}** (${text((now ?? old)?.method ?? "")})`;
  if (!old || !now) return [`${heading} ${now ? "is new" : "was removed"}.`];
  if (old.method !== now.method) return [`${heading} was a ${text(old.method)} analysis.`];
  const rows = tables
    .filter(({ isCurve }) => !isCurve)
    .flatMap((table) =>
      table.rows.map((change) => [rowName(table, change), ...beforeAndAfter(change, table.keys)].map(text)),
    );
  const remarks = [
    ...(old.level === now.level ? [] : [`The level: ${formatLevel(old.level)} → ${formatLevel(now.level)}.`]),
    ...tables.filter(({ isCurve }) => isCurve).map(summariseCurves),
    ...warnings.gone.map((warning) => `No longer warns: ${warning}`),
  ];
  if (rows.length + remarks.length === 0) return [];
  return [
    heading,
    rows.length > 0 ? pipeTable(["result", "old", "new"], ["left", "left", "left"], rows) : "",
    list(remarks),
  ];
}
