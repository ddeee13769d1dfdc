import { existsSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { build, InputError } from "../../dist/index.js";
import { Faults } from "../../dist/spec/faults.js";
import { parseNotebook } from "../../dist/spec/notebook.js";
import { readSpec } from "../../dist/spec/read.js";
import { parseTemplate } from "../../dist/spec/references.js";
import { objectSource, parseSource } from "../../dist/spec/source.js";
import { forAll, fuzzRuns } from "../support/checks.js";
import { MELANOMA, SPEC, trial } from "../support/trial.js";

const attempt = (folder, name = "trial.yaml") =>
  build(folder.path(name), { out: folder.path("reports"), formats: ["json"], cache: false });

test("every fault is told at once, at its place, with status 2 and nothing written", () => {
  const spec = `titel: Melanoma
data: melanoma.csv
derive: { thick: log(thicknes) }
outcome: { time: time, status: status, censored: 2 }
sections:
  - text: The ratio was {{ gf.coefficients["sex"].ratio }}.
  - { id: km, method: kaplan-mier }
  - id: fg
    method: fine-gray
    cause: 7
    covariats: [sex, ulcre, thick]
`;
  const folder = trial(spec, { "melanoma.csv": MELANOMA.replace("\n30,", "\nsoon,").replace("\n35,", "\n-35,") });
  const { status, stderr } = folder.build();
  expect(status).toBe(2);
  for (const told of [
    /trial.yaml:1:1: .*Did you mean "title"\?\n {2}1 \| titel: Melanoma\n {4}\| \^/,
    /trial.yaml:3:22: .*Did you mean "thickness"/,
    /trial.yaml:4:18: .*\n\s+melanoma.csv:3: time is "soon"/,
    /trial.yaml:4:18: A time cannot be negative.*\n\s+melanoma.csv:4: time is "?-35/,
    /trial.yaml:6:25: .*Did you mean "fg"/,
    /trial.yaml:7:23: .*Did you mean "kaplan-meier"/,
    /trial.yaml:10:12: .*causes in the data are 1 and 3/,
    /trial.yaml:11:5: .*Did you mean "covariates"/,
    /trial.yaml:11:22: .*Did you mean "ulcer"/,
    /9 faults in all/,
  ]) {
    expect(stderr).toMatch(told);
  }
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(existsSync(folder.path("reports"))).toBe(false);
});

const laughs = ["a: &a [x, x, x, x, x, x, x, x, x]", ..."bcdefghijk"].map((name, k, all) =>
  k ? `${name}: &${name} [${Array(9).fill(`*${all[k - 1][0]}`)}]` : name,
);

test.each([
  [["melanoma.csv", "melanome.csv"], /:2:7: There is no data file.*Did you mean "melanoma.csv"/],
  [["ulcer: {", "ulcre: {"], /:4:3: .*Did you mean "ulcer"/],
  [["levels: [0, 1]", "levels: [0, 2]"], /outside its levels/],
  [['"ulcer=1"', '"ulcer"'], /:9:21: .*Did you mean "ulcer=1"/],
  [['"ulcer=1"] }}', '"ulcer=1"].ration }}'], /Did you mean "ratio"/],
  [['"ulcer=1"] }}', '"ulcer=1"] | precent }}'], /Did you mean "percent"/],
  [['"ulcer=1"] }}', '"ulcer=1"]'], /A reference names/],
  [["id: km", "id: FG"], /earlier analysis has the id/],
  [["id: km", "id: ../km"], /letters, digits/],
  [["times: [1000]", "times: [soon]"], /Each item of `times` must be a number, not "soon"/],
  [["cause: 1", "cause: 1\n    resamples: 1e9"], /at most 1000000/],
  [["cause: 1", "cause: 1\n    where: !missing(age)"], /leading ! for a tag/],
  [["cause: 1", "cause: 1\n    data: other"], /no table "other"/],
  [["    cause: 1", "\tcause: 1"], /:13:\d+: .*tab/],
  [["cause: 1", "cause: “1”"], /curly quote/],
  [["title: Melanoma", "title: “Melanoma: a study”"], /:1:\d+: .*curly quote/],
  [["title: Melanoma", "spec: 2"], /newer format/],
  [["title: Melanoma", `title: ${"[".repeat(5000)}`], /nests over 50 deep/],
  [["title: Melanoma", "title: &a [*a]"], /nests over 50 deep/],
  [["title: Melanoma", laughs.join("\n")], /aliases written out/],
  [["title: Melanoma", `title: ${"x".repeat(2 ** 21)}`], /limit is 2 MB/],
  [[SPEC, ""], /must be a mapping/],
])("refusal %#", ([from, to], message) => expect(attempt(trial(SPEC.replace(from, to)))).rejects.toThrow(message));

test.each([
  ["utf8", "sub\\trial.csv"],
  ["utf16le", '"sub\\trial.csv"'],
  ["utf16be", '".\\sub\\trial.csv"'],
  ["windows-1252", '"sub\\\\trial.csv"'],
])("a spec saved on Windows as %s, with the path %s", async (encoding, path) => {
  const text = SPEC.replace("melanoma.csv", path).replace("Melanoma", "Mélanome").replaceAll("\n", "\r\n");
  const { reports } = await attempt(
    trial(iconv.encode(text, encoding, { addBOM: true }), { "sub/trial.csv": MELANOMA }),
  );
  expect(reports[0].results.title).toBe("Mélanome");
  expect(reports[0].results.analyses).toEqual((await attempt(trial())).reports[0].results.analyses);
});

const NOTEBOOK = `---
${SPEC.slice(0, SPEC.indexOf("sections:"))}---
## Results
The ratio was {{ fg.coefficients["ulcer=1"] }}.

\`\`\`riskset
{ id: km, method: kaplan-meier, by: sex, times: [1000] }
\`\`\`

\`\`\`\`markdown
\`\`\`riskset
only: shown
\`\`\`
\`\`\`\`

~~~riskset
id: fg
method: fine-gray
cause: 1
covariates: [ulcer, sex]
~~~
`;

test("a notebook gives the results of its YAML form, and in a folder a README is no spec", async () => {
  const folder = trial(SPEC, {
    "notes.md": NOTEBOOK,
    "README.md": "# About\n```yaml\na: 1\n```\n",
    "other.yml": "name: no spec",
  });
  const { reports } = await attempt(folder, ".");
  expect(reports.map(({ results }) => results)).toEqual([folder.results(), folder.results()]);
});

test("a notebook's faults have its own lines", async () => {
  const text = NOTEBOOK.replace("unit:", "units:").replace("{{ fg", "{{ gf").replace("[ulcer, sex]", "[ulcer, sx]");
  const { faults } = await attempt(trial(SPEC, { "notes.md": text }), "notes.md").catch((error) => error);
  expect(faults.map(({ place }) => [place.line, place.text.slice(place.column - 1, place.column + 4)])).toEqual([
    [6, "units"],
    [9, "{{ gf"],
    [25, "sx]"],
  ]);
  expect(() => parseNotebook(NOTEBOOK.slice(0, -4), "n.md")).toThrow(/n.md:21:1: This is never closed/);
});

test("braces in code and in TeX are no references", () => {
  const text = "`{{ a.b }}` and $x^{{2}}$ and \\{{ a.b }}";
  expect(parseTemplate(text, [], new Faults(objectSource(null, String)))).toEqual([text]);
});

test("any spec or notebook, cut and spliced, is read or refused with an InputError", () => {
  const piece = fc.constantFrom(
    ..."{{ }} [ ] { } : , - \" ' ` ``` ```riskset --- | # * & ! . null 1 id method text data".split(" "),
    "\n",
    " ",
    "\t",
    "",
  );
  return forAll(
    [fc.boolean(), fc.array(fc.tuple(fc.nat(SPEC.length), fc.nat(12), piece), { minLength: 1, maxLength: 4 })],
    async (isNotebook, edits) => {
      const text = edits.reduce(
        (whole, [at, cut, added]) => whole.slice(0, at) + added + whole.slice(at + cut),
        isNotebook ? NOTEBOOK : SPEC,
      );
      try {
        const source = (isNotebook ? parseNotebook : parseSource)(text, "spec");
        const faults = new Faults(source);
        const { sections } = await readSpec(source.value, faults);
        faults.throwIfAny();
        expect(sections.length).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    },
    fuzzRuns(500),
  );
});
