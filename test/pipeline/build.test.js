import { existsSync, readdirSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { strFromU8, unzipSync } from "fflate";
import { Parser } from "saxen";
import { extractText } from "unpdf";
import { describe, expect, test } from "vitest";
import { analyze } from "../../dist/index.js";
import { MELANOMA, SPEC, trial } from "../support/trial.js";

test("every format has the same bytes in another folder, locale and time zone", () => {
  const [one, other] = [
    { TZ: "UTC", LC_ALL: "C" },
    { TZ: "Asia/Kathmandu", LC_ALL: "de_DE.UTF-8" },
  ].map((env) => {
    const folder = trial();
    expect(folder.riskset(["build", folder.path("trial.yaml"), "--format", "html,pdf,md,json,docx"], env).status).toBe(
      0,
    );
    return folder.snapshot("reports/trial");
  });
  expect(Object.keys(one)).toEqual(
    expect.arrayContaining(["index.html", "report.pdf", "report.md", "report.docx", "tables/fg-coefficients.csv"]),
  );
  expect(Object.keys(one).filter((name) => one[name] !== other[name])).toEqual([]);
});

test("references read the results, and name numbered tables and figures", () => {
  const references = [
    'fg.coefficients["ulcer=1"]',
    "fg.coefficients[sex].p | p",
    "km.estimates[0, 1000].estimate | percent",
    "km.estimates[0][1000] | percent(0) | limits",
    "fg.coefficients[sex].estimate | digits(1)",
    "fg.fit.events",
    "fg.figure[forest]",
    "km.table[2]",
  ];
  const folder = trial(SPEC.replace(/The ratio.*/, `See ${references.map((one) => `{{ ${one} }}`).join(" / ")}`));
  folder.build("md,json");
  const { fg, km } = folder.results().analyses;
  const [ulcer, sex] = fg.tables.coefficients;
  const [women] = km.tables.estimates;
  const expected = [
    `${ulcer.ratio.toFixed(2)} (${ulcer.lower.toFixed(2)} to ${ulcer.upper.toFixed(2)})`,
    `p = ${sex.p.toFixed(3)}`,
    `${(100 * women.estimate).toFixed(1)}%`,
    `${Math.round(100 * women.lower)}% to ${Math.round(100 * women.upper)}%`,
    sex.estimate.toFixed(1),
    "57",
    "Figure 2",
    "Table 2",
  ];
  const markdown = folder.read("reports/trial/report.md");
  expect(/^See (.*)/m.exec(markdown)[1]).toBe(expected.join(" / "));
  expect(markdown).toMatch(/fg-forest.svg\)\n\n\*\*Figure 2\./);
});

test("markup stays text in every format, and a formula stays text in a CSV file", () => {
  const evil = "=1+<img src=x>|*b*";
  const data = MELANOMA.replace(/^(\d+,\d),1,/gm, `$1,${evil},`).replace(/^(\d+,\d),0,/gm, "$1,@x,");
  const folder = trial(
    SPEC.replace("Melanoma", '"</title><script>x</script>"').replace("The ratio", "{{ km.groups['@x'].group }}"),
    { "melanoma.csv": data },
  );
  expect(folder.build("html,md,json").status).toBe(0);
  const files = folder.snapshot("reports/trial");
  for (const name of Object.keys(files).filter((file) => /\.(html|svg)$/.test(file)))
    expect(files[name], name).not.toMatch(/<img src=x|<script/);
  expect(files["report.md"].split("## Appendix")[0].match(/<img|<script|[^\\]\*b/)).toBeNull();
  expect(parse(files["tables/km-groups.csv"]).map(([group]) => group)).toEqual(["group", `'${evil}`, "'@x"]);
  expect(folder.results().analyses.km.tables.groups[0].group).toBe(evil);
});

