import type { Block, Table } from "../../document/blocks.js";
import {
  formatCount,
  formatFixed,
  formatInterval,
  formatLevel,
  formatNumber,
  formatP,
  formatPStatement,
} from "../../document/numbers.js";
import { capitalized, plainTable } from "../shared/blocks.js";
import { entryChoices, eventWords } from "../shared/follow-up.js";
import { groupHeading } from "../shared/groups.js";
import { formatSpan } from "../shared/times.js";
import { areaFigure, differenceFigure, histogramFigures } from "./figures.js";
import type { Results } from "./shape.js";

const DISTANCES: Record<string, string> = {
  abc: "area between the curves",
  ks: "largest distance (Kolmogorov-Smirnov)",
  cvm: "integrated squared distance (Cramér-von Mises)",
  pepe: "signed area (Pepe)",
  lyu: "area taken as normal (Lyu; not valid)",
};

const LAWS = { poisson: "centred Poisson", normal: "standard normal", rademacher: "Rademacher" };

export function present(results: Results): Block[] {
  return [
    { kind: "paragraph", text: finding(results) },
    areaFigure(results),
    testTable(results),
    timeLostTable(results),
    differenceFigure(results),
    ...histogramFigures(results),
  ];
}

function finding({ tables, inputs: { outcome } }: Results): string {
  const [{ test, estimate, p }] = tables.tests;
  const [fit] = tables.fit;
  const size = (name: string, value: number | null) =>
    `${formatNumber(value)}${outcome.unit && name !== "ks" ? ` ${outcome.unit}` : ""}`;
  const sentence = `${capitalized(formatSpan(fit, outcome))}, the ${DISTANCES[test]} is ${size(test, estimate)} (${formatPStatement(p)}).`;
  const nullMean = tables.tests.find((row) => row.test === "abc")?.nullMean;
  if (!nullMean) return sentence;
  return `${sentence} If the true curves were equal, noise alone would give an area of about ${size("abc", nullMean / Math.sqrt(fit.n))}.`;
}

function testTable({ tables, inputs: { outcome }, options }: Results): Table {
  const rows = tables.tests.map(({ test, estimate, statistic, critical, p, mcse }) => [
    capitalized(DISTANCES[test]),
    formatNumber(estimate),
    formatNumber(statistic),
    critical === null ? "" : formatNumber(critical),
    formatP(p),
    mcse === null ? "" : formatFixed(mcse, 4),
  ]);
  return plainTable(
    `Tests of equal cumulative incidence of ${eventWords(outcome)} ${formatSpan(tables.fit[0], outcome)}`,
    [
      "Distance",
      "Estimate",
      "Statistic",
      `${formatLevel(options.level)} critical\nvalue`,
      "p",
      "Monte Carlo\nerror of p",
    ],
    rows,
    { footnotes: ["A large p does not show that the curves are equivalent."] },
  );
}

function timeLostTable({ tables, inputs: { outcome, groups }, options }: Results): Table {
  const rows = tables.groups.map((row, g) => [
    groups.labels[g],
    ...[row.n, row.events, row.competing, row.censored].map((count) => formatFixed(count, 0)),
    formatInterval(row),
  ]);
  const lost = `Time lost${outcome.unit ? `, ${outcome.unit}` : ""} (${formatLevel(options.level)} CI)`;
  return plainTable(
    `Mean time lost to ${eventWords(outcome)} ${formatSpan(tables.fit[0], outcome)}: the area under each curve`,
    [groupHeading(groups), "N", "Events", "Competing", "Censored", lost],
    [...rows, [`${groups.labels[1]} minus ${groups.labels[0]}`, "", "", "", "", formatInterval(tables.contrasts[0])]],
    { footnotes: ["The counts are of all follow-up."] },
  );
}

export function choices({ tables, inputs: { outcome }, options }: Results): string[] {
  const inflated = options.correction
    ? `, inflated by ${formatFixed(tables.fit[0].inflation, 3)} for the size of the groups`
    : "";
  return [
    `The event is ${eventWords(outcome)}${tables.groups.some(({ competing }) => competing > 0) ? "; all other causes compete" : ""}.`,
    ...entryChoices(outcome),
    `The wild bootstrap has ${formatCount(options.resamples, "draw")} of ${LAWS[options.multipliers]} multipliers${inflated}.`,
    options.ties === "adjust" ? "It is adjusted for tied events." : "It takes the events as untied.",
  ];
}
