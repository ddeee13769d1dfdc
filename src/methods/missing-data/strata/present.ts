import type { Block, Figure } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import { formatCount, formatFixed, formatNumber, formatPercent } from "../../../document/numbers.js";
import { listOf } from "../../../faults/suggest.js";
import { maximum } from "../../../math/arrays.js";
import { riskTableChart } from "../../shared/at-risk.js";
import { inSentence, plainTable, testsTable } from "../../shared/blocks.js";
import { percentAxis } from "../../shared/curves.js";
import { outcomeChoices } from "../../shared/follow-up.js";
import { groupHeading, groupingWords } from "../../shared/groups.js";
import { panelFigures } from "../../shared/panels.js";
import { formatTime, timeAxis } from "../../shared/times.js";
import type { Results } from "./shape.js";

const TESTS: Record<string, string> = {
  calibrated: "All rows, calibrated",
  "complete-case": "Rows of known stratum, log-rank",
};

export function present(results: Results): Block[] {
  const {
    tables,
    inputs: { groups, strata },
  } = results;
  const groupLines = tables.groups.map(({ n, events, missing, score, se }, g) => [
    groups.labels[g],
    formatFixed(n, 0),
    formatFixed(events, 0),
    `${formatFixed(missing, 0)} (${formatPercent(missing / n)})`,
    `${formatFixed(score, 1)} (${formatFixed(se, 1)})`,
  ]);
  const stratumLines = tables.strata.map(({ known, expected }, l) => [
    strata.value.labels[l],
    formatFixed(known, 0),
    formatFixed(expected, 1),
  ]);
  return [
    testsTable(
      `Tests of equal hazards by ${groupingWords(groups)}, within strata of ${groupingWords(strata.value)}`,
      tables.tests,
      ({ test }) => TESTS[test],
    ),
    plainTable(
      "Unknown strata and scores by group",
      [groupHeading(groups), "N", "Events", "Stratum unknown, n (%)", "Score (SE)"],
      groupLines,
      {
        footnotes: ["A positive score means more events than expected."],
      },
    ),
    plainTable(
      "Rows in each stratum",
      [groupHeading(strata.value), "Known", "Expected, with the unknown"],
      stratumLines,
    ),
    ...curveFigures(results),
    ...chanceFigures(results),
  ];
}

function curveFigures({ tables, inputs: { groups, outcome } }: Results): Figure[] {
  const x = timeAxis(outcome, maximum(outcome.time));
  const steps = (column: "estimate" | "uncensored" | "score", initial: number) =>
    groups.names.map((name, series): Layer => {
      const rows = tables.curve.filter(({ group }) => group === name);
      return {
        mark: "line",
        step: true,
        series,
        x: [0, ...rows.map(({ time }) => time)],
        y: [initial, ...rows.map((row) => row[column])],
      };
    });
  const figure = (name: string, caption: string, panels: Panel[]): Figure => ({
    kind: "figure",
    name,
    caption,
    alt: `${caption}, against time.`,
    chart: { type: "panels", panels, legend: groups.labels },
  });
  return [
    figure("survival", `Kaplan-Meier estimate by ${groupingWords(groups)}, over all strata`, [
      {
        x,
        y: percentAxis("Survival"),
        layers: steps("estimate", 1),
        riskTable: riskTableChart(tables.numbersAtRisk, groups, ["atRisk"]),
      },
    ]),
    figure("scores", "Each group's chance of being still uncensored, and its score so far", [
      { title: "Censoring", x, y: percentAxis("Uncensored"), layers: steps("uncensored", 1) },
      {
        title: "Score",
        x,
        y: { label: "Observed less expected" },
        layers: [{ mark: "rule", axis: "y", at: 0, faint: true }, ...steps("score", 0)],
      },
    ]),
  ];
}

function chanceFigures({ tables: { chances }, inputs: { strata } }: Results): Figure[] {
  const kinds = Object.entries({ unknown: "Stratum unknown", known: "Stratum known" }).filter(([kind]) =>
    chances.some(({ rows }) => rows === kind),
  );
  const panels = (kinds.length > 0 ? strata.value.names : []).map((name, l): Panel => {
    const layers = kinds.map(([kind], series): Layer => {
      const bars = chances.filter(({ stratum, rows }) => stratum === name && rows === kind);
      return {
        mark: "line",
        step: true,
        series,
        x: [...bars.map(({ from }) => from), 1],
        y: [...bars, bars[bars.length - 1]].map(({ share }) => share),
      };
    });
    return {
      title: strata.value.labels[l],
      x: { label: "Fitted chance of the stratum", domain: [0, 1] },
      y: { label: "Rows (%)", percent: true },
      legend: kinds.map(([, label]) => label),
      layers,
    };
  });
  const caption =
    kinds.length > 1
      ? "Fitted chances of the strata. Unknown rows whose chances no known row has are extrapolated."
      : "Fitted chances of the strata, for the rows whose stratum is unknown";
  return panelFigures({ name: "chances", caption, alt: "Histograms of the fitted chance of each stratum." }, panels);
}

export function choices({ tables, inputs: { outcome, auxiliary }, options }: Results): string[] {
  const { n, missing, maxWeight } = tables.fit[0];
  const terms = listOf(auxiliary.layout.covariates.map(({ label }) => inSentence(label)));
  const model =
    options.stratumModel === "local"
      ? `a local model of degree ${options.degree} and span ${options.span}`
      : "a multinomial logistic model";
  const assumed = terms
    ? `It is assumed missing at random given ${terms}, and predicted from them by ${model}.`
    : "It is assumed missing completely at random, and shared out as the known ones are.";
  return [
    ...outcomeChoices(outcome),
    missing > 0
      ? `The stratum is unknown for ${formatFixed(missing, 0)} of ${formatCount(n, "row")} (${formatPercent(missing / n)}%). ${assumed}`
      : "No stratum is unknown.",
    options.censoringWeights
      ? `Rows are weighted for their group's censoring; the largest weight at a failure is ${formatNumber(maxWeight)}.`
      : "Rows are not weighted for censoring, which must then be alike in the groups.",
    ...(options.horizon === undefined
      ? []
      : [`Both tests ignore failures after ${formatTime(options.horizon, outcome)}.`]),
  ];
}
