import { labelWithUnit } from "../../../data/layout.js";
import type { Block } from "../../../document/blocks.js";
import {
  formatCount,
  formatFixed,
  formatGiven,
  formatInterval,
  formatLevel,
  formatNumber,
  formatPStatement,
} from "../../../document/numbers.js";
import { capitalized, inSentence, plainTable } from "../../shared/blocks.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import { lineFigure, pathFigures, type StepView, subjectFigure, thresholdFigures } from "./figures.js";
import { STARTS } from "./rows.js";

export function presentSteps(view: StepView): Block[] {
  const { tables, inputs, options } = view;
  const { along, subjects, stepped, design } = inputs;
  const names = Object.keys(options.steps);
  const labelOf = (variable: string) => labelWithUnit(stepped[names.indexOf(variable)]);
  const limits = `${formatLevel(options.level)} CI`;
  const blocks: Block[] = tables.tests.map(({ statistic, p }) => ({
    kind: "paragraph",
    text: `Against no step, the best single step has F = ${formatFixed(statistic, 1)} (${formatPStatement(p)} by permutation).`,
  }));
  if (along) {
    const rows = tables.threshold.map(({ estimate }, k) => [
      k === 0 ? INTERCEPT.label : labelWithUnit(along),
      formatNumber(estimate, 4),
    ]);
    blocks.push(plainTable(`The line of thresholds in ${inSentence(labelOf(names[0]))}`, ["Term", "Estimate"], rows));
  } else if (subjects) {
    blocks.push(
      plainTable(
        "The mean threshold",
        ["Variable", `Threshold (${limits})`],
        [[labelOf(names[0]), formatInterval(tables.changePoints[0])]],
      ),
    );
  } else if (tables.changePoints.length === 0) {
    blocks.push({ kind: "paragraph", text: "The model of least BIC has no step." });
  } else {
    const rows = tables.changePoints.map((row) => [
      labelOf(row.variable),
      formatGiven(row.estimate),
      formatGiven(row.gapEnd),
      `${formatGiven(row.lower)} to ${formatGiven(row.upper)}`,
    ]);
    blocks.push(plainTable("The thresholds", ["Variable", "Step above", "Next value", limits], rows));
  }

  const steps = along
    ? ["Step across the line"]
    : tables.changePoints.map(
        ({ variable, change }) => `Step ${change} in ${inSentence(stepped[names.indexOf(variable)].label)}`,
      );
  const labels = [INTERCEPT.label, ...steps, ...design.layout.terms.map(({ label }) => label)];
  blocks.push(
    plainTable(
      `Effects on ${inSentence(labelWithUnit(inputs.response))}`,
      ["Term", `Estimate (${limits})`, "Standard error"],
      tables.coefficients.map((row, j) => [labels[j], formatInterval(row), formatNumber(row.se)]),
      {
        footnotes: [
          `Residual standard deviation ${formatNumber(tables.fit[0].sigma)}; BIC ${formatFixed(tables.fit[0].bic, 1)}.${subjects ? "" : " The errors take the thresholds as known."}`,
        ],
      },
    ),
  );
  if (subjects) {
    const rows = tables.variances.map(({ component, estimate }) => [
      component === "change" ? "Threshold" : capitalized(component),
      formatNumber(estimate),
    ]);
    blocks.push(plainTable("Variances between subjects, and within them", ["Component", "Variance"], rows));
  }
  if (tables.models.length > 0) {
    const rows = tables.models.map(({ changes, rss, bic }) => [
      String(changes),
      formatNumber(rss, 5),
      formatFixed(bic, 1),
    ]);
    blocks.push(
      plainTable("The best fit with each number of steps", ["Steps", "Residual sum of squares", "BIC"], rows),
    );
  }
  return [
    ...blocks,
    ...(along ? lineFigure(view) : subjects ? subjectFigure(view) : thresholdFigures(view)),
    ...pathFigures(view, along ? [INTERCEPT.label, "Slope"] : steps),
  ];
}

export function stepChoices({ tables: { fit, tests }, inputs: { subjects }, options }: StepView): string[] {
  const { algorithm, iterations, minSize } = fit[0];
  const room = `with at least ${formatCount(minSize ?? 0, "row")} on each side of a threshold`;
  const search = {
    exact: subjects
      ? `The exact marginal likelihood of ${formatCount(subjects.count, "subject")} was maximised (not REML), and the limits are Wald's.`
      : `The search was exhaustive, ${room}.`,
    local: `The fit is the best of ${STARTS} local searches, ${room}.`,
    iterative: `The thesis's method took ${formatCount(iterations ?? 0, "iteration")}, with a rescaling of ${formatGiven(options.rescale)} and a reduction of ${formatGiven(options.reduce)}.`,
  }[algorithm] as string;
  return [
    search,
    ...(Object.values(options.steps).includes("auto")
      ? [`The number of steps has the least BIC, among 0 to ${options.maxChanges}.`]
      : []),
    ...(tests.length > 0
      ? [`The p-value is from ${formatCount(options.resamples, "permutation")} of the residuals.`]
      : []),
  ];
}
