// Times one job in a process of its own, so that its peak memory is its own.
import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Random } from "../dist/math/random.js";
import { csvOf } from "../test/support/data.js";

/** Both sides run up to RUNS times, fewer once they have used BUDGET seconds, and the median counts. */
export const RUNS = 21;
export const BUDGET = 3;
/** They run at least FEWEST times, unless they have used LONGEST seconds. */
export const FEWEST = 3;
export const LONGEST = 12;

function dataOf(job, rows) {
  return job.data?.(rows, new Random(["bench", rows]));
}

/** Calls `use` with a temporary folder that holds the job's data as data.csv. */
export function withDataFile(job, rows, use) {
  const folder = mkdtempSync(join(tmpdir(), "riskset-bench-"));
  try {
    const columns = Object.entries(dataOf(job, rows));
    for (let from = 0; from < columns[0][1].length; from += 100_000) {
      const text = csvOf(Object.fromEntries(columns.map(([name, cells]) => [name, cells.slice(from, from + 100_000)])));
      appendFileSync(join(folder, "data.csv"), from === 0 ? text : text.slice(text.indexOf("\n") + 1));
    }
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function measure(job, order) {
  const inChild = (file) => {
    const words = [fileURLToPath(import.meta.url), JSON.stringify({ ...order, file })];
    const measured = JSON.parse(
      execFileSync(process.execPath, words, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }),
    );
    return { ...measured, fileBytes: file && statSync(file).size };
  };
  return job.fromFile ? withDataFile(job, order.rows, (folder) => inChild(join(folder, "data.csv"))) : inChild();
}

/** On Linux a child's maxRSS starts at its parent's, which the kernel's own high-water mark does not. */
function peakMegabytes() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return Math.round(Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024);
}

/** riskset remembers the order of an array of times, which must not carry over from one run to the next. */
function withNewTimes(data) {
  return data?.time instanceof Float64Array ? { ...data, time: data.time.slice() } : data;
}

async function time({ url, index, rows, peer, cpu, file }) {
  const { analyze } = await import("../dist/index.js");
  const job = (await import(url)).default[index];
  const own = job.peers?.[peer]?.run;
  const data = file ?? (job.prepare && !own ? await job.prepare() : dataOf(job, rows));
  const throughLibrary = async () =>
    job.values((await analyze(data, job.analysis, { threads: 1, ...job.options })).tables);
  const run = own ?? job.run ?? throughLibrary;
  const clock = () => (cpu ? (process.cpuUsage().user + process.cpuUsage().system) / 1e6 : performance.now() / 1000);
  const times = [];
  const idle = peakMegabytes();
  const opened = clock();
  let values;
  let megabytes;
  while (times.length < RUNS && clock() - opened < (times.length < FEWEST ? LONGEST : BUDGET)) {
    const fresh = withNewTimes(data);
    const start = clock();
    values = await run(fresh);
    times.push(clock() - start);
    megabytes ??= peakMegabytes();
  }
  const seconds = times.toSorted((a, b) => a - b)[(times.length - 1) >> 1];
  return { seconds, first: times[0], values: Array.from(values), megabytes, idle };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  time(JSON.parse(process.argv[2])).then((result) => {
    writeSync(1, JSON.stringify(result));
    process.exit();
  });
}
