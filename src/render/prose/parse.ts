import MarkdownIt, { type StateBlock, type StateInline, type Token } from "markdown-it";
import { withoutControls } from "../markup.js";

/** Markdown with TeX between dollar signs, as the tokens `math_inline` and `math_block`. Raw HTML is text. */
export const parser = new MarkdownIt({ html: false });
parser.inline.ruler.after("escape", "math_inline", inlineMath);
parser.block.ruler.before("fence", "math_block", blockMath, { alt: ["paragraph", "blockquote", "list"] });
parser.validateLink = (url) => /^(?:https?|mailto):/i.test(url) || !/^[^/?#]*:/.test(url);

export function parseProse(markdown: string): Token[] {
  const tokens = parser.parse(withoutControls(markdown), {});
  for (const token of tokens) {
    if (token.type === "fence" && token.info.trim() === "math") token.type = "math_block";
    // A report loads nothing, so an image leaves its description alone.
    for (const image of token.children?.filter((child) => child.type === "image") ?? []) {
      Object.assign(image, { type: "text", content: plainText(image.children ?? []), children: null });
    }
  }
  return tokens;
}

/** The words of inline tokens, without their formatting. */
export function plainText(tokens: Token[]): string {
  return tokens.map((token) => (token.type.endsWith("break") ? " " : token.content)).join("");
}

/**
 * Pandoc's rule tells maths from money: no space inside either dollar sign, and no digit after the second.
 * The first unescaped dollar sign must be the closing one, so an amount never swallows a later formula.
 */
const INLINE_MATH = /\$\$((?:\\.|[^\\$])+)\$\$|\$(?!\s)((?:\\.|[^\\$`])+)(?<!\s)\$(?!\d)/sy;

function inlineMath(state: StateInline, silent: boolean): boolean {
  INLINE_MATH.lastIndex = state.pos;
  const match = INLINE_MATH.exec(state.src);
  if (!match || INLINE_MATH.lastIndex > state.posMax) return false;
  const [whole, display, inline] = match;
  // In "$5 (US$)" or "$5 or 6$" words follow an amount: that is prose.
  if (inline !== undefined && /^[\d.,]+\s+\(?[A-Za-z]{2}[^\\^_=]*$/.test(inline)) return false;
  if (!silent) {
    const token = state.push("math_inline", "", 0);
    token.content = (display ?? inline).trim();
    token.markup = display === undefined ? "$" : "$$";
  }
  state.pos += whole.length;
  return true;
}

/** Lines from one that starts with $$ to one that ends with it. They are taken whole, so a leading "+" starts no list. */
function blockMath(state: StateBlock, start: number, end: number, silent: boolean): boolean {
  const line = (k: number) => state.src.slice(state.bMarks[k] + state.tShift[k], state.eMarks[k]).trimEnd();
  if (state.sCount[start] - state.blkIndent >= 4 || !line(start).startsWith("$$")) return false;
  const lines: string[] = [];
  for (let k = start; k < end && line(k) !== ""; k++) {
    lines.push(k === start ? line(k).slice(2) : line(k));
    const closing = lines[lines.length - 1].indexOf("$$");
    if (closing < 0) continue;
    if (closing !== lines[lines.length - 1].length - 2) return false;
    if (silent) return true;
    state.push("math_block", "", 0).content = lines.join("\n").slice(0, -2).trim();
    state.line = k + 1;
    return true;
  }
  return false;
}
