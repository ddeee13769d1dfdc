import { countAtMost, dot, gather, indexesWhere, tabulate } from "../../math/arrays.js";
import { quadraticForm } from "../../math/matrix.js";
import { order } from "../../math/sort.js";
import type { TimeTerm } from "./design.js";
import type { FineGrayFit } from "./fit.js";
import { emptyPath, tracePart } from "./paths.js";

export interface IncidenceModel extends Pick<FineGrayFit, "design"> {
  moments: Pick<FineGrayFit["moments"], "beta" | "risk" | "jumps">;
  /** Turns relative risk × baseline into the cumulative hazard. Under Fine-Gray they are the same. */
  link?: (x: number) => number;
}

/**
 * A function that gives the mean predicted incidence, at ascending times, of the rows that pass a test. Of more than
 * `most` rows it takes that many, evenly spaced in the order of their linear predictor.
 */
export function meanIncidence({ design, moments, link = (hazard) => hazard }: IncidenceModel, most: number) {
  const { sets, x, interpolated } = design;
  const byRisk = order(moments.risk);
  const path = emptyPath(design);
  return (isMember: (row: number) => boolean, times: Float64Array): Float64Array => {
    const members = indexesWhere(byRisk.length, (rank) => isMember(sets.rows[byRisk[rank]]));
    const count = Math.min(members.length, most);
    const middles = tabulate(count, (k) => Math.floor(((k + 0.5) * members.length) / count));
    const subjects = gather(byRisk, gather(members, middles)).sort();
    const passed = times.map((time) => countAtMost(sets.times, time));
    const hazard = new Float64Array(times.length);
    const mean = new Float64Array(times.length);
    let next = 0;
    for (const [c, { end }] of sets.parts.entries()) {
      for (let traced: number | undefined; subjects[next] < end; next++) {
        const value = interpolated === undefined ? 0 : x.values[subjects[next] * x.columns + interpolated];
        if (value !== traced) {
          traced = value;
          tracePart(design, moments.beta, c, value, sets.times.length, path);
          for (let at = 0, k = 0, total = 0; at < times.length; at++) {
            for (; k < passed[at]; k++) total += path.factor[k] * moments.jumps[k];
            hazard[at] = total;
          }
        }
        const risk = moments.risk[subjects[next]];
        for (let at = 0; at < times.length; at++) mean[at] -= Math.expm1(-link(risk * hazard[at])) / count;
      }
    }
    return mean;
  };
}

/** The log ratio β + Σ γ f(t) of one column at the given times, with its error. */
export function effectOverTime(fit: FineGrayFit, timeTerms: TimeTerm[], column: number, times: Float64Array) {
  const functions = timeTerms.map((term) => (term.column === column ? term.at(times) : undefined));
  const p = fit.design.x.columns;
  return Array.from(times, (_, k) => {
    const weights = tabulate(fit.estimate.length, (j) => (j < p ? Number(j === column) : (functions[j - p]?.[k] ?? 0)));
    const unknown = fit.aliased[column] || weights.some((weight, j) => weight !== 0 && fit.infinite[j]);
    if (unknown) return { estimate: Number.NaN, se: Number.NaN };
    return { estimate: dot(weights, fit.estimate), se: Math.sqrt(quadraticForm(fit.covariance, weights)) };
  });
}
