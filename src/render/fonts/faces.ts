import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { advanceWidths } from "./woff.js";

const require = createRequire(import.meta.url);

/** One font file. `file` is its path in a package, without the ending. */
export interface Face {
  family: string;
  weight: number;
  style: "normal" | "italic";
  file: string;
}

const SUBSETS = ["latin", "greek", "latin-ext", "cyrillic", "vietnamese", "cyrillic-ext"];

export function packageFile(path: string): Buffer {
  return readFileSync(require.resolve(path));
}

/** A face of KaTeX, by a name such as "Main-BoldItalic". */
export function katexFace(name: string): Face {
  return {
    family: `KaTeX_${name.split("-")[0]}`,
    weight: name.includes("Bold") ? 700 : 400,
    style: name.includes("Italic") ? "italic" : "normal",
    file: `katex/dist/fonts/KaTeX_${name}`,
  };
}

function fontsourceFace(family: string, subset: string, weight: number, style: Face["style"]): Face {
  const name = family.toLowerCase().replaceAll(" ", "-");
  return { family, weight, style, file: `@fontsource/${name}/files/${name}-${subset}-${weight}-${style}` };
}

/** The text fonts' subsets hold no subscripts, relations or arrows, so these stand behind them. */
const SIGNS = [
  { ...fontsourceFace("Roboto", "math", 400, "normal"), family: "Signs" },
  katexFace("Main-Regular"),
  katexFace("AMS-Regular"),
];

/** The faces in which a character is looked for, in the order of the font stacks in templates/report.css. */
export function fontStack(
  family: "Arimo" | "Cousine" | "Source Serif 4",
  weight: number,
  style: Face["style"] = "normal",
): Face[] {
  return [...SUBSETS.map((subset) => fontsourceFace(family, subset, weight, style)), ...SIGNS];
}

const widthsByFile = new Map<string, Map<number, number>>();

/** The first face that has a character, with the character's width in ems. A file is read when first needed. */
export function findGlyph(stack: Face[], code: number): { face: Face; width: number } | undefined {
  for (const face of stack) {
    const widths = widthsByFile.get(face.file) ?? advanceWidths(packageFile(`${face.file}.woff`));
    widthsByFile.set(face.file, widths);
    const width = widths.get(code);
    if (width !== undefined) return { face, width };
  }
  return undefined;
}
