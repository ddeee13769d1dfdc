import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { build } from "../dist/index.js";
import { expectClose } from "./support/checks.js";
import { filesUnder, project, ROOT } from "./support/project.js";

// Each spec in fixtures/ has an .expected.json beside it: values from an independent source, which each check names.

const FOLDER = join(ROOT, "test/fixtures");
const cases = filesUnder(FOLDER).filter((file) => file.endsWith(".expected.json"));

function sameKey(actual, expected) {
  if (typeof actual !== "number" || typeof expected !== "number") return String(actual) === String(expected);
  return Math.abs(actual - expected) <= 1e-9 * Math.abs(expected);
}

test.each(cases.map((file) => relative(FOLDER, file).replace(".expected.json", "")))("%s", async (name) => {
  const folder = project();
  const { reports } = await build(join(FOLDER, `${name}.yaml`), {
    out: folder.folder,
    formats: ["json", "md"],
    cache: false,
  });
  const { checks } = JSON.parse(readFileSync(join(FOLDER, `${name}.expected.json`), "utf8"));
  for (const { source, analysis, table, key, rtol = 0, atol = 0, rows } of checks) {
    for (const row of rows) {
      const place = `${analysis}.${table}[${key.map((column) => row[column])}] against ${source}`;
      const found = reports[0].results.analyses[analysis].tables[table].filter((one) =>
        key.every((column) => sameKey(one[column], row[column])),
      );
      expect(found, place).toHaveLength(1);
      const values = Object.entries(row).filter(([column]) => !key.includes(column));
      expectClose(found[0], Object.fromEntries(values), { rtol, atol }, place);
    }
  }
  for (const [file, text] of Object.entries(folder.snapshot(".")))
    expect(text, file).not.toMatch(/\bNaN\b|(?<!is |are )\bundefined\b|\[object/);
});
