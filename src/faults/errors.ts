/** The way to a value in a spec, such as ["sections", 2, "covariates", 0]. */
export type Path = readonly (string | number)[];

export interface Place {
  file: string;
  /** From 1. */
  line?: number;
  column?: number;
  /** The offending line. */
  text?: string;
}

/** One thing wrong with what the user gave. Its message says what, and how to mend it. */
export interface Fault {
  message: string;
  place?: Place;
}

/** The spec, the data or the call is wrong. It holds every fault that was found. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly faults: readonly Fault[];

  constructor(faults: readonly Fault[] | string, place?: Place) {
    const all = typeof faults === "string" ? [{ message: faults, place }] : faults;
    super(all.map(describeFault).join("\n\n"));
    this.faults = all;
  }
}

/** The input is well formed, but an analysis cannot be done on it. */
export class AnalysisError extends Error {
  override readonly name = "AnalysisError";
}

const EXCERPT = 160;

function describeFault({ message, place }: Fault): string {
  if (!place) return printable(message);
  const { file, line, column, text } = place;
  const heading = printable(`${[file, line, column].filter((part) => part !== undefined).join(":")}: ${message}`);
  if (text === undefined) return heading;
  const start = Math.max(0, (column ?? 0) - EXCERPT * 0.75);
  const excerpt = `  ${line} | ${printable(text.slice(start, start + EXCERPT))}`;
  if (column === undefined) return `${heading}\n${excerpt}`;
  return `${heading}\n${excerpt}\n  ${" ".repeat(String(line).length)} | ${" ".repeat(column - 1 - start)}^`;
}

/** Control characters in a user's text must not reach a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, " ");
}
