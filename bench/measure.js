// Times one job in a process of its own, so that its peak memory is its own.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Random } from "../dist/math/random.js";

/** Both sides run up to RUNS times, fewer once they have used BUDGET seconds, and the median counts. */
export const RUNS = 7;
export const BUDGET = 10;

export function dataOf(job, rows) {
  return job.data(rows, new Random(["bench", rows]));
}

export function measure(order) {
  const output = execFileSync(process.execPath, [fileURLToPath(import.meta.url), JSON.stringify(order)], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  return JSON.parse(output);
}

async function time({ url, index, rows, peer, cpu }) {
  const { analyze } = await import("../dist/index.js");
  const job = (await import(url)).default[index];
  const data = dataOf(job, rows);
  const throughLibrary = async () =>
    job.values((await analyze(data, job.analysis, { threads: 1, ...job.options })).tables);
  const run = job.peers?.[peer]?.run ?? job.run ?? throughLibrary;
  const clock = () => (cpu ? (process.cpuUsage().user + process.cpuUsage().system) / 1e6 : performance.now() / 1000);
  const times = [];
  const opened = clock();
  let values;
  let megabytes;
  while (times.length < RUNS && clock() - opened < BUDGET) {
    const start = clock();
    values = await run(data);
    times.push(clock() - start);
    megabytes ??= Math.round(process.resourceUsage().maxRSS / 1024);
  }
  return { seconds: times.sort((a, b) => a - b)[(times.length - 1) >> 1], values: Array.from(values), megabytes };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  time(JSON.parse(process.argv[2])).then((result) => console.log(JSON.stringify(result)));
}
