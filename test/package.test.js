import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/project.js";
import { SPEC, trial } from "./support/trial.js";

test("the packed files, with the runtime dependencies alone, build a report on threads and give types", () => {
  const folder = trial(`${SPEC}    profiles: { one: { ulcer: 1, sex: 1 } }\n    band: true\n    resamples: 20\n`);
  const installed = folder.path("node_modules/riskset");
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  // Packing the project itself would compile it again, under the other tests.
  folder.write("source/package.json", JSON.stringify({ ...manifest, scripts: {} }));
  for (const name of manifest.files) cpSync(join(ROOT, name), folder.path(`source/${name}`), { recursive: true });
  execFileSync("npm", ["pack", "--silent"], { cwd: folder.path("source") });
  mkdirSync(installed, { recursive: true });
  execFileSync("tar", [
    "xf",
    folder.path(`source/riskset-${manifest.version}.tgz`),
    "--strip-components=1",
    "-C",
    installed,
  ]);
  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies })) {
    mkdirSync(dirname(folder.path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), folder.path(`node_modules/${name}`));
  }
  const node = (...words) => spawnSync(process.execPath, words, { cwd: folder.folder, encoding: "utf8" });
  expect(node(join(installed, manifest.bin.riskset), "build", "trial.yaml", "--threads", "2")).toMatchObject({
    status: 0,
  });
  expect(existsSync(folder.path("reports/trial/report.pdf"))).toBe(true);

  folder.write(
    "use.mts",
    `import { analyze } from "riskset";
    const { tables } = await analyze({ t: [1], s: [1] }, { method: "cox", outcome: { time: "t", status: "s" }, ties: "breslow" });
    export const ratio: number | null = tables.coefficients[0].ratio;
    // @ts-expect-error: a key of another method
    await analyze([], { method: "cox", horizon: 1 });
    // @ts-expect-error: no such column
    tables.fit[0].ratio;`,
  );
  const typed = node(
    join(ROOT, "node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "use.mts",
  );
  expect(typed).toMatchObject({ status: 0, stdout: "" });
});
