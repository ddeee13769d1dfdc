import type { Appearance } from "../document/blocks.js";
import { fontRules, mathRules } from "./fonts/inline.js";
import { tableToHtml, withBreaks } from "./html-table.js";
import { type Content, escapeMarkup, Markup, markup } from "./markup.js";
import { type Heading, hasTitlePage, type Item, type Outline, type ParsedNote } from "./outline.js";
import { inlineToHtml, proseToHtml } from "./prose/to-html.js";
import { template } from "./template.js";

/** The report as one page that holds its styles, fonts and figures. `figures` has the SVG of each file name. */
export function renderHtml({ title, appearance, contents, items }: Outline, figures: Record<string, string>): string {
  const content = markup`${[
    hasTitlePage(appearance) ? titlePage(title, appearance) : markup`<h1>${title}</h1>`,
    contents.length > 1 && contentsToHtml(contents),
    items.map((item) => itemToHtml(item, figures)),
  ]}`;
  // Within a style element only its end tag is markup, and CSS reads the escape as the sign itself.
  const own = appearance?.stylesheet?.replace(/<(?=\/style)/gi, "\\3c ");
  return renderPage(title, content, [appearance?.paper === "letter" ? template("letter.css") : "", own ?? ""]);
}

export function renderPage(title: string, content: Markup, moreStyles: string[] = []): string {
  const body = markup`<main>\n${content}\n</main>`.source;
  const slots: Record<string, string> = {
    title: escapeMarkup(title),
    fonts: fontRules(body),
    styles: [mathRules(body), template("report.css"), template("print.css"), ...moreStyles].filter(Boolean).join("\n"),
    body,
  };
  return template("page.html").replace(/\{\{(\w+)\}\}/g, (_, slot) => slots[slot]);
}

function titlePage(title: string, { logo, authors, facts }: Appearance): Markup {
  const author = ({ name, affiliation }: Appearance["authors"][number]) =>
    markup`<li><strong>${name}</strong>${affiliation && markup`<br>${affiliation}`}</li>`;
  return markup`<header class="title-page">\n${[
    logo &&
      markup`<img class="logo" alt="Logo" src="data:${logo.type};base64,${Buffer.from(logo.bytes).toString("base64")}">`,
    markup`<h1>${title}</h1>`,
    authors.length > 0 && markup`<ul class="authors">\n${authors.map(author)}\n</ul>`,
    facts.length > 0 &&
      markup`<dl>\n${facts.map(({ label, value }) => markup`<dt>${label}</dt><dd>${value}</dd>`)}\n</dl>`,
  ]}\n</header>`;
}

function headingToHtml({ number, title }: Heading, links = true): Markup {
  const words =
    typeof title === "string" ? title : inlineToHtml(title.filter(({ type }) => links || !type.startsWith("link_")));
  return markup`${number && markup`<span class="number">${number}</span> `}<span>${words}</span>`;
}

function contentsToHtml(contents: Heading[]): Markup {
  const entries = contents.map((heading) => {
    const link = markup`<a href="#${heading.anchor}">${headingToHtml(heading, false)}</a>`;
    return markup`<li class="depth-${heading.depth}">${link}</li>`;
  });
  return markup`<nav aria-label="Contents">\n<h2>Contents</h2>\n<ol>\n${entries}\n</ol>\n</nav>`;
}

function itemToHtml(item: Item, figures: Record<string, string>): Content {
  switch (item.kind) {
    case "heading": {
      const level = Math.min(item.depth + 1, 6);
      return markup`<h${level} id="${item.anchor}">${headingToHtml(item)}</h${level}>`;
    }
    case "prose":
      return proseToHtml(item.tokens);
    case "paragraph":
      return markup`<p class="lead">${withBreaks(item.text)}</p>`;
    case "warning":
      return markup`<p class="warning" role="note"><b>Warning.</b> ${withKeys(item.text)}</p>`;
    case "table":
      return tableToHtml(item);
    case "figure":
      return markup`<figure class="chart" id="figure-${item.number}">\n${[
        new Markup(figures[item.file].trimEnd()),
        markup`<figcaption><b>Figure ${item.number}.</b> ${withBreaks(item.caption)}</figcaption>`,
      ]}\n</figure>`;
    case "note":
      return noteToHtml(item);
    case "code":
      return markup`<pre><code>${item.text.trimEnd()}</code></pre>`;
    case "references":
      return markup`<ul class="references">\n${item.entries.map((entry) => markup`<li>${proseToHtml(entry)}</li>`)}\n</ul>`;
  }
}

function noteToHtml({ title, choices, general, see }: ParsedNote): Markup {
  return markup`<aside class="note">\n${[
    markup`<p class="note-title"><b>Methodological note: ${title}</b></p>`,
    proseToHtml(general),
    see && markup`<p>The method is described in the note of <a href="#${see.anchor}">section ${see.number}</a>.</p>`,
    choices.length > 0 && markup`<p><strong>In this analysis.</strong> ${choices.join(" ")}</p>`,
  ]}\n</aside>`;
}

/** A warning names the spec's keys between backticks, as on a terminal. */
function withKeys(text: string): Markup {
  return new Markup(withBreaks(text).source.replace(/`([a-z][\w.]*(?:: [\w.-]+)?)`/g, "<code>$1</code>"));
}