test("a failed build leaves the last report whole, and a good one removes only its own old files", () => {
  const folder = trial();
  folder.build("md,json");
  folder.write("reports/trial/figures/mine.svg", "<svg/>");
  const before = folder.snapshot("reports");
  folder.write("trial.yaml", SPEC.replace('"ulcer=1"', '"gone"').replace("by: sex", "by: ulcer"));
  expect(folder.build("md,json").status).toBe(2);
  expect(folder.snapshot("reports")).toEqual(before);

  folder.write("trial.yaml", SPEC.replace(/.*id: km.*\n/, ""));
  folder.build("md,json");
  const names = Object.keys(folder.snapshot("reports"));
  expect(names).toContain("trial/figures/mine.svg");
  expect(names.filter((name) => name.includes("km-") || name.startsWith("."))).toEqual([]);
});

test("without a browser the other formats are written, and the message says how to get one", () => {
  const folder = trial();
  const { status, stderr } = folder.riskset(["build", "trial.yaml"], { RISKSET_BROWSER: folder.path("no-browser") });
  expect([
    status,
    existsSync(folder.path("reports/trial/index.html")),
    existsSync(folder.path("reports/trial/report.pdf")),
  ]).toEqual([1, true, false]);
  expect(stderr).toMatch(/RISKSET_BROWSER/);
});

test("a long curve is thinned, unless the analysis says otherwise", async () => {
  const t = Array.from({ length: 2500 }, (_, i) => i + 1);
  const curve = async (keys) =>
    (await analyze({ t, s: t.map(() => 1) }, { method: "kaplan-meier", outcome: { time: "t", status: "s" }, ...keys }))
      .tables.curve;
  const [thinned, full] = [await curve(), await curve({ curves: "full" })];
  expect([thinned.length, full.length]).toEqual([1000, 2500]);
  expect([thinned[0], thinned[999]]).toEqual([full[0], full[2499]]);
});

describe("--data", () => {
  const rerun = (data, spec = SPEC) => {
    const folder = trial(spec, { "new.csv": data });
    return { ...folder.build("json", "--data", "new.csv"), results: folder.results };
  };

  test("reruns the spec on another file", () => {
    const { provenance, analyses } = rerun(MELANOMA.split("\n").slice(0, 101).join("\n")).results();
    expect([provenance.data[0].file, analyses.km.tables.fit[0].n]).toEqual(["new.csv", 100]);
  });

  test("tells of a column that has gone, a new level and a new status code", () => {
    const { status, stderr } = rerun(`${MELANOMA.replace("ulcer", "lesion")}99,9,2,50,1970,1,1\n`);
    expect(status).toBe(2);
    for (const told of [/no column "ulcer"/, /new level "2".*\n\s+new.csv:207/, /new status code "9".*`censored`/])
      expect(stderr).toMatch(told);
  });

  test("takes a new status code that the spec names", () => {
    expect(rerun(`${MELANOMA}99,9,1,50,1970,1,1\n`, SPEC.replace("censored: 2", "censored: [2, 9]")).status).toBe(0);
  });
});

describe("the cache", () => {
  const withModel = `${SPEC}  - { id: c, method: concordance, cause: 1, markers: [{ model: fg }] }\n`;
  const computed = (folder, ...flags) => /(\d+) computed/.exec(folder.build("json", ...flags).stdout)?.[1] ?? "all";

  test("computes what changed and what depends on it, and changes no byte", () => {
    const folder = trial(withModel);
    expect(computed(folder)).toBe("all");
    folder.write("trial.yaml", withModel.replace("The ratio", "That ratio"));
    folder.write("melanoma.csv", MELANOMA.replace("1972", "1971"));
    expect(computed(folder)).toBe("0");
    folder.write("trial.yaml", withModel.replace("[ulcer, sex]", "[ulcer, age]"));
    expect(computed(folder)).toBe("2");
    const cached = folder.snapshot("reports");
    expect(computed(folder, "--no-cache")).toBe("all");
    expect(folder.snapshot("reports")).toEqual(cached);
    expect(folder.read(".riskset/cache/.gitignore")).toBe("*\n");
  });

  test("computes a damaged entry again", () => {
    const folder = trial();
    folder.build();
    const before = folder.results();
    const [entry] = readdirSync(folder.path(".riskset/cache")).filter((name) => name !== ".gitignore");
    const bytes = Buffer.from(folder.snapshot(".riskset/cache")[entry], "latin1");
    bytes[bytes.length >> 1] ^= 1;
    folder.write(`.riskset/cache/${entry}`, bytes);
    expect(computed(folder)).toBe("1");
    expect(folder.results()).toEqual(before);
  });
});

