import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, filesUnder, project, ROOT } from "./support/project.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));

test("the walk-through runs as it is written", () => {
  const folder = project({
    "study/colon_wide.csv": read("data/colon_wide.csv"),
    "bin/riskset": `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" "$@"\n`,
  });
  chmodSync(folder.path("bin/riskset"), 0o755);
  const identity = Object.fromEntries(
    ["AUTHOR", "COMMITTER"].flatMap((role) => [
      [`GIT_${role}_NAME`, "test"],
      [`GIT_${role}_EMAIL`, "test@example.org"],
    ]),
  );
  const env = { ...process.env, ...identity, PATH: folder.path("bin") + delimiter + process.env.PATH };
  let printed = "";
  for (const { language, code } of blocksOf("docs/getting-started.md")) {
    if (language === "yaml") folder.write(`study/${/^# (.*)/.exec(code)[1]}`, code);
    else {
      const { status, stdout, stderr } = spawnSync("sh", ["-ec", code], {
        cwd: folder.path("study"),
        env,
        encoding: "utf8",
      });
      expect(status, stderr).toBe(0);
      printed += stdout;
    }
  }
  expect(printed).toMatch(/The results changed.*out of date.*Paste comment.md/s);
  expect(folder.read("study/comment.md")).toMatch(/Conclusions that changed.*600 → 929 rows.*coefficients/s);
  expect(folder.read("study/reports/index.html")).toContain('href="report/report.docx"');
  expect(spawnSync("git", ["ls-files"], { cwd: folder.path("study"), encoding: "utf8" }).stdout).not.toMatch(
    /\.riskset\/|\.pdf/,
  );
});

test.each(["README.md", "docs/spec.md"])("the spec that %s opens with builds", (page) => {
  const { code } = blocksOf(page).find(({ language }) => language === "yaml");
  const folder = project({ "analyses/shown.yaml": code, "data/melanoma.csv": read("data/melanoma.csv") });
  expect(folder.riskset(["build", "analyses", "--format", "md"])).toMatchObject({ status: 0 });
});

test("each section that stands for a call in R or SAS builds", () => {
  const shown = [...read("docs/from-r-or-sas.md").matchAll(/`\{ (method: .*) \}` \|$/gm)];
  const spec = `data: colon.csv
derive: { time: dtime / 365, status: death, arm: rx, site: node4, y: recur, score: age + 9 * node4 }
outcome: { time: time, status: status }
sections:
${shown.map(([, keys], k) => `  - { id: call${k}, ${keys} }`).join("\n")}`;
  const folder = project({ "calls.yaml": spec, "colon.csv": read("data/colon_wide.csv") });
  expect(folder.riskset(["build", "calls.yaml", "--format", "json"])).toMatchObject({ status: 0 });
  expect(Object.keys(JSON.parse(folder.read("reports/calls/results.json")).analyses)).toHaveLength(11);
});

test("the library's example runs", () => {
  const { code } = blocksOf("docs/commands.md").find(({ language }) => language === "js");
  const library = new URL("../dist/index.js", import.meta.url).href;
  const files = Object.fromEntries(["analyses/melanoma.yaml", "data/melanoma.csv"].map((path) => [path, read(path)]));
  const folder = project({
    ...files,
    "use.mjs": `${code.replace("riskset", library)}console.log(tables.coefficients[0].term, reports.length);`,
  });
  expect(spawnSync(process.execPath, ["use.mjs"], { cwd: folder.folder, encoding: "utf8" }).stdout).toBe("age 1\n");
});

test("the manual's links lead somewhere", () => {
  const pages = [join(ROOT, "README.md"), ...filesUnder(join(ROOT, "docs")).filter((file) => file.endsWith(".md"))];
  const broken = pages.flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\(([\w./-]+\.\w+|[\w./-]+\/)(#[\w-]*)?\)/g)]
      .map(([, target]) => join(dirname(page), target))
      .filter((path) => !existsSync(path)),
  );
  expect(broken).toEqual([]);
});
