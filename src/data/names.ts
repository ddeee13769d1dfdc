import { cleanText } from "./column.js";

function fold(name: string): string {
  return cleanText(name).toLowerCase().replace(/\s+/g, " ");
}

/** A map from names in which a name is found whatever its letter case, spaces or Unicode form, unless two then collide. */
export class Names<Value> extends Map<string, Value> {
  #folded?: Map<string, string[]>;
  #indexed = 0;

  /** The names that this one could mean: itself if it is there, else all that fold to the same. */
  candidates(name: string): string[] {
    if (super.has(name)) return [name];
    if (!this.#folded || this.#indexed !== this.size) {
      this.#folded = new Map();
      this.#indexed = this.size;
      for (const key of this.keys())
        this.#folded.set(fold(key), [...(this.#folded.get(fold(key)) ?? []).slice(0, 9), key]);
    }
    return this.#folded.get(fold(name)) ?? [];
  }

  override get(name: string): Value | undefined {
    const found = this.candidates(name);
    return found.length === 1 ? super.get(found[0]) : undefined;
  }

  override has(name: string): boolean {
    return this.candidates(name).length === 1;
  }
}
