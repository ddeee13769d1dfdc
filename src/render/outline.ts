import type { Token } from "markdown-it";
import type {
  Appearance,
  Block,
  Code,
  Figure,
  Paragraph,
  Report,
  Table,
  TableColumn,
  Warning,
} from "../document/blocks.js";
import { parseProse, plainText } from "./prose/parse.js";

/** A report as one list of numbered items with its prose parsed, from which each format is written. */
export interface Outline {
  title: string;
  appearance?: Appearance;
  /** The headings that the contents list. */
  contents: Heading[];
  items: Item[];
}

export type Item =
  Heading | ParsedProse | Paragraph | Warning | NumberedTable | NumberedFigure | ParsedNote | Code | References;

export interface Heading {
  kind: "heading";
  /** 1 is the top level. */
  depth: number;
  /** Such as "2.1". The references and the appendix have none. */
  number: string;
  /** Plain text, or the inline tokens of a heading in prose. */
  title: string | Token[];
  anchor: string;
}

export interface ParsedProse {
  kind: "prose";
  tokens: Token[];
}

export interface NumberedTable extends Table {
  number: string;
}

export interface NumberedFigure extends Figure {
  number: string;
  file: string;
}

export interface ParsedNote {
  kind: "note";
  title: string;
  choices: string[];
  general: Token[];
  /** The section whose note has the general part instead. */
  see?: Heading;
}

export interface References {
  kind: "references";
  entries: Token[][];
}

const CONTENTS_DEPTH = 3;

export function hasTitlePage(appearance?: Appearance): appearance is Appearance {
  return (
    appearance !== undefined &&
    (appearance.authors.length + appearance.facts.length > 0 || appearance.logo !== undefined)
  );
}

/** A table of up to this many rows is kept on one page. */
export const SHORT_TABLE = 24;

/** The headings above a table's labels, each over `count` neighbouring columns; none if no column has one. */
export function spansOf(columns: readonly TableColumn[]): { text?: string; count: number }[] {
  const spans: ReturnType<typeof spansOf> = [];
  for (const { span } of columns) {
    const last = spans.at(-1);
    if (last && last.text === span) last.count++;
    else spans.push({ text: span, count: 1 });
  }
  return spans.some(({ text }) => text) ? spans : [];
}

export function headingText({ title }: Pick<Heading, "title">): string {
  return typeof title === "string" ? title : plainText(title);
}

/** Numbers the headings, tables and figures of a report, and adds its references and appendix. */
export function outlineReport(report: Report): Outline {
  const outliner = new Outliner();
  let depth = 0;
  const proseLevels: number[] = [];
  for (const section of report.sections) {
    if (section.kind === "prose") {
      outliner.addProse(section.markdown, 0, proseLevels);
      depth = proseLevels.length;
    } else {
      outliner.addAnalysis(section.id, section.title, section.blocks, depth + 1);
    }
  }
  if (report.references.length > 0) {
    outliner.addUnnumbered("References", "references");
    outliner.items.push({ kind: "references", entries: report.references.map(({ markdown }) => parseProse(markdown)) });
  }
  if (report.provenance.length > 0) outliner.addAppendix(report.provenance);
  const headings = outliner.items.filter((item) => item.kind === "heading");
  return {
    title: report.title,
    appearance: report.appearance,
    contents: headings.filter(({ depth }) => depth <= CONTENTS_DEPTH),
    items: outliner.items,
  };
}

class Outliner {
  readonly items: Item[] = [];
  private readonly analyses = new Map<string, Heading>();
  private readonly names = new Set<string>();
  /** The number of the current section, a part for each level. */
  private section: number[] = [];
  private counts = { table: 0, figure: 0 };
  /** The letter of the appendix, once it has begun. */
  private appendix = "";

  /**
   * Splits prose at its headings. `levels` holds the Markdown levels of the headings that are open, so that the
   * shallowest lies just below `base` and a skipped level leaves no zero in a number.
   */
  addProse(markdown: string, base: number, levels: number[]): void {
    const tokens = parseProse(markdown);
    let start = 0;
    const flush = (end: number) => end > start && this.items.push({ kind: "prose", tokens: tokens.slice(start, end) });
    for (const [k, token] of tokens.entries()) {
      if (token.type !== "heading_open" || token.level > 0) continue;
      flush(k);
      const level = Number(token.tag.slice(1));
      while ((levels.at(-1) ?? 0) >= level) levels.pop();
      levels.push(level);
      const title = tokens[k + 1].children ?? [];
      this.addHeading(title, base + levels.length, `section-${plainText(title).toLowerCase()}`);
      start = k + 3;
    }
    flush(tokens.length);
  }

  addAnalysis(id: string, title: string, blocks: Block[], depth: number): void {
    this.analyses.set(id, this.addHeading(title, depth, `analysis-${id}`));
    this.addBlocks(blocks, id, depth);
  }

  addUnnumbered(title: string, anchor: string): void {
    this.items.push({ kind: "heading", depth: 1, number: "", title, anchor });
  }

  addAppendix(blocks: Block[]): void {
    this.addUnnumbered("Appendix: provenance", "provenance");
    this.appendix = "A";
    this.section = [0];
    this.counts = { table: 0, figure: 0 };
    this.addBlocks(blocks, "provenance", 1);
  }

  private addHeading(title: Heading["title"], depth: number, name: string): Heading {
    this.section = [...this.section.slice(0, depth - 1), (this.section[depth - 1] ?? 0) + 1];
    const number = [this.appendix || this.section[0], ...this.section.slice(1)].join(".");
    const heading: Heading = { kind: "heading", depth, number, title, anchor: this.unique(name, "") };
    this.items.push(heading);
    return heading;
  }

  private addBlocks(blocks: Block[], id: string, depth: number): void {
    const levels: number[] = [];
    const next = (kind: "table" | "figure") => `${this.appendix}${++this.counts[kind]}`;
    for (const block of blocks) {
      if (block.kind === "prose") {
        this.addProse(block.markdown, depth, levels);
      } else if (block.kind === "table") {
        this.items.push({ ...block, number: next("table") });
      } else if (block.kind === "figure") {
        this.items.push({ ...block, number: next("figure"), file: this.unique(`${id}-${block.name}`, ".svg") });
      } else if (block.kind === "note") {
        const { general } = block;
        const see = "see" in general ? this.analyses.get(general.see) : undefined;
        this.items.push({ ...block, general: "markdown" in general ? parseProse(general.markdown) : [], see });
      } else {
        this.items.push(block);
      }
    }
  }

  /** A name that is safe in a link and as a file, and differs from all before it even where case is ignored. */
  private unique(wanted: string, ending: string): string {
    const stem = wanted.replace(/[^\w-]+/g, "-").slice(0, 100);
    let name = stem + ending;
    for (let copy = 2; this.names.has(name.toLowerCase()); copy++) name = `${stem}-${copy}${ending}`;
    this.names.add(name.toLowerCase());
    return name;
  }
}
