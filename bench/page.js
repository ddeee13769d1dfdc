import { readFileSync, writeFileSync } from "node:fs";
import { drawFigure } from "../dist/render/figures/figure.js";

export const COMPARISONS = [
  "job",
  "rows",
  "peer",
  "first call (s)",
  "riskset (s)",
  "peer (s)",
  "times as fast",
  "target",
];
export const GROWTH = ["job", "rows", "seconds", "factor", "peak memory (MB)", ""];

const PAGE = new URL("../docs/performance.md", import.meta.url);
const line = (cells) => `| ${cells.join(" | ")} |`;

/** Replaces the measured jobs' rows in the page's two tables, in the `order` of all jobs, and draws the plot anew. */
export function writePage(comparisons, growth, order) {
  let page = readFileSync(PAGE, "utf8");
  const merge = (headings, rows) => {
    const start = page.indexOf(line(headings.slice(0, 3)));
    const [table] = /^(\|.*\n)+/.exec(page.slice(start));
    const old = table
      .trimEnd()
      .split("\n")
      .slice(2)
      .map((text) => text.slice(2, -2).split(" | "));
    const kept = old.filter(([job]) => order.includes(job) && !rows.some(([name]) => name === job));
    const all = [...kept, ...rows].sort((a, b) => order.indexOf(a[0]) - order.indexOf(b[0]));
    page = page.replace(table, () => `${[headings, headings.map(() => "---"), ...all].map(line).join("\n")}\n`);
    return all;
  };
  merge(COMPARISONS, comparisons);
  const grown = merge(GROWTH, growth);
  writeFileSync(PAGE, page);
  writeFileSync(new URL("growth.svg", PAGE), plot(grown));
}

const MARKED = ["`cox`", "`fine-gray`", "`cumulative-incidence`", "`time-roc`", "reading 12"];

function plot(rows) {
  const numbers = (text) => text.split(" → ").map((value) => Number(value.replaceAll(",", "")));
  const marked = MARKED.map((start) => rows.find(([job]) => job.startsWith(start))).filter(Boolean);
  const layer = (row, style) => ({ mark: "line", x: numbers(row[1]), y: numbers(row[2]), ...style });
  const layers = [
    ...rows.filter((row) => !marked.includes(row)).map((row) => layer(row, { faint: true })),
    ...marked.map((row, series) => layer(row, { series })),
  ];
  const panel = { x: { label: "Rows", scale: "log" }, y: { label: "Seconds", scale: "log" }, layers };
  const caption = "Time against rows, a line for each job";
  return drawFigure({
    caption,
    alt: caption,
    chart: { type: "panels", panels: [panel], legend: marked.map(([job]) => /[\w-]+/.exec(job)[0]) },
  });
}
