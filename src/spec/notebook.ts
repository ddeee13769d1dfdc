import { type Fault, InputError, type Path, type Place } from "../faults/errors.js";
import { parseSource, type Source, type Within } from "./source.js";

/** A stretch of a notebook, from line `start` (counted from 0). An analysis stands between its fences. */
interface Piece {
  kind: "front" | "prose" | "analysis";
  start: number;
  lines: string[];
  unclosed?: boolean;
}

const FENCE = /^ {0,3}(`{3,}(?=[^`]*$)|~{3,})\s*(.*?)\s*$/;

function cut(text: string): Piece[] {
  const lines = text.split("\n");
  const pieces: Piece[] = [];
  let at = 0;
  /** Takes the lines after this one, up to the one that closes it. */
  const enclosed = (closes: (line: string) => boolean) => {
    const start = ++at;
    while (at < lines.length && !closes(lines[at])) at++;
    return { start, lines: lines.slice(start, at), unclosed: at++ >= lines.length };
  };
  if (lines[0].trimEnd() === "---")
    pieces.push({ kind: "front", ...enclosed((line) => /^(---|\.\.\.)\s*$/.test(line)) });
  let prose = at;
  while (at < lines.length) {
    const [, fence, info] = FENCE.exec(lines[at]) ?? [];
    if (!fence) {
      at++;
      continue;
    }
    const block = enclosed((line) => {
      const [, closing, rest] = FENCE.exec(line) ?? [];
      return rest === "" && closing.startsWith(fence);
    });
    if (!/^\{?riskset\}?(\s|$)/i.test(info)) continue;
    pieces.push(
      { kind: "prose", start: prose, lines: lines.slice(prose, block.start - 1) },
      { kind: "analysis", ...block },
    );
    prose = at;
  }
  pieces.push({ kind: "prose", start: prose, lines: lines.slice(prose) });
  return pieces.filter(({ kind, lines: own }) => kind !== "prose" || own.some((line) => line.trim() !== ""));
}

export function isNotebook(text: string): boolean {
  return cut(text).some(({ kind }) => kind === "analysis");
}

/** A Markdown file as a spec: front matter for the top-level keys, prose, and a fenced `riskset` block for each analysis. */
export function parseNotebook(text: string, file: string): Source {
  const lines = text.split("\n");
  const faults: Fault[] = [];
  const read = (piece: Piece): Source => {
    const opening: Place = { file, line: piece.start, column: 1, text: lines[piece.start - 1] };
    if (piece.kind === "prose") return proseSource(piece, file);
    try {
      if (piece.unclosed)
        throw new InputError(
          `This is never closed. End it with a line of ${/^\s*(\W+)/.exec(opening.text ?? "")?.[1]}`,
          opening,
        );
      // Empty lines before the piece give it the notebook's own line numbers.
      const source = parseSource("\n".repeat(piece.start) + piece.lines.join("\n"), file);
      const value = source.value ?? {};
      if (typeof value !== "object" || Array.isArray(value) || (piece.kind === "analysis" && source.value === null)) {
        throw new InputError(
          piece.kind === "front"
            ? "The front matter must hold keys, such as `title` and `data`."
            : "A block holds one analysis: its keys, without a dash before them.",
          opening,
        );
      }
      if (piece.kind === "front" && "sections" in value) {
        throw new InputError(
          "A notebook's sections are its prose and its blocks. Move each analysis to a block.",
          source.locate(["sections"], "key"),
        );
      }
      return { ...source, value };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.faults);
      return { value: {}, locate: () => opening };
    }
  };
  const pieces = cut(text);
  const front = pieces[0]?.kind === "front" ? read(pieces.shift() as Piece) : undefined;
  const sections = pieces.map(read);
  if (sections.length === 0)
    faults.push({ message: "The notebook has neither prose nor a `riskset` block.", place: { file } });
  if (faults.length > 0) throw new InputError(faults);
  return {
    value: { ...(front?.value as object), sections: sections.map(({ value }) => value) },
    locate(path, within) {
      const section = path[0] === "sections" ? sections[Number(path[1])] : undefined;
      return (
        section?.locate(path.slice(2), within) ??
        front?.locate(path, within) ?? { file, line: 1, column: 1, text: lines[0] }
      );
    },
  };
}

function proseSource({ start, lines }: Piece, file: string): Source {
  const text = lines.join("\n");
  return {
    value: { text },
    locate(_: Path, within?: Within) {
      const before = text.slice(0, typeof within === "number" ? within : 0).split("\n");
      return {
        file,
        line: start + before.length,
        column: before[before.length - 1].length + 1,
        text: lines[before.length - 1],
      };
    },
  };
}
