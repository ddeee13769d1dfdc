// npm run bench [-- [--cpu] word...]: runs the jobs in jobs/ whose file or name has one of the words, and prints Markdown.
//
// A job is { name, data(rows, random), analysis, values(tables) } with either or both of
//   peers:  [{ name, rows, target, package, setup?, call, values, rtol? }]   R code on the data frame `d`; `values` reads `fit`
//   growth: [rows, more rows]
// In place of `analysis` and `values`, `run(data)` may return the values itself; so may a peer's, in place of R code.
// `options` goes to `analyze`, over `threads: 1`. With --cpu, processor time stands in for the clock on a busy machine.
import { readdirSync } from "node:fs";
import { printTable } from "../test/support/simulation.js";
import { measure } from "./measure.js";
import { measureR } from "./r.js";

const cpu = process.argv.includes("--cpu");
const words = process.argv.slice(2).filter((word) => word !== "--cpu");
const seconds = (value) => (value < 100 ? value.toPrecision(3) : value.toFixed(0));
const count = (value) => value.toLocaleString("en-US");

const comparisons = [];
const growth = [];
for (const file of readdirSync(new URL("jobs", import.meta.url)).sort()) {
  const url = new URL(`jobs/${file}`, import.meta.url).href;
  for (const [index, job] of (await import(url)).default.entries()) {
    if (words.length > 0 && !words.some((word) => `${file} ${job.name}`.includes(word))) continue;
    console.error(job.name);
    const run = (rows, peer) => measure({ url, index, rows, peer, cpu });
    for (const [k, peer] of (job.peers ?? []).entries()) {
      const theirs = peer.run ? run(peer.rows, k) : measureR(job, peer, cpu);
      if (theirs) comparisons.push(compare(job, peer, run(peer.rows), theirs));
      else console.error(`  skipped ${peer.name}: R or its package ${peer.package} is not installed`);
    }
    if (job.growth) {
      const [small, large] = job.growth.map((rows) => run(rows));
      const factor = (large.seconds / small.seconds).toFixed(1);
      const both = (show) => `${show(small)} → ${show(large)}`;
      growth.push([
        job.name,
        job.growth.map(count).join(" → "),
        both((one) => seconds(one.seconds)),
        factor,
        both((one) => one.megabytes),
      ]);
    }
  }
}
if (comparisons.length > 0)
  printTable(["job", "rows", "peer", "riskset (s)", "peer (s)", "times as fast", "target"], comparisons);
if (growth.length > 0) printTable(["job", "rows", "seconds", "factor", "peak memory (MB)"], growth);

function compare(job, { name, rows, target, rtol = 1e-6, atol = 1e-12 }, ours, theirs) {
  const isNear = (value, k) => Math.abs(ours.values[k] - value) <= atol + rtol * Math.abs(value);
  const agree = ours.values.length === theirs.values.length && theirs.values.every(isNear);
  if (!agree) {
    console.error(`  DISAGREES with ${name}:\n  ours   ${ours.values}\n  theirs ${theirs.values}`);
    process.exitCode = 1;
  }
  const ratio = theirs.seconds / ours.seconds;
  const shown = agree ? ratio.toFixed(ratio < 10 ? 1 : 0) : "results differ";
  return [job.name, count(rows), name, seconds(ours.seconds), seconds(theirs.seconds), shown, target ?? ""];
}
