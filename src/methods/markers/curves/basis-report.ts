import type { Figure, Table } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import { formatLevel, formatNumber, formatPercent } from "../../../document/numbers.js";
import { capitalized, plainTable } from "../../shared/blocks.js";
import { panelFigures } from "../../shared/panels.js";
import type { Tables } from "../../tables.js";
import type { BasisOptions, basisTables } from "./basis.js";
import { smoothingChoices } from "./measure.js";
import type { Curve } from "./readings.js";

type Results = Omit<Tables<typeof basisTables>, "fit">;

const SHOWN = 3;

export function componentTable({ components }: Results): Table {
  const rows = components.map((row) => [
    String(row.component),
    formatNumber(row.variance),
    formatPercent(row.proportion),
    formatPercent(row.cumulative),
  ]);
  return plainTable(
    "Components of the curves",
    ["Component", "Variance of the score", "Variance explained (%)", "Cumulative (%)"],
    rows,
  );
}

export function modeFigures({ components, basis, means }: Results, curves: readonly Curve[]): Figure[] {
  const panels = components.slice(0, SHOWN).flatMap(({ component, variance }) =>
    curves.map(({ name, timeLabel, valueLabel }): Panel => {
      const centre = means.filter(({ curve }) => curve === name);
      const shape = basis.filter((row) => row.curve === name && row.component === component);
      const layers = [0, 2, -2].map((deviations, series): Layer => {
        const y = centre.map(({ value }, g) => value + deviations * Math.sqrt(variance) * shape[g].value);
        return { mark: "line", series, x: centre.map(({ time }) => time), y };
      });
      return {
        title: `${capitalized(name)}, component ${component}`,
        x: { label: timeLabel },
        y: { label: valueLabel },
        layers,
      };
    }),
  );
  const caption = "The mean curve, and the curves of a score two standard deviations above and below it";
  return panelFigures({ name: "modes", caption, alt: "How each leading component changes the mean curve." }, panels, [
    "Mean",
    "High score",
    "Low score",
  ]);
}

export function basisChoices(curves: readonly Curve[], given: BasisOptions): string[] {
  const kind = given.basis === "pls" ? `partial least squares on ${given.reference}` : "principal components";
  return [
    ...smoothingChoices(curves),
    curves.length > 0 &&
      `The scores come from ${kind}${given.components ? "" : `, the fewest that explain ${formatLevel(given.explained)} of the variance`}.`,
    curves.length > 1 && `Each curve first keeps ${formatLevel(given.explainedEach)} of its own variance.`,
    given.train !== undefined &&
      `Everything is estimated on the subjects with “${given.train}”, whom n counts; the others are only scored.`,
  ].filter((sentence) => sentence !== false);
}
