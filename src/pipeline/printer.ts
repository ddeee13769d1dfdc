import type { Printer } from "../render/pdf.js";

/** One browser for all the PDFs of a build. It starts at once, while the analyses run. */
export class SharedPrinter {
  /** Why a PDF could not be made, once that is known. */
  failure?: string;
  readonly #printer: Promise<Printer | undefined>;

  constructor() {
    this.#printer = this.#open();
    // Any other error surfaces in `print`; until then it must not count as unhandled.
    this.#printer.catch(() => {});
  }

  /** `undefined` if there is no browser, or it fails. */
  async print(html: string, title: string): Promise<Uint8Array | undefined> {
    return (await this.#printer)?.print(html, { title }).catch((error: Error) => {
      this.failure = error.message;
      return undefined;
    });
  }

  async close(): Promise<void> {
    await (await this.#printer.catch(() => undefined))?.close();
  }

  async #open(): Promise<Printer | undefined> {
    const { BrowserError, openPrinter } = await import("../render/pdf.js");
    try {
      return await openPrinter();
    } catch (error) {
      if (!(error instanceof BrowserError)) throw error;
      this.failure = error.message;
      return undefined;
    }
  }
}
