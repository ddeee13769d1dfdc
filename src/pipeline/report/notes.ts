import { readdirSync, readFileSync } from "node:fs";
import { parse } from "yaml";
import { compareText } from "../../data/codes.js";
import { packageUrl } from "../package.js";

interface Work {
  /** `Fine and Gray 1999`. */
  cite: string;
  /** The entry in the list of references, in Markdown. */
  text: string;
}

let library: Map<string, Work> | undefined;

function works(): Map<string, Work> {
  const folder = packageUrl("templates/references/");
  library ??= new Map(
    readdirSync(folder).flatMap((file) => Object.entries<Work>(parse(readFileSync(new URL(file, folder), "utf8")))),
  );
  return library;
}

/** The general notes of the methods in one report, and the works that they cite. */
export class Notes {
  readonly #cited = new Set<Work>();

  /** A method's note, in which `[@fine1999; @gray1988]` cites in parentheses and `@fine1999` within the sentence. */
  of(method: string): string {
    return readFileSync(packageUrl(`templates/notes/${method}.md`), "utf8")
      .replace(/\[(@[^\]]+)\]/g, (_, keys: string) => `(${keys.replace(/@(\w+)/g, (_, key) => this.#cite(key))})`)
      .replace(/@([a-z]\w*)/g, (_, key) => this.#cite(key).replace(/ (\d{4}[a-z]?)$/, " ($1)"))
      .trim();
  }

  references(): { markdown: string }[] {
    return [...this.#cited]
      .sort((a, b) => compareText(a.text.toLowerCase(), b.text.toLowerCase()))
      .map(({ text }) => ({ markdown: text }));
  }

  #cite(key: string): string {
    const work = works().get(key);
    if (!work) throw new Error(`A note cites ${key}, which is not in templates/references.`);
    this.#cited.add(work);
    return work.cite;
  }
}
