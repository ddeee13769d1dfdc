import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getDocumentProxy } from "unpdf";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { renderReport } from "../../dist/render/index.js";
import { BrowserError, openPrinter } from "../../dist/render/pdf.js";
import { analysis, figure, fullReport, prose, report, survival, table } from "./samples.js";

const toHtml = (source) => renderReport(source, { html: true, markdown: false }).html;
const { title } = fullReport();
const html = toHtml(fullReport());
const folder = mkdtempSync(join(tmpdir(), "riskset-test-"));
let printer;
let bytes;
let pdf;

async function read(file) {
  const document = await getDocumentProxy(new Uint8Array(file));
  const pages = [];
  for (let number = 1; number <= document.numPages; number++) {
    const page = await document.getPage(number);
    const { items } = await page.getTextContent();
    const text = items.map((item) => item.str + (item.hasEOL ? " " : "")).join("");
    pages.push({ items, size: page.view.slice(2), text: text.replace(/\s+/g, " ") });
  }
  return { document, pages, pageOf: (text) => pages.findLastIndex((page) => page.text.includes(text)) + 1 };
}

/** Runs a module in another Node process, in the scratch folder. */
function run(code, env) {
  const source = code.replaceAll("~/", new URL("../../dist/render/", import.meta.url).href);
  const options = { cwd: folder, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "inherit"] };
  return spawn(process.execPath, ["--input-type=module", "-e", source], options);
}

beforeAll(async () => {
  vi.stubEnv("SOURCE_DATE_EPOCH", "");
  printer = await openPrinter();
  bytes = await printer.print(html, { title });
  pdf = await read(bytes);
});
afterEach(() => vi.unstubAllEnvs());
afterAll(async () => {
  await printer?.close();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});

test("every page is A4 with the title and its number, and nothing runs into the margin", () => {
  for (const [k, { text, size, items }] of pdf.pages.entries()) {
    expect(size.map(Math.round)).toEqual([595, 842]);
    expect(text).toContain(title);
    expect(text).toContain(`Page ${k + 1} of ${pdf.pages.length}`);
    for (const { transform, width, str } of items) {
      if (str.trim() && transform[1] === 0) expect(transform[4] + width, str).toBeLessThan(595 - 55);
    }
  }
});

test("has bookmarks, and contents with the right pages", async () => {
  const [{ title: top, items }] = await pdf.document.getOutline();
  expect(top).toBe(title);
  const titles = items.map((item) => item.title).join("; ");
  expect(titles).toBe("Contents; 1 Objectives; 2 Results; 3 Conclusions; References; Appendix: provenance");
  for (const heading of ["2.3 Analysis cox", "3 Conclusions", "Appendix: provenance"]) {
    expect(pdf.pages[0].text).toContain(`${heading} ${pdf.pageOf(heading)}`);
  }
});

test("prints signs from its own fonts", () => {
  expect(pdf.pages[0].text.replaceAll(" ", "")).toContain("χ²≤≥−±×Λ₀∞→Łódź.Itcost$5or$10.");
  const fonts = Buffer.from(bytes)
    .toString("latin1")
    .match(/(?<=\/FontName \/\w{6}\+)[A-Za-z]+/g);
  expect([...new Set(fonts)].toSorted()).toEqual(["Arimo", "Cousine", "KaTeX", "Roboto", "SourceSerif"]);
});

test("repeats a table's head, and keeps headings, figures and captions with what they belong to", () => {
  const pages = pdf.pages.filter(({ text }) => /Row \d\d /.test(text));
  expect(pages.length).toBeGreaterThan(1);
  for (const { text } of pages) expect(text).toContain("Characteristic");
  for (let row = 12; row < 70; row += 6) expect(pdf.pageOf(`Group ${row}`)).toBe(pdf.pageOf(`Row ${row + 1} `));
  expect(pdf.pageOf("Table 2.")).toBe(pdf.pageOf("3.18"));
  expect(pdf.pageOf("Figure 7.")).toBe(pdf.pageOf("Centre 1 "));
  expect(pdf.pageOf("2.4 Analysis more")).toBe(pdf.pageOf("Figure 5."));
});

test("a table fills the gap before a figure that does not fit", async () => {
  const blocks = [prose("A line.\n\n".repeat(20)), figure("km", survival()), table(4, 2)];
  const { pageOf } = await read(await printer.print(toHtml(report([analysis("a", blocks)])), { title }));
  expect([pageOf("Table 1."), pageOf("Figure 1.")]).toEqual([1, 2]);
});

test("the bytes repeat in another process, folder, locale and time zone, after another report", async () => {
  writeFileSync(join(folder, "page.html"), html);
  const child = run(
    `import { readFileSync, writeFileSync } from "node:fs";
    import { openPrinter } from "~/pdf.js";
    const printer = await openPrinter();
    await printer.print("<h1>Another</h1>", { title: "Another" });
    writeFileSync("out.pdf", await printer.print(readFileSync("page.html", "utf8"), ${JSON.stringify({ title })}));
    await printer.close();`,
    { TZ: "Asia/Kathmandu", LC_ALL: "tr_TR.UTF-8", LANG: "tr_TR.UTF-8", SOURCE_DATE_EPOCH: "" },
  );
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(readFileSync(join(folder, "out.pdf")).equals(bytes)).toBe(true);
});

test("the date is SOURCE_DATE_EPOCH, or else fixed", async () => {
  expect((await pdf.document.getMetadata()).info.CreationDate).toBe("D:20000101000000+00'00'");
  vi.stubEnv("SOURCE_DATE_EPOCH", "1700000000");
  const { document } = await read(await printer.print("<p>Dated</p>", { title }));
  expect((await document.getMetadata()).info.ModDate).toBe("D:20231114221320+00'00'");
});

test.each([join(folder, "missing"), process.execPath])(
  "a browser that cannot start is told with the cure",
  async (path) => {
    vi.stubEnv("RISKSET_BROWSER", path);
    const error = await openPrinter().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BrowserError);
    expect(error.message).toContain(path);
    expect(error.message).toContain("Install Chrome, Chromium or Edge, or set RISKSET_BROWSER");
  },
);

test("a printed page loads nothing and runs no script", async () => {
  const requests = [];
  const server = createServer((request, response) => response.end(String(requests.push(request.url))));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const image = `<img src="http://127.0.0.1:${server.address().port}/image.png">`;
  const page = `<p>Unchanged</p>${image}<script>document.querySelector("p").textContent = "Changed"</script>`;
  const { pages } = await read(await printer.print(page, { title }).finally(() => server.close()));
  expect(requests).toEqual([]);
  expect(pages[0].text).toContain("Unchanged");
});

function running(pid) {
  try {
    // A process that has ended but awaits its parent is in state Z.
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test.runIf(process.platform === "linux").each(["SIGINT", "SIGKILL"])(
  "%s ends a busy process and its browser",
  async (signal) => {
    const child = run(
      `import { writeSync } from "node:fs";
      import { launchBrowser } from "~/print/browser.js";
      writeSync(1, String((await launchBrowser()).process().pid));
      for (const start = Date.now(); Date.now() - start < 60_000; );`,
    );
    const browser = Number(String(await once(child.stdout, "data")));
    expect(running(browser)).toBe(true);
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    await expect.poll(() => running(browser), { timeout: 20_000 }).toBe(false);
  },
);
