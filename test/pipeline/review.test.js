import { describe, expect, test } from "vitest";
import { MELANOMA, SPEC, trial } from "../support/trial.js";

/** A built project, and a way to change its stored results into edited.json. */
function built() {
  const folder = trial();
  folder.build("md,json");
  const edit = (change, file = "edited.json") => {
    const results = folder.results();
    change(results.analyses, results);
    folder.write(file, JSON.stringify(results));
  };
  return { ...folder, edit, diff: (...flags) => folder.riskset(["diff", "reports/trial", "edited.json", ...flags]) };
}

const inLastDigits = ({ fg }) => {
  for (const row of fg.tables.coefficients) row.se *= 1 + 3e-8;
};

describe("diff", () => {
  test("last digits are no difference", () => {
    const folder = built();
    folder.edit(inLastDigits);
    expect(folder.diff()).toMatchObject({ status: 0, stdout: "No differences in the results.\n" });
  });

  test("conclusions come first, then the data, then estimates; a curve is summed up", () => {
    const folder = built();
    folder.edit(({ fg, km }, { provenance }) => {
      Object.assign(fg.tables.coefficients[0], { ratio: 2, lower: 0.9, upper: 4.4, p: 0.08 });
      fg.tables.coefficients[1].lower *= 1.00001;
      fg.warnings.push("Look <b>out</b>");
      km.tables.estimates[0].lower = 0.4;
      for (const row of km.tables.curve) row.estimate -= row.group === "1" && row.time === 232 ? 0.25 : 0.001;
      Object.assign(provenance.data[0], { rows: 210, sha256: "other" });
    });
    const { status, stdout } = folder.diff();
    const [conclusions, data, estimates] = stdout.split(/^## .*/m).slice(1);
    expect(status).toBe(1);
    expect(conclusions.match(/^- .*/gm)).toEqual([
      expect.stringMatching(
        /ulcer=1.*now includes 1, .* → 2.00 \(0.90 to 4.40\); p is no longer below 0.05, .*0.001 → 0.080/,
      ),
      "- fg has a new warning: Look &lt;b>out&lt;/b>",
    ]);
    expect(data).toContain("melanoma.csv has changed: 205 → 210 rows.");
    expect(estimates).toMatch(/- curve \(\d+ rows\): estimate moved most by −0.25 \(1, at time 232\)/);
    const rows = estimates.match(/^\| \w+\\\[.*/gm).map((line) => line.split("|").map((cell) => cell.trim()));
    expect(rows.map(([, , old, now]) => old !== now)).toEqual([true, true, true]);
    expect(/<svg.*km.curve: the old curves under the new/s.test(folder.diff("--format", "html").stdout)).toBe(true);
  });

  test.each([
    ['{ "format": 1, "title', /edited.json: This results file is damaged/],
    ['{ "format": 1, "title": "x" }', /damaged: provenance/],
    ['{ "format": 2 }', /newer format \(2\)/],
  ])("%s is refused", (text, message) => {
    const folder = built();
    folder.write("edited.json", text);
    expect(folder.diff()).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describe("build --check", () => {
  const check = (folder) => folder.riskset(["build", "trial.yaml", "--check"]);

  test("passes on another processor's last digits", () => {
    const folder = built();
    folder.edit(inLastDigits, "reports/trial/results.json");
    expect(check(folder).status).toBe(0);
  });

  test("names a number that moved, and writes nothing", () => {
    const folder = built();
    folder.write("melanoma.csv", MELANOMA.replace("\n185,1,", "\n185,2,"));
    const before = folder.snapshot(".");
    expect(check(folder)).toMatchObject({ status: 1, stdout: expect.stringMatching(/coefficients\\\[ulcer=1/) });
    expect(folder.snapshot(".")).toEqual(before);
  });

  test("names prose that changed, and a report that was never built", () => {
    const folder = built();
    folder.write("trial.yaml", SPEC.replace("The ratio", "That ratio"));
    expect(check(folder)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/report.md:\d+ differs.*\n.*The ratio.*\n.*That ratio/),
    });
    expect(check(trial())).toMatchObject({ status: 1, stderr: expect.stringContaining("has not been built") });
  });
});
