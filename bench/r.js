import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BUDGET, FEWEST, LONGEST, RUNS, withDataFile } from "./measure.js";

export function hasPackage(name) {
  return spawnSync("Rscript", ["-e", `quit(status = !nzchar(system.file(package = "${name}")))`]).status === 0;
}

/** Times a peer's R code on the job's data, already in memory. */
export function measureR(job, { rows, package: name, setup = "", call, values }, cpu) {
  const script = `
    suppressMessages(library("${name}"))
    ${job.fromFile ? "" : 'd <- read.csv("data.csv")'}
    ${setup}
    .clock <- function() ${cpu ? "sum(proc.time()[1:2])" : "as.numeric(Sys.time())"}
    .times <- c()
    while (length(.times) < ${RUNS} && sum(.times) < (if (length(.times) < ${FEWEST}) ${LONGEST} else ${BUDGET})) {
      if (length(.times) < 5) gc()
      .start <- .clock()
      fit <- { ${call} }
      .times <- c(.times, .clock() - .start)
    }
    writeLines(format(c(sort(.times)[(length(.times) + 1) %/% 2], as.numeric({ ${values} })), digits = 17), "out.txt")`;
  return withDataFile(job, rows, (folder) => {
    writeFileSync(join(folder, "peer.R"), script);
    const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
    const { status, stderr } = spawnSync("Rscript", ["peer.R"], {
      cwd: folder,
      env,
      encoding: "utf8",
      stdio: ["ignore", "ignore", "pipe"],
    });
    if (status !== 0) throw new Error(`${name} failed:\n${stderr}`);
    const [seconds, ...numbers] = readFileSync(join(folder, "out.txt"), "utf8").trim().split("\n").map(Number);
    return { seconds, values: numbers };
  });
}
