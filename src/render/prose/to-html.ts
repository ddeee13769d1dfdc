import { createRequire } from "node:module";
import type Katex from "katex";
import type { Token } from "markdown-it";
import { Markup, markup } from "../markup.js";
import { remembered } from "../remember.js";
import { parser } from "./parse.js";

const require = createRequire(import.meta.url);

/** TeX that cannot be set is shown as it was written. KaTeX is loaded by the first formula. */
const formula = remembered(2000, (tex: string, displayMode: boolean): string => {
  const katex: typeof Katex = require("katex");
  try {
    return katex.renderToString(tex, { displayMode, strict: "ignore", maxSize: 20 });
  } catch (error) {
    return markup`<code class="bad-tex" title="${error instanceof Error ? error.message : ""}">${tex}</code>`.source;
  }
});

const display = (tex: string) => `<span class="formula" data-fit>${formula(tex, true)}</span>`;

const { rules } = parser.renderer;
rules.math_inline = (tokens, k) =>
  tokens[k].markup === "$$" ? display(tokens[k].content) : formula(tokens[k].content, false);
rules.math_block = (tokens, k) => `${display(tokens[k].content)}\n`;
rules.table_open = () => '<div class="scroll" data-fit>\n<table class="prose">\n';
rules.table_close = () => "</table>\n</div>\n";
// The outline has taken the headings that number the report. Those that remain, as in a note, stay out of it.
rules.heading_open = () => '<p class="subheading"><strong>';
rules.heading_close = () => "</strong></p>\n";

export function proseToHtml(tokens: Token[]): Markup {
  return new Markup(parser.renderer.render(tokens, parser.options, {}).trimEnd());
}

export function inlineToHtml(tokens: Token[]): Markup {
  return new Markup(parser.renderer.renderInline(tokens, parser.options, {}));
}
