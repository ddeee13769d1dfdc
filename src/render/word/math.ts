import katex from "katex";
import { Parser } from "saxen";
import { type Markup, markup } from "../markup.js";
import { run } from "./xml.js";

// TeX becomes a Word equation by way of KaTeX's MathML.

interface Element {
  name: string;
  attributes: Record<string, string>;
  children: Element[];
  text: string;
}

/** TeX that cannot be set is shown as it was written. */
export function equation(tex: string, display: boolean): Markup {
  let mathml: string;
  try {
    mathml = katex.renderToString(tex, { displayMode: display, output: "mathml", strict: "ignore" });
  } catch {
    return run(tex, { style: "Code" });
  }
  const math = markup`<m:oMath>${convert(parse(mathml))}</m:oMath>`;
  return display ? markup`<m:oMathPara>${math}</m:oMathPara>` : math;
}

function parse(mathml: string): Element {
  const open: Element[] = [{ name: "mrow", attributes: {}, children: [], text: "" }];
  new Parser()
    .on("openTag", (name, attributes) => {
      const element = { name, attributes: attributes(), children: [], text: "" };
      open[open.length - 1].children.push(element);
      open.push(element);
    })
    .on("closeTag", () => open.pop())
    .on("text", (text, decode) => {
      open[open.length - 1].text += decode(text);
    })
    .write(mathml)
    .end();
  return open[0];
}

const ACCENTS: Record<string, string> = {
  "^": "\u0302",
  ˉ: "\u0305",
  "‾": "\u0305",
  "~": "\u0303",
  "˙": "\u0307",
  "¨": "\u0308",
  "⃗": "\u20d7",
};
const SCRIPTED = ["msub", "msup", "msubsup", "munder", "mover", "munderover"];
const OPENING = "([{";
const CLOSING = ")]}";

const part = (name: string, content: Markup | Markup[] | undefined) => markup`<m:${name}>${content}</m:${name}>`;

function letters(text: string, style?: "p" | "b" | "bi" | "text"): Markup {
  const properties = style === "text" ? markup`<m:nor/>` : style && markup`<m:sty m:val="${style}"/>`;
  return markup`<m:r>${properties && part("rPr", properties)}<m:t xml:space="preserve">${text}</m:t></m:r>`;
}

function convert(element: Element): Markup {
  const { name, attributes, children, text } = element;
  const [a, b, c] = SCRIPTED.includes(name) || ["mfrac", "mroot"].includes(name) ? children.map(convert) : [];
  switch (name) {
    case "annotation":
    case "mphantom":
      return markup``;
    case "mi": {
      const variant = attributes.mathvariant ?? ([...text].length > 1 ? "normal" : "");
      if (text === "∣") return letters("|", "text");
      return letters(text, ({ normal: "p", bold: "b", "bold-italic": "bi" } as const)[variant]);
    }
    case "mn":
      return letters(text);
    case "mo":
      // Function application is invisible. A sign without its partner or its operands goes as text, which any reader can set.
      if (children.length > 0) return sequence(children);
      return text === "\u2061" ? markup`` : letters(text, /^[()[\]{}∣|∥∗′#%]$/.test(text) ? "text" : undefined);
    case "mtext":
      return letters(text, "text");
    case "mspace":
      return letters(Number.parseFloat(attributes.width ?? "0") >= 1 ? "\u2003" : "", "text");
    case "msub":
      return part("sSub", [part("e", a), part("sub", b)]);
    case "msup":
      return part("sSup", [part("e", a), part("sup", b)]);
    case "msubsup":
    case "munderover":
      return part("sSubSup", [part("e", a), part("sub", b), part("sup", c)]);
    case "munder":
      return part("limLow", [part("e", a), part("lim", b)]);
    case "mover": {
      const accent = ACCENTS[children[1].text];
      return accent
        ? part("acc", [part("accPr", markup`<m:chr m:val="${accent}"/>`), part("e", a)])
        : part("limUpp", [part("e", a), part("lim", b)]);
    }
    case "mfrac":
      return part("f", [
        part("fPr", markup`<m:type m:val="${attributes.linethickness === "0px" ? "noBar" : "bar"}"/>`),
        part("num", a),
        part("den", b),
      ]);
    case "msqrt":
      return part("rad", [
        part("radPr", markup`<m:degHide m:val="1"/>`),
        part("deg", undefined),
        part("e", sequence(children)),
      ]);
    case "mroot":
      return part("rad", [part("deg", b), part("e", a)]);
    case "mtable":
      return part(
        "m",
        children.map((row) =>
          part(
            "mr",
            row.children.map((cell) => part("e", convert(cell))),
          ),
        ),
      );
    default: {
      const [first, last] = [children[0], children.at(-1)];
      if (first?.attributes.fence !== "true" || name !== "mrow" || children.length < 2) return sequence(children);
      const isClosed = last?.attributes.fence === "true";
      return fenced(first.text, isClosed ? last.text : "", children.slice(1, isClosed ? -1 : undefined));
    }
  }
}

function fenced(open: string, close: string, inner: Element[]): Markup {
  const [begin, end] = [open, close].map((sign) => sign.replace("∣", "|"));
  return part("d", [
    part("dPr", markup`<m:begChr m:val="${begin}"/><m:endChr m:val="${end}"/>`),
    part("e", sequence(inner)),
  ]);
}

const isSign = ({ name, text }: Element, signs: string) => name === "mo" && text.length === 1 && signs.includes(text);

/** MathML lists a sum and its term side by side, and a bracket beside its content; in Word each holds the other. */
function sequence(elements: Element[]): Markup {
  const converted: Markup[] = [];
  for (let k = 0; k < elements.length; k++) {
    const element = elements[k];
    const base = SCRIPTED.includes(element.name) ? element.children[0] : element;
    if (isSign(base, "∑∏∫")) {
      const end = endOfTerm(elements, k + 1);
      converted.push(largeOperator(element, base.text, elements.slice(k + 1, end)));
      k = end - 1;
    } else if (isSign(element, "+−=<>≤≥") && (k === elements.length - 1 || (k === 0 && !"+−".includes(element.text)))) {
      converted.push(letters(element.text, "text"));
    } else converted.push(convert(element));
  }
  return markup`${converted}`;
}

function endOfTerm(elements: Element[], start: number): number {
  for (let k = start, depth = 0; k < elements.length; k++) {
    const base = SCRIPTED.includes(elements[k].name) ? elements[k].children[0] : elements[k];
    depth += Number(isSign(base, OPENING)) - Number(isSign(base, CLOSING));
    if (depth < 0 || (depth === 0 && k > start && isSign(elements[k], "+−=,;≤≥<>≈"))) return k;
  }
  return elements.length;
}

function largeOperator({ name, children }: Element, sign: string, term: Element[]): Markup {
  const below = /sub|under/.test(name) ? children[1] : undefined;
  const above = /sup|over/.test(name) ? children.at(-1) : undefined;
  const place = name.startsWith("ms") ? "subSup" : "undOvr";
  const properties = markup`<m:chr m:val="${sign}"/><m:limLoc m:val="${place}"/><m:subHide m:val="${Number(!below)}"/><m:supHide m:val="${Number(!above)}"/>`;
  const body = term.length > 0 ? sequence(term) : letters("", "text");
  return part("nary", [
    part("naryPr", properties),
    part("sub", below && convert(below)),
    part("sup", above && convert(above)),
    part("e", body),
  ]);
}
