import { type Fault, InputError, type Path } from "../faults/errors.js";
import { CURLY_QUOTES, type Source, type Within } from "./source.js";

/** Gathers what is wrong with one spec and its data, so that all of it is told at once. */
export class Faults {
  readonly #source: Source;
  readonly #found = new Map<string, Fault>();

  constructor(source: Source) {
    this.#source = source;
  }

  at(path: Path, message: string, within?: Within): void {
    const place = this.#source.locate(path, within);
    const hint = /[‘’“”]/.test(message.split("\n")[0]) && !message.includes("curly") ? ` ${CURLY_QUOTES}` : "";
    this.add({ message: message + hint, place });
  }

  /** A fault that several analyses share, such as one in the top-level outcome, is kept once. */
  add(fault: Fault): void {
    this.#found.set(JSON.stringify(fault), fault);
  }

  throwIfAny(): void {
    if (this.#found.size === 0) return;
    const { file } = this.#source.locate([]);
    const lineOf = ({ place }: Fault) => (place?.file === file ? (place.line ?? 0) : 0);
    throw new InputError([...this.#found.values()].sort((a, b) => lineOf(a) - lineOf(b)));
  }
}
