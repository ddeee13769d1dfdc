import { isAscii } from "node:buffer";
import { InputError } from "../../../faults/errors.js";
import { quote } from "../../../faults/suggest.js";
import { headOf, type Source } from "../source.js";

const UTF8 = "UTF-8";
export const WESTERN = "Windows-1252";

const MARKS: [string, string][] = [
  ["\xef\xbb\xbf", UTF8],
  ["\xff\xfe\0\0", "UTF-32LE"],
  ["\0\0\xfe\xff", "UTF-32BE"],
  ["\xff\xfe", "UTF-16LE"],
  ["\xfe\xff", "UTF-16BE"],
];

/**
 * The same text as UTF-8, and the encoding that it had: by its mark, as `given`, or else as its bytes show.
 * `cure` replaces the advice to name an encoding, for a file that has nowhere to name one.
 */
export async function decoded(
  source: Source,
  given?: string,
  cure?: string,
): Promise<{ text: Source; encoding: string }> {
  const head = (await headOf(source, 4096)).toString("latin1");
  const marked = MARKS.find(([mark]) => head.startsWith(mark))?.[1];
  const named = marked ?? given?.replace(/^utf-?8(-sig|-bom)?$/i, UTF8) ?? wideEncoding(head);
  const encoding = named && named !== UTF8 ? named : await checkedEncoding(source, named === UTF8, cure);
  if (encoding === UTF8) return { text: source, encoding };
  const decoder = await decoderOf(encoding, source.file);
  async function* chunks() {
    const decode = decoder();
    for await (const chunk of source.chunks()) yield Buffer.from(decode.write(Buffer.from(chunk)));
    yield Buffer.from(decode.end() ?? "");
  }
  return { text: { ...source, chunks }, encoding };
}

export async function decoderOf(encoding: string, file: string) {
  const { default: iconv } = await import("iconv-lite");
  if (!iconv.encodingExists(encoding)) {
    throw new InputError(
      `There is no encoding ${quote(encoding)}. Try utf-8, windows-1252, windows-1250, shift_jis or gbk.`,
      { file },
    );
  }
  return () => iconv.getDecoder(encoding);
}

/** UTF-16 without a mark shows in the zero bytes of its ASCII characters. */
function wideEncoding(head: string): string | undefined {
  const zeros = [0, 1].map((parity) => [...head].filter((byte, i) => byte === "\0" && i % 2 === parity).length);
  if (zeros[1] > head.length / 8 && zeros[0] < zeros[1] / 4) return "UTF-16LE";
  return zeros[0] > head.length / 8 && zeros[1] < zeros[0] / 4 ? "UTF-16BE" : undefined;
}

/** UTF-8 if all of it is. Else Windows-1252, if what is not ASCII looks like the odd accent of a Western language. */
async function checkedEncoding(source: Source, mustBeUtf8: boolean, cure?: string): Promise<string> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const seen = { valid: 0, invalid: 0, inRuns: 0, notWestern: 0, first: 0 };
  let offset = 0;
  let open = false;
  for await (const chunk of source.chunks()) {
    if (open || !isAscii(chunk)) {
      // A replacement character that the file spells out is valid UTF-8, so it must not be counted.
      const bytes = chunk.toString("latin1").replaceAll("\xef\xbf\xbd", "\xe2\x80\xa2");
      const text = decoder.decode(Buffer.from(bytes, "latin1"), { stream: true });
      const invalid = lengthOf(text, /\ufffd+/g);
      if (invalid > 0 && seen.invalid === 0)
        seen.first = offset + Buffer.byteLength(text.slice(0, text.indexOf("\ufffd")));
      seen.invalid += invalid;
      seen.valid += lengthOf(text, /[\x80-\ufffc]+/g);
      if (invalid > 0) {
        seen.inRuns += lengthOf(bytes, /[\x80-\xff]{3,}/g);
        seen.notWestern += lengthOf(
          bytes,
          /[\x81\x8d\x8f\x90\x9d]|(?<=[a-z])[\x80\x82-\x89\xa1-\xa5\xb3\xb9](?=[a-z])/g,
        );
      }
      open = chunk[chunk.length - 1] >= 0x80;
    }
    offset += chunk.length;
  }
  if (decoder.decode() !== "" && seen.invalid++ === 0) seen.first = offset;
  if (seen.invalid === 0) return UTF8;
  const isWestern = seen.inRuns <= seen.invalid / 2 && seen.notWestern === 0;
  if (!mustBeUtf8 && isWestern && seen.valid <= seen.invalid / 4) return WESTERN;
  const advice =
    mustBeUtf8 || (seen.valid > 0 && isWestern)
      ? "Other parts are, or are said to be: save the whole file as UTF-8, or name its `encoding` under `data`."
      : "Name its `encoding` under `data`, such as windows-1250, windows-1251, macintosh, cp850, shift_jis or gbk.";
  throw new InputError(`This line is not UTF-8. ${cure ?? advice}`, {
    file: source.file,
    line: await lineAt(source, seen.first),
  });
}

function lengthOf(text: string, pattern: RegExp): number {
  return text.length - text.replace(pattern, "").length;
}

async function lineAt(source: Source, offset: number): Promise<number> {
  let line = 1;
  let left = offset;
  for await (const chunk of source.chunks()) {
    line += countLines(chunk.subarray(0, left));
    left -= chunk.length;
    if (left <= 0) break;
  }
  return line;
}

/** The line ends among the bytes: LF, CRLF or CR. */
export function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) count++;
  for (let at = bytes.indexOf(0x0d); at >= 0; at = bytes.indexOf(0x0d, at + 1)) if (bytes[at + 1] !== 0x0a) count++;
  return count;
}
