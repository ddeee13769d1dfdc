import { binaryRoles } from "../../engine/accuracy/auc.js";
import { binaryRoc } from "../../engine/accuracy/binary.js";
import { type Comparison, categoryOf } from "../../engine/discrimination/reclassification.js";
import { dot, sum, tabulate } from "../../math/arrays.js";
import { normalDensity } from "../../math/distributions.js";
import { histogram } from "../../math/histogram.js";
import { mean } from "../../math/summary.js";
import type { Context } from "../define.js";
import { curveRows } from "../shared/accuracy/thresholds.js";
import type { Marker } from "../shared/markers.js";

const PER_CENT = 100;

/** The tables that describe the two sets of risks. */
export function describeRisks(comparison: Comparison, markers: readonly Marker[], context: Context) {
  const { isCase, models, cutoffs } = comparison;
  const roles = binaryRoles(isCase);
  const each = models.map(({ risk }, k) => {
    const model = k === 0 ? "old" : "new";
    const curve = binaryRoc(risk, isCase);
    const [ofCases, ofControls] = [roles.cases, roles.controls].map((group) => dot(group, risk) / sum(group));
    const brier = mean(tabulate(risk.length, (i) => (isCase[i] - risk[i]) ** 2));
    return {
      row: { model, auc: curve.auc, slope: ofCases - ofControls, brier },
      curve: curveRows(markers[k], curve, { model }, context),
    };
  });
  const movement = crossTable(comparison, cutoffs.length + 1, (risk) => categoryOf(cutoffs, risk));
  const fine = crossTable(comparison, PER_CENT, (risk) => Math.min(Math.floor(risk * PER_CENT), PER_CENT - 1));
  return {
    ...(cutoffs.length > 0 && { movement: movement.map((row) => ({ ...row, old: row.old + 1, new: row.new + 1 })) }),
    models: each.map(({ row }) => row),
    curve: each.flatMap(({ curve }) => curve),
    risks: fine
      .filter(({ n }) => n > 0)
      .map((row) => ({ ...row, old: (row.old + 0.5) / PER_CENT, new: (row.new + 0.5) / PER_CENT })),
  };
}

/** The counts in every cell of old by new category, for events and then nonevents. */
function crossTable({ isCase, models: [old, next] }: Comparison, size: number, category: (risk: number) => number) {
  const counts = new Int32Array(2 * size * size);
  for (let i = 0; i < isCase.length; i++)
    counts[((1 - isCase[i]) * size + category(old.risk[i])) * size + category(next.risk[i])]++;
  return Array.from(counts, (n, cell) => ({
    outcome: cell < size * size ? "events" : "nonevents",
    old: Math.floor(cell / size) % size,
    new: cell % size,
    n,
  }));
}

const BARS = 30;

/** None if the replicates do not vary. */
export function histogramRows(
  { measure, estimate, seFormula }: { measure: string; estimate: number; seFormula: number },
  replicates: Float64Array,
) {
  return histogram(replicates, BARS).map(({ from, to, density }) => {
    const z = ((from + to) / 2 - estimate) / seFormula;
    return { measure, from, to, density, normal: normalDensity(z) / seFormula };
  });
}
