import { listOf } from "../../faults/suggest.js";

/** What was assumed in reading, and of which columns. */
export class Assumptions {
  readonly #columns = new Map<string, string[]>();

  add(what: string, column: string): void {
    if (!this.#columns.has(what)) this.#columns.set(what, []);
    this.#columns.get(what)?.push(column);
  }

  sentences(): string[] {
    return [...this.#columns].map(([what, names]) => `${what} in ${listOf(names)}.`);
  }
}
