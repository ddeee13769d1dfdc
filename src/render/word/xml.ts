import { Markup, markup } from "../markup.js";

/** How a run of text is set. */
export interface Font {
  bold?: boolean;
  italic?: boolean;
  strike?: boolean;
  /** A character style of templates/word/styles.xml. */
  style?: "Code" | "Hyperlink";
}

export function run(text: string, { bold, italic, strike, style }: Font = {}): Markup {
  const properties = markup`${style && markup`<w:rStyle w:val="${style}"/>`}${bold && markup`<w:b/>`}${italic && markup`<w:i/>`}${strike && markup`<w:strike/>`}`;
  const lines = text.split("\n").map((line) => markup`<w:t xml:space="preserve">${line}</w:t>`.source);
  return markup`<w:r><w:rPr>${properties}</w:rPr>${new Markup(lines.join("<w:br/>"))}</w:r>`;
}

/** `properties` must be in the order of the schema, as Word accepts no other. */
export function paragraph(style: string, content: Markup | Markup[], properties?: Markup): Markup {
  return markup`<w:p><w:pPr><w:pStyle w:val="${style}"/>${properties}</w:pPr>${content}</w:p>`;
}

export function fieldMark(type: "begin" | "separate" | "end"): Markup {
  return markup`<w:r><w:fldChar w:fldCharType="${type}"/></w:r>`;
}

export function fieldStart(instruction: string): Markup {
  return markup`${fieldMark("begin")}<w:r><w:instrText xml:space="preserve"> ${instruction} </w:instrText></w:r>${fieldMark("separate")}`;
}

/** A field that Word can update, showing `text` until then. */
export function field(instruction: string, text: string, font?: Font): Markup {
  return markup`${fieldStart(instruction)}${run(text, font)}${fieldMark("end")}`;
}

/** What the parts of one document share: bookmarks, lists, links and pictures, each with its own number. */
export class Parts {
  readonly relations: { type: string; target: string }[] = [];
  readonly media = new Map<string, Uint8Array>();
  /** For each list, the number that it starts at, or 0 for bullets. */
  readonly lists: number[] = [];
  readonly #bookmarks = new Map<string, number>();

  relation(type: string, target: string): string {
    return `rId${this.relations.push({ type, target })}`;
  }

  /** The bookmark of an anchor of the outline. Word allows only short names without hyphens. */
  bookmarkName(anchor: string): string {
    if (!this.#bookmarks.has(anchor)) this.#bookmarks.set(anchor, this.#bookmarks.size + 1);
    return `_Ref${this.#bookmarks.get(anchor)}`;
  }

  bookmark(anchor: string, content: Markup | Markup[]): Markup {
    const name = this.bookmarkName(anchor);
    const id = this.#bookmarks.get(anchor);
    return markup`<w:bookmarkStart w:id="${id}" w:name="${name}"/>${content}<w:bookmarkEnd w:id="${id}"/>`;
  }
}
