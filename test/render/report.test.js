import MarkdownIt from "markdown-it";
import { describe, expect, test } from "vitest";
import { renderReport } from "../../dist/render/index.js";
import { analysis, figure, HOSTILE, hostileReport, prose, report, roc, table } from "./samples.js";

const render = (sections, rest) => renderReport(report(sections, rest), { html: true, markdown: true });
const body = (html) => html.slice(html.indexOf("</h1>") + 6, html.indexOf("</main>")).trim();
const proseAs = (source) => {
  const { html, markdown } = render([prose(source)]);
  return { html: body(html), markdown: markdown.replace("# A trial\n\n", "").trimEnd() };
};
/** Reads Markdown as GitHub does, with raw HTML allowed. */
const permissive = new MarkdownIt({ html: true });

describe("the outline", () => {
  const sections = [
    analysis("first", [table(2, 1)]),
    prose("Opening words.\n\n### Results\n\n##### Skips a level"),
    analysis("deep", [prose("# Own heading\n\n## Beneath it"), table(2, 1), figure("roc", roc())]),
    prose("### Safety"),
    prose("No heading here."),
    analysis("a", [figure("roc", roc())]),
    analysis("b", [{ kind: "note", title: "ROC", choices: [], general: { see: "deep" } }]),
  ];
  const rest = { references: [{ markdown: "Cox (1972)." }], provenance: [table(2, 1)] };
  const { html, markdown, figures } = render(sections, rest);

  test("numbers headings alike in both formats", () => {
    const expected = [
      "## Contents",
      "## 1 Analysis first",
      "## 2 Results",
      "### 2.1 Skips a level",
      "#### 2.1.1 Analysis deep",
      "##### 2.1.1.1 Own heading",
      "###### 2.1.1.1.1 Beneath it",
      "## 3 Safety",
      "### 3.1 Analysis a",
      "### 3.2 Analysis b",
      "## References",
      "## Appendix: provenance",
    ];
    const headings = [...body(html).matchAll(/<h(\d).*?>(.*)<\/h/g)];
    expect(markdown.match(/^##.*/gm)).toEqual(expected);
    expect(headings.map(([, level, text]) => `${"#".repeat(level)} ${text.replace(/<.*?>/g, "")}`)).toEqual(expected);
  });

  test("numbers tables and figures, and names the files", () => {
    const expected = ["Table 1.", "Table 2.", "Figure 1.", "Figure 2.", "Table A1."];
    for (const text of [body(html), markdown]) expect(text.match(/(Table|Figure) A?\d\./g)).toEqual(expected);
    expect(Object.keys(figures)).toEqual(["deep-roc.svg", "a-roc.svg"]);
    expect(markdown).toContain("![Describes roc.](figures/a-roc.svg)");
    expect(figures["a-roc.svg"]).toBe(figures["deep-roc.svg"]);
  });

  test("links the contents and a repeated note to their sections", () => {
    for (const [, anchor] of html.matchAll(/href="#(.*?)"/g)) expect(html.split(`id="${anchor}"`)).toHaveLength(2);
    expect(markdown).toContain("  - [3.1 Analysis a](#31-analysis-a)");
    expect(markdown).toContain("[section 2.1.1](#211-analysis-deep)");
  });

  test("gives figures safe and distinct file names", () => {
    const clashing = [
      analysis("a-b", [figure("c", roc())]),
      analysis("A", [figure("b-c", roc()), figure("../x", roc())]),
    ];
    expect(Object.keys(render(clashing).figures)).toEqual(["a-b-c.svg", "A-b-c-2.svg", "A--x.svg"]);
  });

  test("makes only the formats asked for", () => {
    expect(Object.keys(renderReport(report(sections), { html: false, markdown: true }))).toEqual([
      "markdown",
      "figures",
    ]);
  });
});

describe("prose", () => {
  test.each(["From $5 to $10.", "$5-$10", "US$ 5 or US$ 6", String.raw`\$x\$`, "`$x$`", "$5 million (US$)", "$$"])(
    "%s is no maths",
    (source) => expect(proseAs(source).html).not.toContain("katex"),
  );

  test.each([
    ["It costs $5, and $x_1 * y_2 * z$ more.", "It costs \\$5, and $`x_1 * y_2 * z`$ more."],
    ["$2^k$", "$`2^k`$"],
    ["So\n$$\na\n+ b\n$$\nholds.", "So\n\n```math\na\n+ b\n```\n\nholds."],
    ["- $$a < b$$", "- ```math\n  a < b\n  ```"],
  ])("%j has one formula", (source, expected) => {
    const { html, markdown } = proseAs(source);
    expect(html.match(/class="katex"/g)).toHaveLength(1);
    expect(markdown).toBe(expected);
  });

  test("bad TeX is shown as written", () => {
    expect(proseAs(String.raw`$\frac{<b>$`).html).toMatch(/<code class="bad-tex".*>\\frac\{&lt;b&gt;<\/code>/);
  });

  test("images and script links come to nothing", () => {
    const source = String.raw`![A plot](plot.png) [a](javascript:alert(1)) [b](data:image/png;base64,A) \![c](https://example.org)`;
    const { html, markdown } = proseAs(source);
    for (const page of [html, permissive.render(markdown)]) {
      expect(page).toContain("A plot");
      expect(page.match(/<img|href=".*?"/g)).toEqual(['href="https://example.org"']);
    }
  });

  test.each([
    "Some *stress*, **strength**, ~~error~~, `` a`b ``, snake_case and a [link](https://example.org/a_(b)).",
    "3. one\n4. two\n   - inner\n   - <b>raw</b>\n\n> quoted\n>\n> twice",
    "- loose\n\n  second paragraph\n- item\n\n---\n\n````r\n```\n````",
    "hard  \nbreak\n\\# no heading\n1\\. no list &amp;lt; p <0.001",
    "| a | b |\n|--:|---|\n| `x\\|y` | \\| |",
    "<div>\n<!-- comment -->\n</div>",
  ])("%j means on GitHub what it means in the page", (source) => {
    expect(permissive.render(proseAs(source).markdown)).toBe(new MarkdownIt().render(source));
  });
});

test("a warning sets the spec's keys as code, and nothing else", () => {
  const { html } = render([analysis("a", [{ kind: "warning", text: "Say `variance: robust` for `<b>`." }])]);
  expect(html).toContain("Say <code>variance: robust</code> for `&lt;b&gt;`.");
});

describe("Markdown", () => {
  test("has tables without padding, and alerts", () => {
    const { markdown } = render([analysis("a", [table(2, 1), { kind: "warning", text: "# Few\nevents" }])]);
    expect(markdown).toContain(
      "| Characteristic | Active<br>Arm 1<br>N = 315 |\n| :-- | --: |\n| **Group 0** |  |\n| &emsp;Row 1 | 1.10 (1.14 to 3.23) |",
    );
    expect(markdown).toContain("> [!WARNING]\n> \\# Few<br>events");
  });

  test("keeps markup in every field as text", () => {
    const { markdown } = renderReport(hostileReport(), { html: false, markdown: true });
    const page = permissive.render(markdown);
    expect(page).not.toMatch(/<script|<img src="?x|<em>|href="c"/);
    expect(page.match(/<td/g)).toHaveLength(4);
    expect(page.replace(/<\/?span>/g, "")).toContain(
      `<td style="text-align:right">${permissive.utils.escapeHtml(HOSTILE)}<br>two</td>`,
    );
    expect(markdown).not.toContain("$x$");
  });
});

test("a page holds only the fonts that it needs", () => {
  const families = (source) => render([prose(source)]).html.match(/(?<=@font-face\{font-family:")[^"]+/g);
  expect(families("Plain.")).toEqual(["Source Serif 4", "Source Serif 4", "Arimo"]);
  expect(families("χ ≤").toSorted()).toEqual(["Arimo", "Signs", "Source Serif 4", "Source Serif 4", "Source Serif 4"]);
  expect(families("$x$").filter((name) => name.startsWith("KaTeX"))).toEqual(["KaTeX_Main", "KaTeX_Math"]);
});