describe("a study report", () => {
  const spec = `authors: [{ name: Biostatistics unit, affiliation: A & B }]\nsponsor: The sponsor\nprotocol: 007\nversion: 1.10\ndate: 2020-01-15\npaper: letter\nstylesheet: own.css\nlogo: logo.svg\n${SPEC}`;
  const files = {
    "own.css": "h1 { color: teal } /* </style><b> */",
    "logo.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><rect width="90" height="30"/></svg>',
  };

  test("has a title page, its paper, its stylesheet and its logo", async () => {
    const folder = trial(spec, files);
    folder.build("html,pdf");
    const { "index.html": html, "report.pdf": pdf } = folder.snapshot("reports/trial");
    expect(/color: teal.*\\3c \/style.*<img class="logo"/s.test(html)).toBe(true);
    expect(/MediaBox \[(.*?)\]/.exec(pdf)[1]).toBe("0 0 612 792");
    const [first] = (await extractText(new Uint8Array(Buffer.from(pdf, "latin1")))).text;
    expect(first.replace(/\s+/g, " ")).toMatch(
      /Melanoma Biostatistics unit A & B Sponsor The sponsor Protocol 007 Version 1.10 Date 2020-01-15/,
    );
    expect(first).not.toContain("Contents");
  });

  test("in Word has Word's own headings, captions, tables and equations", () => {
    const folder = trial(spec, files);
    folder.build("docx,md");
    const written = folder.snapshot("reports/trial");
    const parts = unzipSync(Buffer.from(written["report.docx"], "latin1"));
    for (const name of Object.keys(parts).filter((part) => /\.(xml|rels)$/.test(part)))
      expect(new Parser().parse(strFromU8(parts[name])), name).toBeNull();
    const body = strFromU8(parts["word/document.xml"]);
    const count = (text, pattern) => text.match(pattern).length;
    expect(count(body, /SEQ Table/g)).toBe(count(written["report.md"], /^\*\*Table \d/gm));
    expect(count(body, /<w:drawing>/g)).toBe(count(written["report.md"], /^!\[/gm) + 1);
    expect(
      [/"Heading2"/, /<w:tblHeader\/>/, /<m:nary>.*<m:f>/s, /w:w="12240"/, /A &amp; B/].filter(
        (part) => !part.test(body),
      ),
    ).toEqual([]);
    expect(Buffer.from(parts["word/media/picture2.png"]).readUInt32BE(16)).toBeGreaterThan(2000);
  });
});

test("a folder's site links its reports relatively, and spares another's index.html", () => {
  const folder = trial(SPEC, { "a #b.yaml": SPEC.replace("Melanoma", "<i>Other</i>"), "mine/index.html": "mine" });
  folder.riskset(["build", ".", "--format", "html,json"]);
  const site = folder.read("reports/index.html");
  const links = [...site.matchAll(/<a href="([^"]+)"/g)].map(([, href]) => decodeURIComponent(href));
  expect([...new Set(links)]).toEqual([
    "a #b/index.html",
    "a #b/results.json",
    "trial/index.html",
    "trial/results.json",
  ]);
  expect(site).toContain("&lt;i&gt;Other");
  folder.riskset(["build", ".", "--format", "html", "--out", "mine"]);
  expect(folder.read("mine/index.html")).toBe("mine");
});
