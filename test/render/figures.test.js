import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { drawFigure } from "../../dist/render/figures/figure.js";
import { resolveScale } from "../../dist/render/figures/scale.js";
import { textWidth, wrap } from "../../dist/render/figures/text.js";
import { thinCurve } from "../../dist/render/figures/thin.js";
import { assorted, crowded, figure, forest, residuals, roc, scatter, sequence, survival } from "./samples.js";

const draw = (chart) => drawFigure(figure("test", chart));
const single = (layers, x = {}, y = {}) => ({
  type: "panels",
  panels: [{ x: { label: "x", ...x }, y: { label: "y", ...y }, layers }],
});
const groups = (svg, name) => svg.match(new RegExp(`<g class="${name}".*?</g>`, "gs"));
const texts = (svg) =>
  [...svg.matchAll(/<text x="(.*?)" y="(.*?)".*?>(.*?)</g)].map(([, x, y, text]) => ({ x: +x, y: +y, text }));
const paths = (svg) => [...groups(svg, "data")[0].matchAll(/ d="(.*?)"/g)].map(([, data]) => data);
const tickPositions = (svg) => [...svg.match(/class="ticks".*/)[0].matchAll(/M([\d.]+)/g)].map(([, x]) => Number(x));
const height = (svg) => Number(svg.match(/height="(\d+)"/)[1]);

/** The vertices of a path, in the units of a panel whose axes both run from 0 to `size`. */
function vertices(svg, data, size) {
  const ticks = tickPositions(svg);
  const [top, bottom] = groups(svg, "y-axis")[0]
    .match(/square" d="M\S+ ([\d.]+)L\S+ ([\d.]+)/)
    .slice(1);
  const scaled = (value, from, to) => Math.round((10 * size * (value - from)) / (to - from)) / 10 + 0;
  let [x, y] = [0, 0];
  return [...data.matchAll(/([MLHV])(-?[\d.]+) ?(-?[\d.]*)/g)].map(([, command, a, b]) => {
    [x, y] = { H: [a, y], V: [x, a] }[command] ?? [a, b];
    return [scaled(x, ticks[0], ticks.at(-1)), scaled(y, bottom, top)];
  });
}

describe("text", () => {
  test("is measured by Arial's published widths", () => {
    expect(textWidth("0", { size: 2048 })).toBe(1139);
    expect(textWidth("Wi", { size: 2048 })).toBe(1933 + 455);
    expect(textWidth("i", { size: 2048, bold: true })).toBe(569);
  });

  test("wraps within the width and loses no character", () => {
    const property = fc.property(fc.string({ maxLength: 200 }), fc.integer({ min: 30, max: 300 }), (text, width) => {
      const lines = wrap(text, width);
      expect(lines.join("").replaceAll(" ", "")).toBe(text.replaceAll(" ", ""));
      for (const line of lines) expect(textWidth(line)).toBeLessThan(width + 0.02);
    });
    fc.assert(property, { seed: 1 });
  });

  test("keeps a short aside whole", () => {
    expect(wrap("Hazard ratio (95% CI)", 105)).toEqual(["Hazard ratio", "(95% CI)"]);
  });
});

describe("axes", () => {
  test.each([
    [{}, [0.03, 0.97], "0.0 0.2 0.4 0.6 0.8 1.0"],
    [{}, [-3, 4], "−4 −2 0 2 4"],
    [{ percent: true, domain: [0, 0.3] }, [], "0 5 10 15 20 25 30"],
    [{ scale: "log" }, [0, 0.3, 8], "0.2 0.5 1 2 5 10"],
    [{ scale: "log" }, [0.85, 1.2], "0.8 0.9 1 1.1 1.2"],
    [{}, [0, 4e-7], "0 10⁻⁷ 2×10⁻⁷ 3×10⁻⁷ 4×10⁻⁷"],
    [{ ticks: [0, 365.25, 730.5, 9999], domain: [0, 800] }, [], "0.00 365.25 730.50"],
    [{ ticks: [0, 1 / 3, 2 / 3, 1] }, [], "0.000 0.333 0.667 1.000"],
  ])("%j on %j has the ticks %s", (axis, values, expected) => {
    const { ticks } = resolveScale({ label: "", ...axis }, [values], 5);
    expect(ticks.map((tick) => tick.label).join(" ")).toBe(expected);
  });
});

