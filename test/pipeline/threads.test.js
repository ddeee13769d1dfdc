import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { ProgressDisplay } from "../../dist/cli/progress.js";
import { analyze } from "../../dist/index.js";
import { Random } from "../../dist/math/random.js";
import { csvOf, dataset } from "../support/data.js";
import { COMMAND, project } from "../support/project.js";
import { SPEC, trial } from "../support/trial.js";

const banded = (resamples) =>
  `${SPEC}    profiles: { one: { ulcer: 1, sex: 1 } }\n    band: true\n    resamples: ${resamples}\n`;

test.each([20, 60_000])("%d resamples give the same bytes on one thread and on three", (resamples) => {
  const folder = trial(banded(resamples));
  const [one, three] = ["1", "3"].map((threads) => {
    expect(folder.build("json", "--no-cache", "--threads", threads).status).toBe(0);
    return folder.snapshot("reports");
  });
  expect(three).toEqual(one);
});

test("another section changes no random number, and another seed does", () => {
  const critical = (spec) => {
    const folder = trial(spec);
    folder.build();
    return folder.results().analyses.fg.tables.bands[0].critical;
  };
  const first = critical(banded(200));
  expect(critical(banded(200).replace(/.*id: km.*\n/, ""))).toBe(first);
  expect(critical(`seed: 2\n${banded(200)}`)).not.toBe(first);
});

test("large analyses on their own threads give the same bytes", () => {
  const random = new Random(["large"]);
  const column = (draw) => Array.from({ length: 50_000 }, draw);
  const folder = project({
    "large.csv": csvOf({
      t: column(() => random.integer(900)),
      s: column(() => random.integer(3)),
      x: column(() => random.integer(9)),
    }),
    "large.yaml": `data: large.csv
outcome: { time: t, status: s }
sections:
  - { id: a, method: cox, covariates: [x] }
  - { id: b, method: fine-gray, cause: 1, covariates: [x], profiles: { one: { x: 1 } }, band: true, resamples: 40 }`,
  });
  const [one, two] = ["1", "2"].map((threads) => {
    expect(folder.riskset(["build", "large.yaml", "--format", "json", "--no-cache", "--threads", threads]).status).toBe(
      0,
    );
    return folder.snapshot("reports");
  });
  expect(two).toEqual(one);
});

test.each([1, 2])("on %d threads the library reports progress, and stops when aborted", async (threads) => {
  const controller = new AbortController();
  const shares = [];
  const onProgress = ({ share }) => {
    shares.push(share);
    if (share > 0.02) controller.abort(new Error("enough"));
  };
  const analysis = {
    method: "fine-gray",
    outcome: { time: "time", status: "status", censored: 2 },
    cause: 1,
    band: true,
    resamples: 1_000_000,
  };
  await expect(
    analyze(dataset("melanoma"), analysis, { threads, onProgress, signal: controller.signal }),
  ).rejects.toThrow("enough");
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBeLessThan(1);
});

test("Ctrl-C during long work ends the command and leaves the last report whole", async () => {
  const folder = trial();
  folder.build();
  const before = folder.snapshot("reports");
  folder.write("trial.yaml", banded(1_000_000));
  const child = spawn(process.execPath, [COMMAND, "build", "trial.yaml", "--format", "json"], { cwd: folder.folder });
  const [line] = await once(child.stderr, "data");
  expect(String(line)).toMatch(/^trial: fg: \d+%/);
  child.kill("SIGINT");
  expect((await once(child, "exit"))[1]).toBe("SIGINT");
  expect(folder.snapshot("reports")).toEqual(before);
});

test("progress is silent for a second, then a bar on a terminal and a line a quarter elsewhere", () => {
  const shown = (isTTY) => {
    let now = 0;
    const written = [];
    const display = new ProgressDisplay({ isTTY, write: (text) => written.push([now, text]) }, () => now);
    for (; now <= 20_000; now += 500) display.show({ label: "step", share: now / 20_000 });
    return written;
  };
  expect(shown(false)).toEqual([
    [1000, "step: 5%, 19 s left\n"],
    [5000, "step: 25%, 15 s left\n"],
    [10_000, "step: 50%, 10 s left\n"],
    [15_000, "step: 75%, 5 s left\n"],
  ]);
  expect(shown(true).find(([now]) => now === 10_000)[1]).toContain(
    `\r${"█".repeat(12)}${"░".repeat(12)} 50%, 10 s left`,
  );
});
