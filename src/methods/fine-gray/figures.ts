import type { Figure } from "../../document/blocks.js";
import type { Layer, Panel } from "../../document/chart.js";
import { formatLevel } from "../../document/numbers.js";
import { maximum } from "../../math/arrays.js";
import { panelFigures } from "../shared/panels.js";
import { timeAxis } from "../shared/times.js";
import type { Results } from "./inputs.js";

/** Fine and Gray's Figure 2. A time term has no panel: its residuals are its column's times a function of time. */
export function residualFigures({ tables, inputs: { outcome, design, timeCovariates } }: Results): Figure[] {
  const panels = [...design.layout.terms, ...(timeCovariates?.terms ?? [])].flatMap(({ name, label }): Panel[] => {
    const rows = tables.residuals.filter(({ term }) => term === name);
    const smooth = tables.smoothedResiduals.filter(({ term }) => term === name);
    if (rows.length === 0) return [];
    const times = rows.map(({ time }) => time);
    const layers: Layer[] = [
      { mark: "rule", axis: "y", at: 0, faint: true },
      { mark: "points", x: times, y: rows.map(({ residual }) => residual), faint: true },
      { mark: "line", series: 0, x: smooth.map(({ time }) => time), y: smooth.map(({ estimate }) => estimate) },
    ];
    return [{ title: label, x: timeAxis(outcome, maximum(times)), y: { label: "Residual" }, layers }];
  });
  return panelFigures(
    {
      name: "residuals",
      caption:
        "Schoenfeld residuals with a local linear smooth, which stays near zero where the model fits at all times",
      alt: "For each term, residuals against the event times, with a smooth curve and a line at zero.",
    },
    panels,
  );
}

export function effectFigures({ tables, inputs: { outcome, design }, options: { level } }: Results): Figure[] {
  const panels = design.layout.terms.flatMap(({ name, label }): Panel[] => {
    const rows = tables.effects.filter(({ term }) => term === name);
    if (rows.every(({ ratio }) => ratio === null)) return [];
    const x = rows.map(({ time }) => time);
    const layers: Layer[] = [
      { mark: "band", series: 0, x, lower: rows.map(({ lower }) => lower), upper: rows.map(({ upper }) => upper) },
      { mark: "rule", axis: "y", at: 1, faint: true },
      { mark: "line", series: 0, x, y: rows.map(({ ratio }) => ratio) },
    ];
    const y = { label: "Subdistribution hazard ratio", scale: "log" } as const;
    return [{ title: label, x: timeAxis(outcome, maximum(x)), y, layers }];
  });
  return panelFigures(
    {
      name: "effects",
      caption: `Subdistribution hazard ratio against time, from the first event to the last, with pointwise ${formatLevel(level)} limits`,
      alt: "For each term with a time effect, its ratio as a curve against time, with shaded limits and a line at 1.",
    },
    panels,
  );
}
