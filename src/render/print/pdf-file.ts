// Chromium writes a PDF's dictionaries uncompressed, so these few can be read and changed as text.

const LAST_SECOND = Date.UTC(9999, 11, 31) / 1000;

/** The same PDF with nothing in it that depends on when or how fast it was printed. */
export function reproducible(pdf: Uint8Array): Uint8Array {
  return Buffer.from(fixNodeNames(fixDates(Buffer.from(pdf).toString("latin1"))), "latin1");
}

/** Sets both dates of a PDF to SOURCE_DATE_EPOCH, or else to 1 January 2000. The length stays, so no offset moves. */
function fixDates(text: string): string {
  const epoch = process.env.SOURCE_DATE_EPOCH ?? "";
  const given = /^\d+$/.test(epoch) && Number(epoch) <= LAST_SECOND;
  const date = new Date(given ? Number(epoch) * 1000 : Date.UTC(2000, 0, 1));
  const digits = date.toISOString().replace(/\D/g, "").slice(0, 14);
  return text.replace(/(\/(?:CreationDate|ModDate) \(D:)\d{14}/g, `$1${digits}`);
}

/** Chromium names tagged cells by counters that its timing can shift. Their ranks do not shift, and keep the names' order. */
function fixNodeNames(text: string): string {
  const name = /\(node\d{8}\)/g;
  const ranks = new Map([...new Set(text.match(name))].sort().map((found, rank) => [found, rank + 1]));
  return text.replace(name, (found) => `(node${String(ranks.get(found)).padStart(8, "0")})`);
}

/** The page, counted from 1, of each anchor that a link in the PDF points to. */
export function anchorPages(pdf: Uint8Array): Record<string, number> {
  const text = Buffer.from(pdf).toString("latin1");
  const pages = [...text.matchAll(/^(\d+) 0 obj\n<<\/Type \/Page\n/gm)].map(([, object]) => object);
  const anchors = [...text.matchAll(/\/([\w-]+) \[(\d+) 0 R \/XYZ /g)];
  return Object.fromEntries(anchors.map(([, anchor, object]) => [anchor, pages.indexOf(object) + 1]));
}
