// npm run bench [-- [--cpu] [--write] word...]: runs the jobs in jobs/ whose file or name has one of the words, and prints
// Markdown. --write puts their rows into docs/performance.md. With --cpu, processor time stands in for the clock.
//
// A job is { name, data(rows, random), analysis, values(tables) } with either or both of
//   peers:  [{ name, rows, target, package, setup?, call, values, rtol? }]   R code on the data frame `d`; `values` reads `fit`
//   growth: [rows, more rows]
// In place of `analysis` and `values`, `run(data)` may return the values itself; so may a peer's, in place of R code.
// With `fromFile`, `run` gets the path of the data as CSV; with `prepare`, what that returns.
// `options` goes to `analyze`, over `threads: 1`. `remark(values)` adds to a row of growth.
// For samplers, with `draws`, the last value is the effective sample size, and both times are scaled to reach `draws`.
// A peer's `read(values)` turns what R printed into its values.
import { readdirSync } from "node:fs";
import { printTable } from "../test/support/simulation.js";
import { measure } from "./measure.js";
import { COMPARISONS, GROWTH, writePage } from "./page.js";
import { hasPackage, measureR } from "./r.js";

/**
 * A shared machine's speed drifts between the timing of one side and the other. So a ratio within a factor of 2 of its
 * target, or of 1, is measured in this many rounds, and the middle one counts. So is growth by more than STEEP.
 */
const ROUNDS = 3;
const STEEP = 14;

const flags = process.argv.slice(2).filter((word) => word.startsWith("--"));
const words = process.argv.slice(2).filter((word) => !flags.includes(word));
const cpu = flags.includes("--cpu");
const seconds = (value) => (value < 100 ? value.toPrecision(value < 1 ? 2 : 3) : value.toFixed(0));
const count = (value) => value?.toLocaleString("en-US") ?? "";

const jobs = [];
for (const file of readdirSync(new URL("jobs", import.meta.url)).sort()) {
  const url = new URL(`jobs/${file}`, import.meta.url).href;
  for (const [index, job] of (await import(url)).default.entries()) jobs.push({ file, url, index, job });
}
const order = jobs.map(({ job }) => job.name);
const chosen = jobs.filter(
  ({ file, job }) => words.length === 0 || words.some((word) => `${file} ${job.name}`.includes(word)),
);

const comparisons = [];
const growth = [];
for (const one of chosen) {
  console.error(one.job.name);
  try {
    runJob(one);
  } catch (error) {
    console.error(`  FAILED: ${error.message}`);
    process.exitCode = 1;
  }
  if (flags.includes("--write")) writePage(comparisons, growth, order);
}
if (comparisons.length > 0) printTable(COMPARISONS, comparisons);
if (growth.length > 0) printTable(GROWTH, growth);

function runJob({ url, index, job }) {
  const run = (rows, peer) => measure(job, { url, index, rows, peer, cpu });
  const done = new Map();
  const ours = (rows) => done.get(rows) ?? done.set(rows, run(rows)).get(rows);
  for (const [k, peer] of (job.peers ?? []).entries()) {
    if (peer.package && !hasPackage(peer.package)) {
      console.error(`  skipped ${peer.name}: R or its package ${peer.package} is not installed`);
      continue;
    }
    const beside = (own) => [own, peer.run ? run(peer.rows, k) : measureR(job, peer, cpu)];
    const ratioOf = ([own, other]) => perDraws(job, other).seconds / perDraws(job, own).seconds;
    const rounds = [beside(ours(peer.rows))];
    const isClose = Math.abs(Math.log2(ratioOf(rounds[0]) / (Number(peer.target) || 1))) < 1;
    while (isClose && rounds.length < ROUNDS) rounds.push(beside(run(peer.rows)));
    comparisons.push(compare(job, peer, ...middleOf(rounds, ratioOf)));
  }
  if (!job.growth) return;
  const factorOf = ([small, large]) => large.seconds / small.seconds;
  const rounds = [job.growth.map(ours)];
  const isClose = factorOf(rounds[0]) > STEEP;
  while (isClose && rounds.length < ROUNDS) rounds.push(job.growth.map((rows) => run(rows)));
  growth.push(grow(job, middleOf(rounds, factorOf)));
}

function middleOf(rounds, sizeOf) {
  return rounds.toSorted((a, b) => sizeOf(a) - sizeOf(b))[rounds.length >> 1];
}

function perDraws({ draws }, { seconds, first, values }) {
  if (!draws) return { seconds, first, values };
  const factor = draws / values.at(-1);
  return { seconds: factor * seconds, first: factor * first, values: values.slice(0, -1) };
}

function compare(job, { name, rows, target, read = (values) => values, rtol = 1e-6, atol = 1e-12 }, own, peer) {
  const [ours, theirs] = [own, { ...peer, values: read(peer.values) }].map((measured) => perDraws(job, measured));
  const isNear = (value, k) => Math.abs(ours.values[k] - value) <= atol + rtol * Math.abs(value);
  const agree = ours.values.length === theirs.values.length && theirs.values.every(isNear);
  if (!agree) {
    console.error(`  DISAGREES with ${name}:\n  ours   ${ours.values}\n  theirs ${theirs.values}`);
    process.exitCode = 1;
  }
  const ratio = theirs.seconds / ours.seconds;
  const shown = ratio.toFixed(ratio < 1 ? 2 : ratio < 10 ? 1 : 0) + (ratio < target ? " (short)" : "");
  return [
    job.name,
    count(rows),
    name,
    seconds(ours.first),
    seconds(ours.seconds),
    seconds(theirs.seconds),
    agree ? shown : "results differ",
    String(target ?? ""),
  ];
}

function grow(job, [small, large]) {
  const both = (show) => `${show(small)} → ${show(large)}`;
  const ofFile =
    large.fileBytes &&
    `${(((large.megabytes - large.idle) * 2 ** 20) / large.fileBytes).toFixed(1)} times the file's size above idle`;
  const remark = job.remark ? both(({ values }) => job.remark(values)) : (ofFile ?? "");
  const factor = (large.seconds / small.seconds).toFixed(1);
  return [
    job.name,
    job.growth.map(count).join(" → "),
    both((one) => seconds(one.seconds)),
    factor,
    both((one) => one.megabytes),
    remark,
  ];
}
