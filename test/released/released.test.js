// What was released keeps working. The files beside this one are records: add to them, and never edit them to pass.
import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { publicNames } from "./names.js";

const here = (path) => new URL(path, import.meta.url);

test("no export, flag, key, word, table or column of a release has gone", async () => {
  const now = await publicNames();
  const lines = readFileSync(here("names.txt"), "utf8").trimEnd().split(/\r?\n/);
  const gone = lines.flatMap((line) => {
    const [place, names] = line.split(/:(?: |$)/);
    if (!now.has(place)) return [place];
    return names
      .split(" ")
      .filter((name) => name && !now.get(place).includes(name))
      .map((name) => `${place}: ${name}`);
  });
  expect(lines.length).toBeGreaterThan(300);
  expect(gone).toEqual([]);
});

test("a spec of format 1 builds, and its stored results open whole beside the new ones", () => {
  const folder = project();
  cpSync(here("format-1"), folder.folder, { recursive: true });
  expect(folder.riskset(["build", "study.yaml", "--format", "json,md"]).status).toBe(0);
  const [stored, fresh] = ["results.json", "reports/study/results.json"].map((file) => JSON.parse(folder.read(file)));
  const near = (_, value) => (typeof value === "number" ? Number(value.toPrecision(6)) : value);
  for (const [id, { tables }] of Object.entries(stored.analyses)) {
    const [old, now] = [tables, fresh.analyses[id].tables].map((one) => JSON.parse(JSON.stringify(one, near)));
    expect(now).toMatchObject(old);
  }

  stored.analyses.model.tables.coefficients[0].ratio *= 2;
  folder.write("edited.json", JSON.stringify(stored));
  const { status, stdout } = folder.riskset(["diff", "edited.json", "reports/study"]);
  expect(status).toBe(1);
  expect(stdout).toContain("coefficients\\[arm=B\\]");
});
