import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { build } from "../dist/index.js";
import { deviationsOf, readChecks } from "../dist/pipeline/verify/cases.js";
import { filesUnder, project, ROOT } from "./support/project.js";

// Each spec in fixtures/ has an .expected.json beside it: reference values, whose source each check names.

const FOLDER = join(ROOT, "test/fixtures");
const cases = filesUnder(FOLDER).filter((file) => file.endsWith(".expected.json"));

test.each(cases.map((file) => relative(FOLDER, file).replace(".expected.json", "")))("%s", async (name) => {
  const folder = project();
  const { reports } = await build(join(FOLDER, `${name}.yaml`), {
    out: folder.folder,
    formats: ["json", "md"],
    cache: false,
  });
  const deviations = readChecks(join(FOLDER, `${name}.expected.json`)).flatMap((check) =>
    deviationsOf(reports[0].results, check),
  );
  expect(deviations.filter(({ share }) => !(share <= 1))).toEqual([]);
  for (const [file, text] of Object.entries(folder.snapshot(".")))
    expect(text, file).not.toMatch(/\bNaN\b|(?<!is |are )\bundefined\b|\[object/);
});
