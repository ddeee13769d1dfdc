import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { competingRisks, covariateNames } from "../data.js";

// Whole commands, each from a cold start.

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const COMMAND = inProject("dist/cli/main.js");

let scratch;

/** A copy of the colon report's files, removed at exit. */
function folder() {
  if (scratch) return scratch;
  scratch = mkdtempSync(join(tmpdir(), "riskset-bench-"));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  for (const path of ["analyses/colon.yaml", "bench/colon.Rmd", "data/colon.csv", "data/colon_wide.csv"])
    cpSync(inProject(path), join(scratch, path));
  return scratch;
}

const run = (program, ...words) =>
  execFileSync(program, words, { cwd: folder(), encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
const build = (spec) =>
  run(process.execPath, COMMAND, "build", spec, "--format", "html", "--no-cache", "--threads", "1");

/** The primary hazard ratio, as a page's prose gives it. */
const ratioIn = (html) => [Number(/hazard ratio (?:for death|of the combination) was\s+([\d.]+\d)/.exec(html)[1])];

function coldBuild() {
  build("analyses/colon.yaml");
  return ratioIn(readFileSync(join(folder(), "reports/colon/index.html"), "utf8"));
}

function rmarkdown() {
  run("Rscript", "-e", "rmarkdown::render('bench/colon.Rmd')");
  return ratioIn(readFileSync(join(folder(), "bench/colon.html"), "utf8"));
}

async function startPreview() {
  const child = spawn(process.execPath, [COMMAND, "preview", "analyses/colon.yaml", "--port", "0"], {
    cwd: folder(),
    stdio: ["ignore", "pipe", "ignore"],
  });
  process.on("exit", () => child.kill());
  return { child, url: /http:\S+/.exec(await once(child.stdout, "data"))[0] };
}

/** From saving the spec to having the new page. */
async function editProse({ child, url }) {
  const spec = join(folder(), "analyses/colon.yaml");
  writeFileSync(spec, readFileSync(spec, "utf8").replace("After resection", "After resection,"));
  await once(child.stdout, "data");
  return ratioIn(await (await fetch(url)).text());
}

const covariates = covariateNames(10);
const LARGE_REPORT = {
  outcome: { time: "time", status: "status" },
  sections: [
    { method: "baseline", by: "arm", columns: covariates },
    { method: "kaplan-meier", by: "arm" },
    { method: "log-rank", by: "arm" },
    { method: "cumulative-incidence", by: "arm" },
    { method: "cox", covariates },
    { method: "logistic", response: "event", covariates },
    { method: "fine-gray", cause: 1, covariates },
  ].map((analysis) => ({ id: analysis.method, ...analysis })),
};

export default [
  {
    name: "the colon report, to HTML",
    run: coldBuild,
    peers: [{ name: "`rmarkdown::render`", package: "rmarkdown", run: rmarkdown, target: 3 }],
  },
  {
    name: "its preview, after an edit of prose",
    prepare: startPreview,
    run: editProse,
    peers: [{ name: "its cold build", run: coldBuild, target: 10 }],
  },
  {
    name: "`riskset --help`",
    run: () => [Number(run(process.execPath, COMMAND, "--help").includes("Usage"))],
    peers: [{ name: "a bare Node start", run: () => [Number(run(process.execPath, "-p", "1"))], target: 0.33 }],
  },
  {
    name: "a report of seven methods, from file to HTML",
    data: competingRisks,
    fromFile: true,
    async run(file) {
      const { build: buildHere } = await import("../../dist/index.js");
      writeFileSync(join(folder(), "large.json"), JSON.stringify({ ...LARGE_REPORT, data: file }));
      await buildHere(join(folder(), "large.json"), { out: folder(), formats: ["html"], cache: false, threads: 1 });
      return [statSync(join(folder(), "large/index.html")).size];
    },
    remark: ([bytes]) => `${Math.round(bytes / 1024)} kB of HTML`,
    growth: [100_000, 1_000_000],
  },
];
