import { readFileSync } from "node:fs";
import { fontRules, mathRules } from "./fonts/inline.js";
import { tableToHtml, withBreaks } from "./html-table.js";
import { type Content, escapeMarkup, Markup, markup } from "./markup.js";
import type { Heading, Item, Outline, ParsedNote } from "./outline.js";
import { inlineToHtml, proseToHtml } from "./prose/to-html.js";

function template(name: string): string {
  return readFileSync(new URL(`../../templates/${name}`, import.meta.url), "utf8");
}

/** The report as one page that holds its styles, fonts and figures. `figures` has the SVG of each file name. */
export function renderHtml({ title, contents, items }: Outline, figures: Record<string, string>): string {
  const body = markup`<main>\n${[
    markup`<h1>${title}</h1>`,
    contents.length > 1 && contentsToHtml(contents),
    items.map((item) => itemToHtml(item, figures)),
  ]}\n</main>`.source;
  const slots: Record<string, string> = {
    title: escapeMarkup(title),
    fonts: fontRules(body),
    styles: [mathRules(body), template("report.css"), template("print.css")].join("\n"),
    body,
  };
  return template("page.html").replace(/\{\{(\w+)\}\}/g, (_, slot) => slots[slot]);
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
      return markup`<p>${withBreaks(item.text)}</p>`;
    case "warning":
      return markup`<p class="warning" role="note"><b>Warning.</b> ${withBreaks(item.text)}</p>`;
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
