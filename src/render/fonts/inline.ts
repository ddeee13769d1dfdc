import { remembered } from "../remember.js";
import { type Face, findGlyph, fontStack, katexFace, packageFile } from "./faces.js";

/** The classes of KaTeX's output that call for each of its faces. */
const MATH_FACES: Record<string, RegExp> = {
  "Main-Regular": /\bkatex\b/,
  "Main-Bold": /mathbf|textbf|boldsymbol/,
  "Main-Italic": /mathit|textit/,
  "Math-Italic": /mathnormal/,
  "Math-BoldItalic": /boldsymbol/,
  "AMS-Regular": /amsrm|mathbb|textbb/,
  "Caligraphic-Regular": /mathcal/,
  "Fraktur-Regular": /frak/,
  "Script-Regular": /mathscr|textscr/,
  "SansSerif-Regular": /mathsf|textsf/,
  "Typewriter-Regular": /mathtt|texttt/,
  "Size1-Regular": /delimsizing size1|delim-size1|small-op/,
  "Size2-Regular": /delimsizing size2|large-op/,
  "Size3-Regular": /delimsizing size3/,
  "Size4-Regular": /delimsizing size4|delim-size4/,
};

/** Each text style, with the elements that templates/report.css sets in it. */
const TEXT_STYLES: [Face[], RegExp][] = [
  [fontStack("Source Serif 4", 400), /<(main)>.*<\/\1>/gs],
  [fontStack("Source Serif 4", 600), /<(h\d|strong|nav)\b.*?<\/\1>/gs],
  [fontStack("Source Serif 4", 400, "italic"), /<(em)>.*?<\/\1>/gs],
  [fontStack("Arimo", 400), /<(h1|figure|table)\b.*?<\/\1>|<p class="warning".*?<\/p>/gs],
  [fontStack("Cousine", 400), /<(code)\b.*?<\/\1>/gs],
  [fontStack("Arimo", 700), /<(th|b)\b.*?<\/\1>|font-weight="700".*/g],
];

/** The @font-face rules, with their files inlined, of just those subsets that a page's body needs. */
export function fontRules(body: string): string {
  const whole = Object.keys(MATH_FACES).filter(classTest(body)).map(katexFace);
  const rules = new Map(whole.map((face) => [face.file, fontRule(face)]));
  const text = body.replace(/<math\b.*?<\/math>/gs, "").replace(/<span class="m(?:ord|rel|bin|op)\b[^>]*>[^<]*/g, "");
  for (const [stack, elements] of TEXT_STYLES) {
    for (const [face, codes] of facesFor(stack, text.match(elements)?.join("") ?? "")) {
      // Subsets of one family differ by their ranges. The first subset and the signs need none.
      const ranged = face !== stack[0] && face.family === stack[0].family;
      rules.set(face.file, fontRule(face, ranged ? codes : undefined));
    }
  }
  return [...rules.values()].join("\n");
}

/** KaTeX's styles, if the body has maths, without their links to font files. */
export function mathRules(body: string): string {
  if (!body.includes('class="katex')) return "";
  return String(packageFile("katex/dist/katex.min.css")).replace(/@font-face\{.*?\}/g, "");
}

function classTest(body: string): (name: string) => boolean {
  const classes = [...new Set(body.match(/<span class="[^"]*"/g))].join();
  return (name) => MATH_FACES[name].test(classes);
}

function facesFor(stack: Face[], text: string): Map<Face, number[]> {
  const faces = new Map<Face, number[]>(text ? [[stack[0], []]] : []);
  for (const character of new Set(text.match(/[^\n -~]/gu))) {
    const code = character.codePointAt(0) ?? 0;
    const face = findGlyph(stack, code)?.face;
    if (face) faces.set(face, [...(faces.get(face) ?? []), code]);
  }
  return faces;
}

const inlined = remembered(100, (file: string) => packageFile(`${file}.woff2`).toString("base64"));

function fontRule({ family, weight, style, file }: Face, codes?: number[]): string {
  const range = codes ? `unicode-range:${codes.map((code) => `U+${code.toString(16)}`).join(",")};` : "";
  const source = `url(data:font/woff2;base64,${inlined(file)})`;
  return `@font-face{font-family:"${family}";font-weight:${weight};font-style:${style};${range}src:${source}}`;
}
