import { countAtMost } from "../../math/arrays.js";
import type { Matrix } from "../../math/matrix.js";
import { linearPredictor } from "../regression/standardize.js";
import type { FineGrayFit } from "./fit.js";

/** What is needed of a fit to score other rows, by `linearPredictor` (which leaves out time effects) or `incidenceBy`. */
export interface FineGrayModel {
  /** For the columns: 0 where aliased, NaN throughout if the fit did not converge. */
  coefficients: Float64Array;
  centre: Float64Array;
  /** The event times, and the jumps there of the cumulative subdistribution hazard at `centre`. */
  times: Float64Array;
  jumps: Float64Array;
  /** The end of follow-up. */
  knownUntil: number;
  /** What each time term adds to its column's coefficient at each event time. */
  timeEffects: { column: number; added: Float64Array }[];
}

export function modelOf({ estimate, converged, design, moments }: FineGrayFit, knownUntil: number): FineGrayModel {
  const { x, sets, scaling, timeColumns, timeValues, timeScale } = design;
  return {
    coefficients: estimate.slice(0, x.columns).map((beta) => (converged ? beta : Number.NaN)),
    centre: scaling.centre,
    times: sets.times,
    jumps: moments.jumps.map((jump) => jump * Math.exp(-moments.shift)),
    knownUntil,
    timeEffects: timeColumns.map((column, j) => {
      const slope = estimate[x.columns + j] * timeScale[j];
      return { column, added: sets.times.map((_, k) => slope * timeValues.values[k * timeValues.columns + j]) };
    }),
  };
}

/** Each row's incidence by a time; NaN beyond follow-up. O(np), and O(K) for each value of the time effects' columns. */
export function incidenceBy(model: FineGrayModel, x: Matrix, time: number): Float64Array {
  const { centre, jumps, timeEffects } = model;
  const passed = countAtMost(model.times, time);
  const baselines = new Map<string, number>();
  return linearPredictor(model, x).map((predictor, i) => {
    const own = timeEffects.map(({ column }) => x.values[i * x.columns + column] - centre[column]);
    const key = own.join();
    let baseline = baselines.get(key);
    if (baseline === undefined) {
      baseline = time <= model.knownUntil ? 0 : Number.NaN;
      for (let k = 0; k < passed; k++) {
        baseline += jumps[k] * Math.exp(own.reduce((total, value, j) => total + value * timeEffects[j].added[k], 0));
      }
      baselines.set(key, baseline);
    }
    return -Math.expm1(-baseline * Math.exp(predictor));
  });
}
