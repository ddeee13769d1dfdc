import type { Figure } from "../../document/blocks.js";
import type { Layer, Panel } from "../../document/chart.js";
import { productLimit } from "../../engine/survival/product-limit.js";
import { riskTable } from "../../engine/survival/risk-table.js";
import { evenIndexes, indexesWhere, maximum } from "../../math/arrays.js";
import { panelFigures } from "../shared/panels.js";
import { known, type RowOf, text } from "../tables.js";
import { where } from "./posteriors.js";

// A row's cumulative hazard over its follow-up is a censored unit exponential, if the model is right (Cox and Snell 1968).

export const residualCurveShape = {
  about: "The Kaplan-Meier curve of the rows' cumulative hazards, and the unit exponential's quantile at that height.",
  keys: { model: text, residual: known },
  values: { estimate: known, quantile: known },
} as const;

type Row = RowOf<typeof residualCurveShape>;

export function residualCurve(model: string, residuals: Float64Array, status: Uint8Array): Row[] {
  const table = riskTable({ time: residuals, status });
  const survival = productLimit(table);
  const steps = indexesWhere(survival.length, (k) => table.events[k] > 0 && survival[k] > 0);
  return evenIndexes(steps.length, 150)
    .map((k) => steps[k])
    .map((k) => ({ model, residual: table.times[k], estimate: survival[k], quantile: -Math.log(survival[k]) }));
}

/** A panel for each set of rows that is not empty. */
export function residualFigures(sets: { title?: string; rows: readonly Row[] }[], models: string[]): Figure[] {
  const panels = sets
    .filter(({ rows }) => rows.length > 0)
    .map(({ title, rows }): Panel => {
      const diagonal = [0, maximum(rows.map(({ quantile }) => quantile))];
      const lines = models.map((model, series): Layer => {
        const own = where(rows, { model });
        return { mark: "line", series, x: own.map(({ quantile }) => quantile), y: own.map(({ residual }) => residual) };
      });
      const layers: Layer[] = [{ mark: "line", faint: true, x: diagonal, y: diagonal }, ...lines];
      return {
        title,
        x: { label: "Quantile of the unit exponential" },
        y: { label: "Residual" },
        legend: models,
        layers,
      };
    });
  const caption =
    "Each row's cumulative hazard against the unit exponential, by Kaplan-Meier so that censored rows count. A right model follows the diagonal.";
  const alt = "Quantile plot of the residuals, a line for each model, with the diagonal.";
  return panelFigures({ name: "residuals", caption, alt }, panels);
}
