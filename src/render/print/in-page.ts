// These functions run in the browser, so each must stand alone.

/** Loads every font, also those that only the running header uses, and sets that header. */
export async function preparePage(header: string): Promise<void> {
  const characters = [...header].map((character) => `\\${character.codePointAt(0)?.toString(16)} `);
  const style = document.createElement("style");
  style.textContent = `@page { @top-left { content: "${characters.join("")}" } }`;
  document.head.prepend(style);
  await Promise.allSettled([...document.fonts].map((font) => font.load()));
}

/** Shrinks each table or formula that is wider than the page. A table's cells wrap before its type gets too small. */
export function fitWideBlocks(): void {
  const smallest = 0.72;
  for (const block of Array.from(document.querySelectorAll<HTMLElement>("[data-fit]"))) {
    const share = () => block.clientWidth / block.scrollWidth;
    if (share() < smallest) block.classList.add("crowded");
    // Rules and rounding do not shrink with the type, so one pass may fall short.
    for (let pass = 0, size = 1; pass < 4 && share() < 1; pass++) {
      size *= 0.995 * share();
      block.style.fontSize = `${size.toFixed(3)}em`;
    }
  }
}

/** Writes the page numbers into the contents, and tells whether there were any. */
export function numberContents(pages: Record<string, number>): boolean {
  const links = Array.from(document.querySelectorAll<HTMLAnchorElement>("nav a"));
  for (const link of links) link.dataset.page = String(pages[link.hash.slice(1)] || "");
  return links.length > 0;
}
