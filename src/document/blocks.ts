import type { Chart } from "./chart.js";

// A report as plain data. Every string is plain text, to be escaped by whoever renders it, except fields named `markdown`.

export interface Report {
  title: string;
  sections: Section[];
  /** One Markdown entry for each work cited, in order. */
  references: { markdown: string }[];
  /** The appendix on provenance. */
  provenance: Block[];
  appearance?: Appearance;
}

/** With authors, facts or a logo, the report opens with a title page. */
export interface Appearance {
  paper?: "a4" | "letter";
  authors: { name: string; affiliation?: string }[];
  /** The sponsor, the protocol and the like. */
  facts: { label: string; value: string }[];
  logo?: Logo;
  /** CSS that follows the report's own. */
  stylesheet?: string;
}

export interface Logo {
  type: "image/png" | "image/jpeg" | "image/svg+xml";
  bytes: Uint8Array;
}

/** The headings of prose number the report. An analysis is a section one level below the last of them. */
export type Section = Prose | { kind: "analysis"; id: string; title: string; blocks: Block[] };

export type Block = Prose | Paragraph | Warning | Table | Figure | Note | Code;

/** Markdown with TeX between dollar signs. Raw HTML in it is text. */
export interface Prose {
  kind: "prose";
  markdown: string;
}

export interface Paragraph {
  kind: "paragraph";
  text: string;
}

export interface Warning {
  kind: "warning";
  text: string;
}

export interface Table {
  kind: "table";
  caption: string;
  columns: TableColumn[];
  rows: TableRow[];
  footnotes?: string[];
}

export interface TableColumn {
  /** A line break starts a second line, as in "Placebo\nN = 315". */
  label: string;
  align: "left" | "right";
  /** A heading above the label, merged over neighbouring columns that have the same. */
  span?: string;
}

export interface TableRow {
  cells: string[];
  /** A `heading` has one cell, which spans the table and stays with the next row. An `item` is indented beneath one. */
  role?: "heading" | "item";
}

export interface Figure {
  kind: "figure";
  /** Unique within its analysis; the file is figures/<analysis id>-<name>.svg. */
  name: string;
  caption: string;
  /** What the figure shows, for a reader who cannot see it. */
  alt: string;
  chart: Chart;
}

/** The methodological note of one analysis. */
export interface Note {
  kind: "note";
  /** The method's name in words. */
  title: string;
  /** The choices made in this run, a sentence each. */
  choices: string[];
  /** What is true of every use of the method, or the id of the earlier analysis whose note says it. */
  general: { markdown: string } | { see: string };
}

export interface Code {
  kind: "code";
  language: string;
  text: string;
}
