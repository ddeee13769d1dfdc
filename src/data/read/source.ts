import { createReadStream, statSync } from "node:fs";
import { open, readFile } from "node:fs/promises";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../faults/errors.js";
import { LIMITS, megabytes } from "../limits.js";

/** Bytes that can be streamed any number of times, so that no reader has to hold them. A chunk is valid until the next. */
export interface Source {
  file: string;
  /** In bytes; for a packed file, as it claims. */
  size: number;
  chunks(): AsyncIterable<Buffer>;
}

const CHUNK = 2 ** 20;

export async function fileSource(file: string): Promise<Source> {
  const stats = statSync(file);
  if (stats.size > LIMITS.fileBytes) {
    const sizes = `The file has ${megabytes(stats.size)}, and the limit is ${megabytes(LIMITS.fileBytes)}`;
    throw new InputError(`${sizes}. Export only the columns that the analyses use.`, { file });
  }
  if (stats.isFIFO()) return bufferSource(file, [await readFile(file)]);
  if (!stats.isFile()) throw new InputError("This is a device, not a file of data.", { file });
  return {
    file,
    size: stats.size,
    async *chunks() {
      const handle = await open(file);
      try {
        const buffer = Buffer.allocUnsafe(Math.min(CHUNK, stats.size + 1));
        for (let read = await handle.read(buffer); read.bytesRead > 0; read = await handle.read(buffer)) {
          yield buffer.subarray(0, read.bytesRead);
        }
      } finally {
        await handle.close();
      }
    },
  };
}

export function bufferSource(file: string, buffers: readonly Buffer[]): Source {
  return { file, size: buffers.reduce((size, { length }) => size + length, 0), chunks: () => Readable.from(buffers) };
}

export function tooLargeUnpacked(file: string): InputError {
  const limit = `Unpacked, the file has over ${megabytes(LIMITS.unpackedBytes)}, which is the limit`;
  return new InputError(`${limit}. Export only the columns that the analyses use, as plain CSV.`, { file });
}

export async function gunzipped({ file, size }: Source): Promise<Source> {
  const handle = await open(file);
  const { buffer } = await handle.read(Buffer.alloc(4), 0, 4, Math.max(size - 4, 0)).finally(() => handle.close());
  return {
    file,
    // The last four bytes of a gzip file are its size, unless it is cut short or has several parts.
    size: Math.min(Math.max(buffer.readUInt32LE(), size), LIMITS.unpackedBytes),
    async *chunks() {
      let total = 0;
      try {
        for await (const chunk of pipeline(createReadStream(file), createGunzip({ chunkSize: CHUNK }), () => {})) {
          total += chunk.length;
          if (total > LIMITS.unpackedBytes) throw tooLargeUnpacked(file);
          yield chunk;
        }
      } catch (error) {
        if (error instanceof InputError) throw error;
        throw new InputError("The gzip file is cut short or damaged. Copy or pack it again.", { file });
      }
    },
  };
}

/** The first bytes: at least `length`, or all. */
export async function headOf(source: Source, length: number): Promise<Buffer> {
  const parts: Buffer[] = [];
  let total = 0;
  for await (const chunk of source.chunks()) {
    parts.push(Buffer.from(chunk.subarray(0, length - total)));
    total += chunk.length;
    if (total >= length) break;
  }
  return Buffer.concat(parts);
}
