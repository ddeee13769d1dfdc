import { countAtMost, countBelow, evenIndexes, gather } from "../../math/arrays.js";
import { order } from "../../math/sort.js";
import { drawMultipliers, type MultiplierLaw } from "../resampling/multiplier.js";
import { defineTask } from "../task.js";
import { type Difference, type Distances, distances, type GroupCurves } from "./curves.js";

/**
 * The wild bootstrap of a difference of incidences (Mack et al. 2026, section 4 and appendix B). From its event on, a
 * term adds its multiplier times constant − slope × F(t), where F is the incidence of its own group. The terms are in
 * order of time, group and type, so the order of the rows does not matter.
 */
interface WildProcess extends Pick<Difference, "first" | "second" | "widths"> {
  /** How many terms have begun by each time of the difference. */
  begun: Int32Array;
  constant: Float64Array;
  /** A term's slope stands under its own group, and 0 under the other. */
  slopes: [Float64Array, Float64Array];
}

/** `scale` multiplies the whole process. With `adjust` its variance is that of the delta method, ties or not. */
export function wildProcess(
  groups: readonly GroupCurves[],
  { times, widths, first, second }: Difference,
  scale: number,
  adjust: boolean,
): WildProcess {
  const starts: number[] = [];
  const constant: number[] = [];
  const slopes: number[][] = [[], []];
  for (const [g, { table, incidence, competing, eventFree }] of groups.entries()) {
    const signed = g === 0 ? -scale : scale;
    const add = (count: number, time: number, level: number, slope: number) => {
      for (let copy = 0; copy < count; copy++) {
        starts.push(countBelow(times, time));
        constant.push(signed * level);
        slopes[g].push(signed * slope);
        slopes[1 - g].push(0);
      }
    };
    for (let k = 0; k < countAtMost(table.times, times[times.length - 1]); k++) {
      const [time, atRisk] = [table.times[k], table.atRisk[k]];
      const [ofCause, ofOthers] = [table.byCause[0][k], table.byCause[1][k]];
      const survivors = atRisk - ofCause - ofOthers;
      const adjusted = survivors > 0 ? 1 / Math.sqrt(atRisk * survivors) : 0;
      const slope = adjust ? adjusted : 1 / atRisk;
      add(ofCause, time, slope * (1 - competing[k]), slope);
      add(ofOthers, time, slope * incidence[k], slope);
      if (!adjust || ofCause === 0 || ofOthers === 0) continue;
      const tied = (eventFree[k - 1] ?? 1) / atRisk / Math.sqrt(2 * atRisk);
      add(ofCause, time, tied * Math.sqrt(ofOthers), 0);
      add(ofOthers, time, tied * Math.sqrt(ofCause), 0);
    }
  }
  const byStart = order(Float64Array.from(starts));
  const sorted = (values: number[]) => gather(Float64Array.from(values), byStart);
  const ascending = sorted(starts);
  const begun = Int32Array.from(times, (_, k) => countAtMost(ascending, k));
  return { first, second, widths, begun, constant: sorted(constant), slopes: [sorted(slopes[0]), sorted(slopes[1])] };
}

/** The process for these multipliers, one a term, by three running sums. O(events). */
export function wildPath(process: WildProcess, multipliers: Float64Array, into: Float64Array): Float64Array {
  const { begun, constant, first, second } = process;
  const [firstSlopes, secondSlopes] = process.slopes;
  let level = 0;
  let ofFirst = 0;
  let ofSecond = 0;
  for (let k = 0, i = 0; k < begun.length; k++) {
    for (const end = begun[k]; i < end; i++) {
      const multiplier = multipliers[i];
      level += multiplier * constant[i];
      ofFirst += multiplier * firstSlopes[i];
      ofSecond += multiplier * secondSlopes[i];
    }
    into[k] = level - ofFirst * first[k] - ofSecond * second[k];
  }
  return into;
}

const KEPT_PATHS = 20;

/** The points at which a path is kept. */
export const keptPoints = (length: number) => evenIndexes(length, 150);

/** The first few keep their path, for a figure. */
export type Replicate = Distances & { path?: Float64Array };

export const wildDistances = defineTask(
  import.meta.url,
  "wildDistances",
  ({ process, law }: { process: WildProcess; law: MultiplierLaw }) => {
    const multipliers = new Float64Array(process.constant.length);
    const path = new Float64Array(process.widths.length);
    return (random, index): Replicate => {
      wildPath(process, drawMultipliers(random, multipliers, law), path);
      const found = distances(path, process.widths);
      return index < KEPT_PATHS ? { ...found, path: gather(path, keptPoints(path.length)) } : found;
    };
  },
);
