// These functions run in the browser, so each must stand alone.

/** Loads every font, also those that only the running header uses, and sets that header. */
export async function preparePage(header: string): Promise<void> {
  const characters = [...header].map((character) => `\\${character.codePointAt(0)?.toString(16)} `);
  const style = document.createElement("style");
  style.textContent = `@page { @top-left { content: "${characters.join("")}" } }`;
  document.head.prepend(style);
  await Promise.allSettled([...document.fonts].map((font) => font.load()));
}

/** Keeps "p = 0.02", "N = 315" and "(95% CI)" each on one line. No-break spaces would hide them from a search. */
export function bindPhrases(): void {
  const phrase = /\b(?:[pPnN]|df) [=<>] [\d.,]*\d|\b[\d.]+% Cr?I\b/g;
  for (const element of document.querySelectorAll("p, li, th, figcaption")) {
    for (const text of [...element.childNodes].filter((node) => node instanceof Text)) {
      for (const match of [...text.data.matchAll(phrase)].reverse()) {
        const span = document.createElement("span");
        span.style.whiteSpace = "nowrap";
        const bound = text.splitText(match.index);
        bound.splitText(match[0].length);
        bound.replaceWith(span);
        span.append(bound);
      }
    }
  }
}

/** A paragraph of three lines cannot be split without leaving one alone, which Chromium would do all the same. */
export function keepShortParagraphs(): void {
  const isShort = (paragraph: Element) =>
    paragraph.getBoundingClientRect().height < 3.6 * Number.parseFloat(getComputedStyle(paragraph).lineHeight);
  for (const paragraph of [...document.querySelectorAll<HTMLElement>("p, li")].filter(isShort)) {
    paragraph.style.breakInside = "avoid";
  }
}

/** Shrinks each table or formula that is wider than the page. Before type gets too small, intervals go beneath. */
export function fitWideBlocks(): void {
  const smallest = 0.72;
  for (const block of document.querySelectorAll<HTMLElement>("[data-fit]")) {
    const share = () => block.clientWidth / block.scrollWidth;
    if (share() < smallest) {
      block.classList.add("crowded");
      for (const { firstChild: text } of block.querySelectorAll("td.right")) {
        if (text instanceof Text) text.data = text.data.replace(" (", "\n(");
      }
    }
    // Rules and rounding do not shrink with the type, so one pass may fall short.
    for (let pass = 0, size = 1; pass < 4 && share() < 1; pass++) {
      size *= 0.995 * share();
      block.style.fontSize = `${size.toFixed(3)}em`;
    }
  }
}

/**
 * Fills the gap that a figure leaves when it moves to the next page, as a typesetter would: a figure that nearly fits
 * is made a little smaller, and one that does not lets the tables and the note of its section go first.
 * A table is split instead.
 * Pages cannot be measured, so for the while the report is laid out in columns of their size.
 */
export function closeGaps(): void {
  const main = document.querySelector("main");
  if (!main) return;
  main.style.cssText = "height: var(--page-height); columns: 1; column-fill: auto; column-gap: 0";
  const page = main.getBoundingClientRect();
  const column = (box: DOMRect) => Math.floor((box.left + box.width / 2 - page.left) / page.width);
  const lastBox = (element: Element) => [...element.getClientRects()].at(-1) ?? page;

  /** The headings and the count of rows right above a figure move with it. Returns the first of them, or the figure. */
  function opening(figure: Element): Element {
    const previous = figure.previousElementSibling;
    return previous?.matches("h2, h3, h4, h5, h6, .lead") ? opening(previous) : figure;
  }

  function gapBefore(figure: Element): number {
    const box = lastBox(opening(figure).previousElementSibling ?? figure);
    return column(box) < column(lastBox(figure)) ? page.bottom - box.bottom : 0;
  }

  function shrinkToFit(figure: Element, drawing: SVGElement): boolean {
    const { height } = drawing.getBoundingClientRect();
    const rest = lastBox(figure).bottom - lastBox(opening(figure)).top - height;
    const room = Math.floor(gapBefore(figure) - rest - 30);
    if (room < 0.82 * height || room >= height) return false;
    drawing.style.maxHeight = `${room}px`;
    return true;
  }

  for (const figure of main.querySelectorAll(".chart, .short")) {
    if (gapBefore(figure) > 0.25 * page.height) figure.classList.remove("short");
    const drawing = figure.querySelector("svg");
    while (drawing && !shrinkToFit(figure, drawing) && gapBefore(figure) > 0.2 * page.height) {
      let next = figure.nextElementSibling;
      while (next?.matches(".chart")) next = next.nextElementSibling;
      if (!next?.matches(".table, .note") || opening(figure) !== figure) break;
      figure.before(next);
    }
  }
  main.style.cssText = "";
}

/** Writes the page numbers into the contents, and tells whether there were any. */
export function numberContents(pages: Record<string, number>): boolean {
  const links = Array.from(document.querySelectorAll<HTMLAnchorElement>("nav a"));
  for (const link of links) link.dataset.page = String(pages[link.hash.slice(1)] || "");
  return links.length > 0;
}
