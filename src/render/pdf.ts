import type { Browser } from "puppeteer-core";
import { BrowserError, launchBrowser, reason } from "./print/browser.js";
import {
  bindPhrases,
  closeGaps,
  fitWideBlocks,
  keepShortParagraphs,
  numberContents,
  preparePage,
} from "./print/in-page.js";
import { anchorPages, reproducible } from "./print/pdf-file.js";

export { BrowserError };

export interface Printer {
  /** Prints a report's page. `title` becomes the running header. */
  print(html: string, options: { title: string }): Promise<Uint8Array>;
  close(): Promise<void>;
}

const LONGEST_HEADER = 110;
const PDF_OPTIONS = {
  format: "a4",
  preferCSSPageSize: true,
  printBackground: true,
  tagged: true,
  outline: true,
  waitForFonts: false,
  timeout: 0,
} as const;

/** Starts one browser for all the PDFs of a build. Throws a `BrowserError` if none can start. */
export async function openPrinter(): Promise<Printer> {
  const browser = await launchBrowser();
  return {
    print: (html, { title }) =>
      print(browser, html, title).catch((error) => {
        throw new BrowserError(`The browser could not print the PDF: ${reason(error)}.`, { cause: error });
      }),
    close: () => browser.close(),
  };
}

async function print(browser: Browser, html: string, title: string): Promise<Uint8Array> {
  const page = await browser.newPage();
  try {
    await Promise.all([page.setJavaScriptEnabled(false), page.setOfflineMode(true), page.emulateMediaType("print")]);
    await page.setContent(html, { timeout: 0 });
    await page.evaluate(preparePage, runningHeader(title));
    await page.evaluate(bindPhrases);
    await page.evaluate(fitWideBlocks);
    await page.evaluate(keepShortParagraphs);
    await page.evaluate(closeGaps);
    // CSS cannot yet ask for the page of a heading, so a first print finds them for the contents.
    const draft = await page.pdf(PDF_OPTIONS);
    const numbered = await page.evaluate(numberContents, anchorPages(draft));
    return reproducible(numbered ? await page.pdf(PDF_OPTIONS) : draft);
  } finally {
    await page.close();
  }
}

function runningHeader(title: string): string {
  const characters = [...title.replace(/\s+/g, " ")];
  if (characters.length <= LONGEST_HEADER) return characters.join("");
  const start = characters.slice(0, LONGEST_HEADER).join("");
  return `${start.replace(/ \S*$/, "")}…`;
}
