import { afterAll, beforeAll, expect, test } from "vitest";
import { renderReport } from "../../dist/render/index.js";
import { launchBrowser } from "../../dist/render/print/browser.js";
import { analysis, crowded, figure, fullReport, HOSTILE, hostileReport, report } from "./samples.js";

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** Opens a report without its content security policy, so that the tests see what the markup itself would do. */
async function open(source, width = 1000) {
  const { html, figures } = renderReport(source, { html: true, markdown: false });
  const page = await browser.newPage();
  const requests = [];
  page.on("request", (request) => request.url().startsWith("data:") || requests.push(request.url()));
  await page.setViewport({ width, height: 800 });
  await page.setOfflineMode(true);
  await page.setContent(html.replace(/<meta http-equiv.*/, ""));
  await page.evaluate(() => document.fonts.ready);
  return { page, requests, figures };
}

/** In the browser: each text of a figure that touches another or leaves the figure. */
function collisions() {
  const faults = [];
  for (const svg of document.querySelectorAll(".chart > svg")) {
    const edge = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    for (const [k, [text, a]] of texts.entries()) {
      if (a.left < edge.left || a.right > edge.right || a.top < edge.top || a.bottom > edge.bottom) faults.push(text);
      for (const [other, b] of texts.slice(k + 1)) {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 1 && down > 1.5) faults.push(`${text} / ${other}`);
      }
    }
  }
  return faults;
}

const sideBySide = () => ({ ...crowded(), panels: [...crowded().panels, ...crowded().panels] });

test("on a phone the page loads nothing and does not overflow, and a wide table scrolls", async () => {
  const { page, requests } = await open(fullReport(), 360);
  expect(requests).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  const scrolled = await page.$eval("#table-2 .scroll", (table) => {
    table.scrollLeft = 100;
    return table.scrollLeft;
  });
  expect(scrolled).toBe(100);
});

test("no text of a figure overlaps another or is clipped", async () => {
  const source = fullReport();
  source.sections.push(analysis("two", [figure("two", sideBySide())]), ...hostileReport().sections);
  const { page } = await open(source);
  expect(await page.evaluate(collisions)).toEqual([]);
});

test("numbers at risk are centred under their ticks, with long labels and eight groups", async () => {
  const { page } = await open(report([analysis("km", [figure("one", crowded()), figure("two", sideBySide())])]));
  const panels = await page.$$eval(".panel", (all) =>
    all.map((panel) => {
      const marks = panel.querySelector(".ticks");
      const starts = [...marks.getAttribute("d").matchAll(/M([\d.]+)/g)];
      const ticks = starts.map(([, x]) => new DOMPoint(Number(x), 0).matrixTransform(marks.getScreenCTM()).x);
      const centre = ({ left, right }) => (left + right) / 2;
      const cell = (text) => [Number(text.textContent.replace(",", "")), centre(text.getBoundingClientRect())];
      return { ticks, rows: [...panel.querySelectorAll(".counts")].map((row) => [...row.children].map(cell)) };
    }),
  );
  const expected = crowded().panels[0].riskTable.parts[0].rows;
  // At half the width, six digits fit under every second tick.
  expect(panels.map(({ rows }) => rows.flat().length)).toEqual([8 * 9, 8 * 5, 8 * 5]);
  for (const { ticks, rows } of panels) {
    for (const [group, row] of rows.entries()) {
      for (const [count, centre] of row) expect(centre).toBeCloseTo(ticks[expected[group].counts.indexOf(count)], 0);
    }
  }
});

test("markup stays text in the page and in standalone figures", async () => {
  const { page, requests, figures } = await open(hostileReport(), 360);
  expect(requests).toEqual([]);
  expect(await page.$$("script, img, [onerror], em")).toEqual([]);
  expect(await page.title()).toBe(hostileReport().title);
  expect(await page.$eval("tbody td", (cell) => cell.textContent)).toBe(HOSTILE);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  const tags = await page.evaluate((files) => {
    const parse = (svg) => [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("*")];
    return [...new Set(files.flatMap(parse).map((element) => element.tagName))];
  }, Object.values(figures));
  expect(tags.toSorted()).toEqual(["desc", "g", "path", "rect", "svg", "text", "title"]);
});
