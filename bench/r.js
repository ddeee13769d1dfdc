import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { csvOf } from "../test/support/data.js";
import { BUDGET, dataOf, RUNS } from "./measure.js";

const NOT_INSTALLED = 77;

/** Times a peer's R code on the job's data, already in memory. `undefined` if R or the package is missing. */
export function measureR(job, { rows, package: name, setup = "", call, values }, cpu) {
  const script = `
    if (!suppressMessages(suppressWarnings(require("${name}", quietly = TRUE)))) quit(status = ${NOT_INSTALLED})
    d <- read.csv("data.csv")
    ${setup}
    .clock <- function() ${cpu ? "sum(proc.time()[1:2])" : "as.numeric(Sys.time())"}
    .times <- c()
    while (length(.times) < ${RUNS} && sum(.times) < ${BUDGET}) {
      gc()
      .start <- .clock()
      fit <- { ${call} }
      .times <- c(.times, .clock() - .start)
    }
    writeLines(format(c(sort(.times)[(length(.times) + 1) %/% 2], as.numeric({ ${values} })), digits = 17), "out.txt")`;
  const folder = mkdtempSync(join(tmpdir(), "riskset-bench-"));
  try {
    writeFileSync(join(folder, "data.csv"), csvOf(dataOf(job, rows)));
    writeFileSync(join(folder, "peer.R"), script);
    const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
    const { error, status, stderr } = spawnSync("Rscript", ["peer.R"], {
      cwd: folder,
      env,
      encoding: "utf8",
      stdio: ["ignore", "ignore", "pipe"],
    });
    if (error?.code === "ENOENT" || status === NOT_INSTALLED) return undefined;
    if (status !== 0) throw new Error(`${name} failed:\n${stderr}`);
    const [seconds, ...numbers] = readFileSync(join(folder, "out.txt"), "utf8").trim().split("\n").map(Number);
    return { seconds, values: numbers };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
