import type { Block } from "../../../document/blocks.js";
import type { Panel } from "../../../document/chart.js";
import { formatFixed, formatGiven, formatLevel, formatP, formatPercent } from "../../../document/numbers.js";
import { plainTable } from "../../shared/blocks.js";
import { lineLayer } from "../../shared/curves.js";
import { panelFigures } from "../../shared/panels.js";
import { timeAxis, timeLabel } from "../../shared/times.js";
import { figure, formatRate, lastTime, observedLayer, profilePanel, segmentsTable } from "../shared/blocks.js";
import { type HazardView, isCauseSpecific } from "../shared/hazard-method.js";
import type { likelihoodOptions, likelihoodTables } from "./shape.js";

const TESTS: Record<string, string> = {
  "likelihood-ratio": "Largest likelihood ratio",
  score: "Largest score",
  trend: "Trend (z; positive for a fall)",
};

export function presentLikelihood({
  tables,
  inputs: { outcome },
  options: { level },
}: HazardView<typeof likelihoodOptions, Record<never, never>, typeof likelihoodTables>): Block[] {
  const { changePoints, observed } = tables;
  const changes: Block =
    changePoints.length === 0
      ? { kind: "paragraph", text: "The fitted hazard has no change." }
      : plainTable(
          "The change-points",
          ["Change", `${timeLabel(outcome)} with ${formatLevel(level)} CI`, "Events at that time"],
          changePoints.map((row) => [
            String(row.change),
            formatRate(row),
            row.side === "at" ? "Earlier segment" : "Later segment",
          ]),
        );
  const profiles = changePoints.map(({ change }) => {
    const rows = tables.profile.filter((row) => row.change === change);
    const points = rows.map(({ time, deviance }) => ({ at: time, deviance }));
    return profilePanel(`Change ${change}`, timeLabel(outcome), points, tables.fit[0].critical ?? 0);
  });
  const cumulative: Panel = {
    x: timeAxis(outcome, lastTime(observed)),
    y: { label: "Cumulative hazard" },
    layers: [observedLayer(observed, "cumulativeHazard"), lineLayer(tables.cumulative, { series: 0 })],
  };
  const survival = tables.survival.map(({ time, estimate }) => [formatGiven(time), formatPercent(estimate)]);
  return [
    plainTable(
      "Tests of a constant hazard",
      ["Test", "Statistic", "p"],
      tables.tests.map(({ test, statistic, p }) => [TESTS[test], formatFixed(statistic, 2), formatP(p)]),
    ),
    changes,
    segmentsTable("Rates between the changes", tables.segments, outcome, level, [
      "The intervals take the cuts as given, and are too narrow.",
    ]),
    plainTable(
      "The best fit with each number of changes",
      ["Changes", "Log-likelihood", "BIC"],
      tables.models.map((row) => [String(row.changes), formatFixed(row.logLik, 1), formatFixed(row.bic, 1)]),
    ),
    ...panelFigures(
      {
        name: "profile",
        caption: "Profile likelihood of each change. Times below the level line are in its confidence set.",
        alt: "The loss of likelihood against the time of the change.",
      },
      profiles,
    ),
    figure(
      "cumulative",
      "The fitted cumulative hazard over the Nelson-Aalen estimate (grey steps)",
      "A broken line over a rising step function.",
      [cumulative],
    ),
    ...(isCauseSpecific(outcome)
      ? []
      : [plainTable("Fitted survival", [timeLabel(outcome), "Survival (%)"], survival)]),
  ];
}
