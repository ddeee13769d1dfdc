import type { Block } from "../../../document/blocks.js";
import type { Panel } from "../../../document/chart.js";
import { formatLevel, formatNumber } from "../../../document/numbers.js";
import { isDerivative } from "../../../engine/change-points/kernel/contrast.js";
import { plainTable } from "../../shared/blocks.js";
import { bandLayer, lineLayer } from "../../shared/curves.js";
import { timeAxis } from "../../shared/times.js";
import { figure, formatRate, hazardAxis, hazardTable, lastTime } from "../shared/blocks.js";
import type { HazardView } from "../shared/hazard-method.js";
import type { kernelChangeOptions, kernelChangeTables } from "./shape.js";

export function presentKernelChange({
  tables: { changePoints, contrast, curve, hazard, sensitivity },
  inputs: { outcome },
  options: { kernel, level, interval },
}: HazardView<typeof kernelChangeOptions, Record<never, never>, typeof kernelChangeTables>): Block[] {
  const [change] = changePoints;
  const x = timeAxis(outcome, lastTime(curve));
  const mark = { mark: "rule", axis: "x", at: change.estimate } as const;
  const pieces = [
    curve.filter(({ time }) => time <= change.estimate),
    curve.filter(({ time }) => time > change.estimate),
  ];
  const measure = isDerivative(kernel) ? "Slope of the hazard" : "Hazard after less before";
  const contrastPanel: Panel = {
    x,
    y: { label: measure },
    layers: [
      bandLayer(contrast),
      { mark: "rule", axis: "y", at: 0, faint: true },
      lineLayer(contrast, { series: 0 }),
      mark,
    ],
  };
  const ordinary = curve.map(({ time, ordinary }) => ({ time, estimate: ordinary }));
  const hazardPanel: Panel = {
    x,
    y: hazardAxis(outcome, curve, ordinary),
    layers: [
      ...pieces.map((rows) => bandLayer(rows)),
      lineLayer(ordinary, { series: 1 }),
      ...pieces.map((rows) => lineLayer(rows, { series: 0 })),
      mark,
    ],
  };
  const hasLimits = interval !== "none";
  return [
    plainTable(
      "The change-point",
      [
        hasLimits ? `Time (approximate ${formatLevel(level)} CI)` : "Time",
        measure,
        ...(isDerivative(kernel) ? [] : ["Hazard before", "Hazard after"]),
      ],
      [
        [
          hasLimits ? formatRate(change) : formatNumber(change.estimate),
          ...[change.contrast, ...(isDerivative(kernel) ? [] : [change.left, change.right])].map((value) =>
            formatNumber(value),
          ),
        ],
      ],
    ),
    figure(
      "contrast",
      "The contrast over the range searched, with its pointwise band. The upright line is the change-point.",
      "The contrast against time.",
      [contrastPanel],
    ),
    figure(
      "hazard",
      "The hazard smoothed on each side of the change, and across it",
      "A hazard curve broken at the change-point, over an unbroken one.",
      [hazardPanel],
      ["On each side", "Across the change"],
    ),
    hazardTable("The hazard, smoothed on each side of the change", hazard, outcome, level),
    plainTable(
      "The change-point at other bandwidths",
      ["Bandwidth", "Time", measure],
      sensitivity.map((row) => [row.bandwidth, row.estimate, row.contrast].map((value) => formatNumber(value))),
    ),
  ];
}
