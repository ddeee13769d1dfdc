import { findGlyph, fontStack } from "../fonts/faces.js";
import { attributes, type Markup, markup, withoutControls } from "../markup.js";
import { FONT_SIZE } from "./style.js";

export interface TextStyle {
  size?: number;
  bold?: boolean;
  anchor?: "middle" | "end";
  fill?: string;
}

const REGULAR = fontStack("Arimo", 400);
const BOLD = fontStack("Arimo", 700);

/** The width in pixels, by the advance widths of Arimo, which are Arial's. A character that it lacks counts one em. */
export function textWidth(text: string, { size = FONT_SIZE, bold }: TextStyle = {}): number {
  let ems = 0;
  for (const character of text) ems += findGlyph(bold ? BOLD : REGULAR, character.codePointAt(0) ?? 0)?.width ?? 1;
  return ems * size;
}

export function widest(texts: readonly string[], style?: TextStyle): number {
  return texts.reduce((width, text) => Math.max(width, textWidth(text, style)), 0);
}

export function lineHeight({ size = FONT_SIZE }: TextStyle = {}): number {
  return Math.round(size * 1.2);
}

/** Breaks text into lines no wider than `width`: at line breaks and spaces, and within a word that is too long. */
export function wrap(text: string, width: number, style?: TextStyle): string[] {
  const fits = (line: string) => textWidth(line, style) <= width + 0.01;
  const lines: string[] = [];
  for (const paragraph of withoutControls(text).split("\n")) {
    let line = "";
    // A short aside such as "(95% CI)" moves to the next line as a whole.
    const phrases = paragraph.match(/\([^()]{1,24}\)[^ \t]*|[^ \t]+/g) ?? [];
    for (const word of phrases.flatMap((phrase) => (fits(phrase) ? phrase : phrase.split(/[ \t]+/)))) {
      if (line && fits(`${line} ${word}`)) {
        line += ` ${word}`;
        continue;
      }
      if (line) lines.push(line);
      line = "";
      for (const character of word) {
        if (line && !fits(line + character)) {
          const cut = line.search(/(?<=[-_/:])[^-_/:]*$/);
          lines.push(cut > 0 ? line.slice(0, cut) : line);
          line = cut > 0 ? line.slice(cut) : "";
        }
        line += character;
      }
    }
    if (line) lines.push(line);
  }
  return lines;
}

/** Lines of text, an element each, in a block whose top is at `top`. */
export function textBlock(lines: readonly string[], x: number, top: number, style: TextStyle = {}): Markup[] {
  const { size = FONT_SIZE, bold, anchor, fill } = style;
  const shared = attributes({
    "font-size": size !== FONT_SIZE && size,
    "font-weight": bold && 700,
    "text-anchor": anchor,
    fill,
  });
  // The baseline is placed by hand, as not every SVG viewer knows dominant-baseline.
  const baseline = (k: number) => top + (k + 0.5) * lineHeight(style) + 0.35 * size;
  return lines.flatMap((line, k) => (line ? markup`<text x="${x}" y="${baseline(k)}"${shared}>${line}</text>` : []));
}

/** A block of text whose middle is at height `middle`. */
export function centredBlock(lines: readonly string[], x: number, middle: number, style?: TextStyle): Markup[] {
  return textBlock(lines, x, middle - (lines.length * lineHeight(style)) / 2, style);
}
