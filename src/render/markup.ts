/** HTML or SVG that is already escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Drops what XML forbids or no font shows: control characters but tab and line feed, and broken code points. */
export function withoutControls(text: string): string {
  return text.replace(/\r\n?/g, "\n").replace(/(?![\t\n])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "");
}

export function escapeMarkup(text: string): string {
  return withoutControls(text).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** Rounds a coordinate to a tenth of a pixel. */
export function round(value: number): number {
  return Math.round(value * 10) / 10;
}

function serialise(content: Content): string {
  if (content === false || content === undefined) return "";
  if (content instanceof Markup) return content.source;
  if (typeof content === "string") return escapeMarkup(content);
  if (typeof content === "number") return String(round(content));
  return content.map(serialise).filter(Boolean).join("\n");
}

/** A template tag that escapes strings, rounds numbers to a tenth, and gives each item of a list its own line. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((source, part, k) => source + serialise(values[k - 1]) + part));
}

/** The attributes that have a value, each with a space before it. */
export function attributes(values: Record<string, string | number | false | undefined>): Markup {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== false);
  return new Markup(given.map(([name, value]) => ` ${name}="${serialise(value)}"`).join(""));
}
