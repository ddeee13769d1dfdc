import { countAtMost, countBelow, evenPoints } from "../../../math/arrays.js";
import { type Cells, smooth } from "./smoother.js";

const MARGIN = 0.067;
const POINTS = 400;

/** For each derivative ν, with k = ν + 2: (2ν + 1) k!² ∫K² / (4 (∫xᵏK)²). */
const CONSTANTS = [(4 * (3 / 5)) / (4 / 25), (3 * 36 * (15 / 7)) / (4 * (9 / 49)), (5 * 576 * 35) / (4 * (16 / 9))];

/** Rises smoothly from 0 to 1 over the outer thirteenths of [0, 1]. */
function taper(share: number): number {
  const x = Math.min(Math.max(13 * Math.min(share, 1 - share), 0), 1);
  return x * x * x * (10 - 15 * x + 6 * x * x);
}

const TAPER = evenPoints(0, 1, POINTS).map(taper);
const PILOT = new Float64Array(POINTS);

/**
 * The global bandwidth that minimises the integrated squared error of a derivative, by the iterative plug-in of Gasser,
 * Kneip and Köhler (1991). NaN with under 3 readings away from the ends. O(readings) for each of at most 45 rounds.
 */
export function plugInBandwidth(cells: Cells, derivative: number): number {
  const { time, edges, range } = cells;
  const [from, to] = [edges[0] + MARGIN * range, edges[time.length] - MARGIN * range];
  const [first, end] = [countBelow(time, from), countAtMost(time, to)];
  if (end - first < 3) return Number.NaN;
  let spacing = 0;
  for (let j = first; j < end; j++) spacing += taper((time[j] - from) / (to - from)) * (edges[j + 1] - edges[j]) ** 2;
  const variance = CONSTANTS[derivative] * noiseVariance(cells, first, end) * spacing;

  const order = derivative + 2;
  const least = (0.6 * (order - 1) * range) / time.length;
  const inflation = 1.1 * (1 + derivative / 10) * time.length ** (2 / ((2 * order + 1) * (2 * order + 3)));
  const at = evenPoints(from, to, POINTS);
  let bandwidth = 2 * least;
  for (let round = 0; round < (2 * order + 1) * (order + 1); round++) {
    const roughness = (to - from) * taperedMeanSquare(smooth(cells, order, inflation * bandwidth, at, PILOT));
    const best = roughness > 0 ? (variance / roughness) ** (1 / (2 * order + 1)) : Infinity;
    const previous = bandwidth;
    bandwidth = Math.min(Math.max(best, least), range / 2);
    if (Math.abs(bandwidth - previous) < 1e-13 * bandwidth) break;
  }
  return bandwidth;
}

function taperedMeanSquare(values: Float64Array): number {
  let total = 0;
  for (let g = 0; g < POINTS; g++) total += TAPER[g] * values[g] * values[g];
  return total / POINTS;
}

/** From how far each reading lies off the line through its two nearest (Gasser, Sroka and Jennen-Steinmetz 1986). */
function noiseVariance({ time, value }: Cells, first: number, end: number): number {
  let total = 0;
  for (let j = first; j < end; j++) {
    const a = j === first ? j + 2 : j - 1;
    const b = j === end - 1 ? j - 2 : j + 1;
    const weight = (time[b] - time[j]) / (time[b] - time[a]);
    const residual = value[j] - value[b] - weight * (value[a] - value[b]);
    total += residual ** 2 / (1 + weight ** 2 + (1 - weight) ** 2);
  }
  return total / (end - first);
}
