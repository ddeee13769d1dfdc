import { createReadStream, createWriteStream, existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { brotliDecompressSync, createBrotliDecompress } from "node:zlib";

// @sparticuz/chromium is used for its archives alone. Its own code unpacks straight to a fixed path, where a second
// process would find half a file, and unpacks the shared libraries only on AWS Lambda.

const ARCHIVES = ["al2023.tar.br", "fonts.tar.br", "swiftshader.tar.br"];
const PARTIAL = "unpacking-";
const HOUR = 3_600_000;

// The system's fonts serve only for scripts that a report's own fonts lack.
const FONT_CONFIG = `<?xml version="1.0"?>
<fontconfig>
  <dir prefix="relative">fonts</dir>
  <dir>/usr/share/fonts</dir>
  <dir>/usr/local/share/fonts</dir>
  <dir prefix="xdg">fonts</dir>
  <cachedir prefix="xdg">riskset/fontconfig</cachedir>
</fontconfig>
`;

/** The folder of the bundled Chromium, unpacked on first use, or nothing if there is none for this machine. */
export async function bundledChromium(): Promise<string | undefined> {
  const root = packageRoot();
  if (!root || process.platform !== "linux" || process.arch !== "x64") return undefined;
  const { version } = JSON.parse(await readFile(join(root, "package.json"), "utf8"));
  const cache = await cacheFolder();
  const target = join(cache, `chromium-${version}`);
  if (existsSync(join(target, "chromium"))) return target;

  await removeAbandoned(cache);
  // The folder appears whole, by a rename. If another process gets there first, its copy is as good.
  const partial = await mkdtemp(join(cache, PARTIAL));
  try {
    await unpack(join(root, "bin"), partial);
    await rename(partial, target);
  } catch (error) {
    if (!existsSync(join(target, "chromium"))) throw error;
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
  return target;
}

function packageRoot(): string | undefined {
  try {
    return join(dirname(createRequire(import.meta.url).resolve("@sparticuz/chromium")), "..", "..");
  } catch {
    return undefined;
  }
}

/** The user's cache, or else a temporary folder. A program is run from it, so it must be the user's own. */
async function cacheFolder(): Promise<string> {
  const user = process.getuid?.();
  const folders = [
    join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "riskset"),
    join(tmpdir(), `riskset-${user}`),
  ];
  for (const folder of folders) {
    const made = await mkdir(folder, { recursive: true, mode: 0o700 }).then(
      () => stat(folder),
      () => undefined,
    );
    if (made?.uid === user) return folder;
  }
  throw new Error(`it cannot be unpacked into ${folders.join(" or ")}`);
}

/** Removes what a process left when it was killed while unpacking. */
async function removeAbandoned(cache: string): Promise<void> {
  for (const name of await readdir(cache)) {
    const found = name.startsWith(PARTIAL) && (await stat(join(cache, name)).catch(() => undefined));
    if (found && Date.now() - found.mtimeMs > HOUR) await rm(join(cache, name), { recursive: true, force: true });
  }
}

async function unpack(source: string, folder: string): Promise<void> {
  await pipeline(
    createReadStream(join(source, "chromium.br"), { highWaterMark: 2 ** 22 }),
    createBrotliDecompress({ chunkSize: 2 ** 21 }),
    createWriteStream(join(folder, "chromium"), { mode: 0o755 }),
  );
  for (const archive of ARCHIVES) {
    for (const { name, bytes } of tarFiles(brotliDecompressSync(await readFile(join(source, archive))))) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await writeFile(join(folder, name), bytes, { mode: 0o755 });
    }
  }
  await writeFile(join(folder, "fonts.conf"), FONT_CONFIG);
}

/** The plain files of a tar archive: each is a header of 512 bytes, then its content padded to a multiple of that. */
function* tarFiles(tar: Buffer): Generator<{ name: string; bytes: Buffer }> {
  for (let header = 0; header < tar.length && tar[header] !== 0; ) {
    const field = (start: number, length: number) =>
      tar.toString("utf8", header + start, header + start + length).split("\0")[0];
    const size = Number.parseInt(field(124, 12), 8);
    if (field(156, 1) === "0") yield { name: field(0, 100), bytes: tar.subarray(header + 512, header + 512 + size) };
    header += 512 + 512 * Math.ceil(size / 512);
  }
}