describe("layers", () => {
  const square = { domain: [0, 4], ticks: [0, 4] };

  test("a step holds its value until the next x, also before a gap", () => {
    const svg = draw(single([{ mark: "line", step: true, x: [0, 1, 2, 3, 4], y: [4, 3, null, 1, 1] }], square, square));
    expect(paths(svg)[0].match(/M/g)).toHaveLength(2);
    expect(vertices(svg, paths(svg)[0], 4).join(" ")).toBe("0,4 1,4 1,3 2,3 3,1 4,1");
  });

  test("both edges of a band step at the same times", () => {
    const band = { mark: "band", step: true, x: [0, 2, 4], lower: [2, 1, 1], upper: [4, 3, 3] };
    const svg = draw(single([band], square, square));
    expect(vertices(svg, paths(svg)[0], 4).join(" ")).toBe("0,4 2,4 2,3 4,3 4,1 2,1 2,2 0,2");
  });

  test("a line that leaves the axes is cut off, and a point outside is left out", () => {
    const values = { x: [1, 2], y: [1, 9] };
    const layers = ["line", "points"].map((mark) => ({ mark, ...values }));
    const svg = draw(single(layers, square, square));
    expect(groups(svg, "data")[0]).toMatch(/<svg .*viewBox.*\n<path.*\n<\/svg>/);
    expect(vertices(svg, paths(svg)[1], 4)).toEqual([[1, 1]]);
  });

  test("a thinned step function is right to a quarter of a pixel at the end of every column", () => {
    const moves = fc.array(fc.tuple(fc.nat(8), fc.integer({ min: -9, max: 9 })), { minLength: 1, size: "large" });
    const held = (points, at) => points.findLast(([x]) => x <= at)[1];
    const property = fc.property(moves, (steps) => {
      const points = [[0, 0]];
      for (const [dx, dy] of steps) points.push([points.at(-1)[0] + dx / 32, points.at(-1)[1] + dy / 16]);
      const thinned = thinCurve(points, true);
      expect(thinned.at(-1)).toEqual(points.at(-1));
      for (let at = 0.49; at < points.at(-1)[0]; at += 0.5) {
        expect(Math.abs(held(thinned, at) - held(points, at))).toBeLessThan(0.25);
      }
    });
    fc.assert(property, { seed: 1 });
  });

  test.each(["line", "band", "points", "intervals", "rectangles"])("%s: the size is bounded", (mark) => {
    const x = sequence(50_000, (k) => k);
    const y = x.map(scatter);
    const upper = y.map((value) => value + 1);
    const layer = { mark, x, y, lower: y, upper, x1: x, x2: x.map((k) => k + 500), y1: y, y2: upper };
    expect(draw(single([layer])).length).toBeLessThan(120_000);
  });

  test.each(["line", "points"])("%s: an outlier survives thinning", (mark) => {
    const x = sequence(20_000, (k) => k / 5000);
    const y = x.map((_, k) => (k === 10_001 ? 4 : scatter(k)));
    const svg = draw(single([{ mark, x, y }], square, square));
    expect(vertices(svg, paths(svg)[0], 4)).toContainEqual([2, 4]);
  });

  test("no values, constants and extremes give finite coordinates", () => {
    const value = fc.constantFrom(null, 0, 1, -1, 0.5, 1e-300, 1e300, Infinity, -Infinity, Number.NaN);
    const values = fc.array(value, { maxLength: 4 });
    const axis = fc.record({ scale: fc.constant("log"), domain: fc.tuple(value, value) }, { requiredKeys: [] });
    const property = fc.property(values, values, axis, axis, fc.boolean(), (x, y, xAxis, yAxis, step) => {
      const all = { x, y, lower: y, upper: x, x1: x, x2: y, y1: y, y2: x, text: ["a"], step };
      const marks = ["line", "band", "points", "intervals", "rectangles", "labels", "rule", "region"];
      const layers = marks.map((mark) => ({ mark, ...all, axis: "y", at: y[0], from: x[0], to: x[1], label: "r" }));
      const rows = [{ label: "a", estimates: [{ estimate: x[0], lower: x[1], upper: y[0], cells: [] }] }];
      const svg = draw(single(layers, xAxis, yAxis));
      const trees = draw({ type: "forest", axis: { label: "", ...xAxis }, columns: ["p"], rows });
      expect(svg + trees).not.toMatch(/NaN|Infinity|undefined|null/);
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
    expect(draw({ type: "panels", panels: [] })).not.toMatch(/NaN|Infinity/);
  });

  test.each([
    ["below a rising line", [0, 1], 1],
    ["above a falling line", [1, 0], -1],
  ])("a label stands clear, %s", (_, y, side) => {
    const layers = [
      { mark: "line", x: [0, 1], y },
      { mark: "labels", x: [0.5], y: [0.5], text: ["here"] },
    ];
    const svg = draw(single(layers));
    const [, from, , to] = paths(svg)[0]
      .match(/[\d.]+/g)
      .map(Number);
    const label = texts(svg).find(({ text }) => text === "here");
    expect(Math.sign(label.y - (from + to) / 2)).toBe(side);
  });

  test("twenty series differ in colour or dashes, and eight in both", () => {
    const svg = draw(single(sequence(20, (series) => ({ mark: "line", x: [0, 1], y: [0, series], series }))));
    const lines = groups(svg, "data")[0].match(/<path.* d=/g);
    expect(new Set(lines).size).toBe(20);
    for (const attribute of [/stroke=".*?"/, /dasharray=".*?"/]) {
      expect(new Set(lines.slice(0, 8).map((line) => line.match(attribute)?.[0])).size).toBe(8);
    }
  });
});

describe("numbers at risk", () => {
  test.each([
    ["three groups", survival()],
    ["eight long labels and six digits", crowded()],
  ])("stand at their ticks: %s", (_, chart) => {
    const svg = draw(chart);
    const { rows } = chart.panels[0].riskTable.parts[0];
    const drawn = groups(svg, "counts").map(texts);
    expect(drawn.map((row) => row.map(({ text }) => Number(text.replace(",", ""))))).toEqual(rows.map((r) => r.counts));
    for (const row of drawn) expect(row.map(({ x }) => x)).toEqual(tickPositions(svg));
  });

  test("keep to their own ticks when some ticks lie off the axis", () => {
    const chart = survival({ groups: ["A"] });
    chart.panels[0].x.domain = [2, 4];
    const { counts } = chart.panels[0].riskTable.parts[0].rows[0];
    expect(texts(groups(draw(chart), "counts")[0]).map(({ text }) => Number(text))).toEqual(counts.slice(2, 5));
  });
});

describe("forest plots", () => {
  test("put an estimate at its place on the log axis, level with its label", () => {
    const rows = [{ label: "Age", estimates: [{ estimate: 2, lower: 1.5, upper: 3, cells: [] }] }];
    const svg = draw({ type: "forest", axis: { label: "", scale: "log", ticks: [1, 4] }, columns: [], rows });
    const [left, right] = tickPositions(svg);
    const [, x, y] = paths(svg)[1].match(/M(\S+) ([\d.]+)/);
    expect(Number(x)).toBeCloseTo((left + right) / 2, 1);
    expect(texts(svg)[0].y - y).toBeCloseTo(4, 0);
  });

  test("let a wild interval run off both ends with arrow heads", () => {
    const svg = draw(forest());
    expect(svg.match(/class="arrow"/g)).toHaveLength(2);
    expect(texts(groups(svg, "x-axis")[0])[0].text).toBe("0.5");
  });

  test("fit a page with 66 rows", () => {
    expect(height(draw(forest(60)))).toBeLessThanOrEqual(830);
  });
});

test("a change of one count changes one line", () => {
  const changed = survival();
  changed.panels[0].riskTable.parts[0].rows[1].counts[3] += 1;
  const before = draw(survival()).split("\n");
  const after = draw(changed).split("\n");
  expect(after.filter((line, k) => line !== before[k])).toHaveLength(1);
});

test.each(Object.entries({ survival, forest, residuals, roc, assorted }))("gallery: %s", async (name, chart) => {
  const svg = drawFigure(figure(name, chart()));
  expect(svg).toContain(`<title>The ${name} figure.</title>\n<desc>Describes ${name}.</desc>`);
  expect(svg).not.toMatch(/ id=|\s[xyd]="[^"]*\.\d\d/);
  await expect(svg).toMatchFileSnapshot(`gallery/${name}.svg`);
});
