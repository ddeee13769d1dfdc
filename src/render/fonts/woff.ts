import { inflateSync } from "node:zlib";

/** The advance width, in ems, of each character of a WOFF 1 font (OpenType tables head, hhea, hmtx and cmap). */
export function advanceWidths(font: Buffer): Map<number, number> {
  const unitsPerEm = table(font, "head").readUInt16BE(18);
  const lastMetric = table(font, "hhea").readUInt16BE(34) - 1;
  const metrics = table(font, "hmtx");
  const widths = new Map<number, number>();
  for (const [code, glyph] of glyphs(table(font, "cmap"))) {
    widths.set(code, metrics.readUInt16BE(4 * Math.min(glyph, lastMetric)) / unitsPerEm);
  }
  return widths;
}

function table(font: Buffer, tag: string): Buffer {
  for (let k = 0; k < font.readUInt16BE(12); k++) {
    const entry = 44 + 20 * k;
    if (font.toString("latin1", entry, entry + 4) !== tag) continue;
    const start = font.readUInt32BE(entry + 4);
    const stored = font.subarray(start, start + font.readUInt32BE(entry + 8));
    return stored.length < font.readUInt32BE(entry + 12) ? inflateSync(stored) : stored;
  }
  throw new Error(`A font lacks its ${tag} table: install riskset again.`);
}

/** The pairs of code point and glyph in the subtable of format 4, which covers the Basic Multilingual Plane. */
function* glyphs(cmap: Buffer): Generator<[number, number]> {
  const offsets = Array.from({ length: cmap.readUInt16BE(2) }, (_, k) => cmap.readUInt32BE(8 + 8 * k));
  const subtable = cmap.subarray(offsets.find((offset) => cmap.readUInt16BE(offset) === 4));
  const arrayBytes = subtable.readUInt16BE(6);
  for (let segment = 0; segment < arrayBytes; segment += 2) {
    const last = subtable.readUInt16BE(14 + segment);
    const first = subtable.readUInt16BE(16 + arrayBytes + segment);
    const delta = subtable.readUInt16BE(16 + 2 * arrayBytes + segment);
    const rangeAt = 16 + 3 * arrayBytes + segment;
    const range = subtable.readUInt16BE(rangeAt);
    for (let code = first; code <= last && code < 0xffff; code++) {
      const index = range === 0 ? code : subtable.readUInt16BE(rangeAt + range + 2 * (code - first));
      const glyph = (index + delta) & 0xffff;
      if (index !== 0 && glyph !== 0) yield [code, glyph];
    }
  }
}
