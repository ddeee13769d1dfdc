import { createHash, type Hash, randomUUID } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize, serialize } from "node:v8";
import { packageUrl, version } from "../package.js";
import type { Job, JobOutcome } from "./job.js";

const UNUSED_MS = 30 * 86_400_000;
const ENTRY = /^[0-9a-f]{64}(\.[0-9a-f-]{36})?$/;
const CHECKSUM_BYTES = 32;

/**
 * Finished analyses, by a hash of all that they depend on. An entry is written under a name of its own and renamed, so
 * builds may share the folder; one that is damaged, or cannot be written, only costs computing it again.
 */
export class Cache {
  readonly #folder: string;
  #opened = false;

  constructor(folder = process.env.RISKSET_CACHE || join(".riskset", "cache")) {
    this.#folder = folder;
  }

  keyOf(job: Job): string {
    const hash = createHash("sha256").update(codeFingerprint());
    feed(hash, job);
    return hash.digest("hex");
  }

  get(key: string): JobOutcome | undefined {
    try {
      const path = join(this.#folder, key);
      const bytes = readFileSync(path);
      const content = bytes.subarray(CHECKSUM_BYTES);
      if (!checksum(key, content).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      utimesSync(path, new Date(), new Date());
      return deserialize(content);
    } catch {
      return undefined;
    }
  }

  set(key: string, outcome: JobOutcome): void {
    try {
      this.#open();
      const content = serialize(outcome);
      const draft = join(this.#folder, `${key}.${randomUUID()}`);
      writeFileSync(draft, Buffer.concat([checksum(key, content), content]), { mode: 0o600 });
      renameSync(draft, join(this.#folder, key));
    } catch {
      // The build goes on without it.
    }
  }

  /** Entries can hold values of single patients, so the folder keeps itself out of git, and old entries go. */
  #open(): void {
    if (this.#opened) return;
    this.#opened = true;
    mkdirSync(this.#folder, { recursive: true });
    const ignore = join(this.#folder, ".gitignore");
    if (!existsSync(ignore)) writeFileSync(ignore, "*\n");
    for (const name of readdirSync(this.#folder).filter((entry) => ENTRY.test(entry))) {
      const path = join(this.#folder, name);
      const used = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      if (Date.now() - used > UNUSED_MS) rmSync(path, { force: true });
    }
  }
}

function checksum(key: string, content: Buffer): Buffer {
  return createHash("sha256").update(key).update(content).digest();
}

let fingerprint: string | undefined;

/** The version, and the state of the compiled code, which changes without it in a clone. */
function codeFingerprint(): string {
  const stamps = (folder: string) => {
    const root = fileURLToPath(packageUrl(`dist/${folder}`));
    const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".js"));
    return files
      .sort()
      .map((file) => statSync(join(root, file)))
      .map(({ size, mtimeMs }) => `${size}:${mtimeMs}`);
  };
  fingerprint ??= [
    version(),
    process.version,
    ...["math", "engine", "methods", "document", "faults", "pipeline"].flatMap(stamps),
  ].join();
  return fingerprint;
}

/** Each value goes in with its kind and length, so that no two jobs feed the same bytes. */
function feed(hash: Hash, value: unknown): void {
  if (ArrayBuffer.isView(value)) {
    hash
      .update(`${value.constructor.name}:${value.byteLength}:`)
      .update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  } else if (typeof value === "object" && value !== null) {
    const entries = value instanceof Map || value instanceof Set ? [...value.entries()] : Object.entries(value);
    hash.update(`${Array.isArray(value) ? "list" : "object"}:${entries.length}:`);
    for (const [key, item] of entries) {
      feed(hash, key);
      feed(hash, item);
    }
  } else hash.update(`${typeof value}:${String(value).length}:${String(value)}`);
}
