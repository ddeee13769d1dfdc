import { Parser } from "saxen";
import yauzl from "yauzl";
import { InputError } from "../../../faults/errors.js";
import { LIMITS, megabytes } from "../../limits.js";
import type { OnProgress } from "../settings.js";
import { tooLargeUnpacked } from "../source.js";

/** Elements and attributes are named without their namespace prefixes. */
export interface XmlHandlers {
  open?(name: string, attribute: (name: string) => string | undefined): void;
  close?(name: string): void;
  text?(text: string): void;
}

const MOST_PARTS = 10_000;

const local = (name: string) => name.slice(name.indexOf(":") + 1);

/** The zip archive of a workbook, whose XML parts are read as streams. */
export class Archive {
  readonly file: string;
  readonly #zip: yauzl.ZipFile;
  readonly #parts: Map<string, yauzl.Entry>;

  private constructor(file: string, zip: yauzl.ZipFile, parts: Map<string, yauzl.Entry>) {
    this.file = file;
    this.#zip = zip;
    this.#parts = parts;
  }

  static async open(file: string): Promise<Archive> {
    const zip = await yauzl.openPromise(file, { autoClose: false }).catch(() => Promise.reject(damaged(file)));
    try {
      const parts = new Map<string, yauzl.Entry>();
      // The library stops any part that unpacks to more than it claims.
      let unpacked = 0;
      for await (const entry of zip.eachEntry()) {
        parts.set(entry.fileName.toLowerCase(), entry);
        unpacked += entry.uncompressedSize;
        if (unpacked > LIMITS.unpackedBytes || parts.size > MOST_PARTS) throw tooLargeUnpacked(file);
      }
      return new Archive(file, zip, parts);
    } catch (error) {
      zip.close();
      throw error instanceof InputError ? error : damaged(file);
    }
  }

  has(path: string): boolean {
    return this.#parts.has(path.toLowerCase());
  }

  async read(path: string, { open, close, text }: XmlHandlers, progress?: OnProgress): Promise<void> {
    const entry = this.#parts.get(path.toLowerCase());
    if (!entry) throw damaged(this.file);
    let sinceTag = 0;
    const parser = new Parser()
      .on("openTag", (name, attributes, decode) => {
        sinceTag = 0;
        open?.(local(name), (wanted) => {
          const all = attributes();
          const value = all[wanted] ?? Object.entries(all).find(([key]) => local(key) === wanted)?.[1];
          return value && decode(value);
        });
      })
      .on("closeTag", (name) => close?.(local(name)))
      .on("text", (value, decode) => text?.(decode(value)))
      .on("cdata", (value) => text?.(value))
      .on("error", () => {
        throw damaged(this.file);
      });
    const decoder = new TextDecoder();
    let done = 0;
    for await (const chunk of this.#chunks(entry)) {
      sinceTag += chunk.length;
      if (sinceTag > 2 * LIMITS.cellBytes) {
        throw new InputError(`A cell is over ${megabytes(LIMITS.cellBytes)} long, which is the limit.`, {
          file: this.file,
        });
      }
      parser.write(decoder.decode(chunk, { stream: true }));
      done += chunk.length;
      progress?.(done / entry.uncompressedSize);
    }
    parser.end();
  }

  close(): void {
    this.#zip.close();
  }

  async *#chunks(entry: yauzl.Entry): AsyncGenerator<Buffer> {
    try {
      yield* await this.#zip.openReadStreamPromise(entry);
    } catch {
      throw damaged(this.file);
    }
  }
}

export function damaged(file: string): InputError {
  return new InputError("The workbook is cut short or damaged. Copy it again, or open it in Excel and save it.", {
    file,
  });
}
