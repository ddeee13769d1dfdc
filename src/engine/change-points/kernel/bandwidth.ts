import { evenPoints, minimum, tabulate } from "../../../math/arrays.js";
import { boundaryKernel, KernelSums } from "../../../math/kernels.js";
import { polynomialAt } from "../../../math/polynomial.js";
import { type FollowUp, numberAtRisk } from "../follow-up.js";
import { covered, type Increments, placeKernel, type Smoother } from "./smooth.js";

const CANDIDATES = 25;
const POINTS = 51;
const NODES = 40;
/** Local bandwidths are averaged over this many pilot bandwidths. */
const LOCAL_REACH = 5;

export interface Bandwidths {
  pilot: number;
  global: number;
  /** Whether the global one is the smallest candidate, so that a smaller might be better. */
  isSmallest: boolean;
  local(time: number): number;
}

export function pilotBandwidth({ totalEvents }: FollowUp, { window }: Smoother): number {
  return (window.to - window.from) / (8 * totalEvents ** 0.2);
}

/**
 * The bandwidths of least estimated mean squared error (Müller and Wang 1994). Bias and variance are integrals of a
 * pilot estimate, by the midpoint rule. The pilot is read 51,000 times, each in O(log n).
 */
export function chooseBandwidths(followUp: FollowUp, increments: Increments, smoother: Smoother): Bandwidths {
  const { from, to } = smoother.window;
  const pilot = pilotBandwidth(followUp, smoother);
  const pilotAt = pilotEstimate(increments, smoother, pilot);
  const candidates = tabulate(CANDIDATES, (k) => (pilot / 2) * ((to - from) / pilot) ** (k / (CANDIDATES - 1)));
  const points = evenPoints(smoother.window.from, smoother.window.to, POINTS);

  function squaredError(time: number, bandwidth: number): number {
    const { kernel, sign, reach } = placeKernel(smoother, time, bandwidth);
    const step = (1 + reach) / NODES;
    let [expected, variance] = [0, 0];
    for (let j = 0; j < NODES; j++) {
      const node = -1 + (j + 0.5) * step;
      const at = Math.min(Math.max(time + sign * bandwidth * node, from), to);
      const weight = polynomialAt(kernel, node);
      const hazard = pilotAt(at);
      expected += step * weight * hazard;
      variance += (step * weight * weight * hazard) / Math.max(1, numberAtRisk(followUp, at));
    }
    return (expected - pilotAt(time)) ** 2 + variance / bandwidth;
  }

  const errors = Array.from(points, (time) => candidates.map((bandwidth) => squaredError(time, bandwidth)));
  const bestOf = (values: Float64Array) => candidates[values.indexOf(minimum(values))];
  const global = bestOf(candidates.map((_, k) => errors.reduce((total, own) => total + own[k], 0)));
  const pointwise = errors.map(bestOf);
  return {
    pilot,
    global,
    isSmallest: global === candidates[0],
    local(time) {
      const weights = points.map((point) => Math.max(0, 1 - ((time - point) / (LOCAL_REACH * pilot)) ** 2));
      return weights.reduce((total, weight, k) => total + weight * pointwise[k], 0) / weights.reduce((a, b) => a + b);
    },
  };
}

function pilotEstimate({ times, jumps }: Increments, smoother: Smoother, bandwidth: number): (time: number) => number {
  const interior = { kernel: boundaryKernel(smoother.kernel), sign: -1, reach: 1 };
  const sums = new KernelSums(times, bandwidth, interior.kernel.length - 1).weigh(jumps);
  const { from, to } = smoother.window;
  return (time) => {
    const isInterior = time >= from + bandwidth && time <= to - bandwidth;
    const placed = isInterior ? interior : placeKernel(smoother, time, bandwidth);
    const { start, end } = covered(times, placed, smoother.window, time, bandwidth);
    return Math.max(sums.sum(placed.kernel, time, placed.sign, start, end) / bandwidth, 0);
  };
}
