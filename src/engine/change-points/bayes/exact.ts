import { countAtMost, logSumExp, tabulate } from "../../../math/arrays.js";
import type { Random } from "../../../math/random.js";
import type { StepHazard } from "../step-hazard.js";
import { type ChangeModel, drawRates, hazardOf, logWeightSampler, NEGLIGIBLE, segmentWeight } from "./model.js";
import { backward, completions, forward, type Layers } from "./recursions.js";

/** One value of the prior's rate. Without a hyperprior there is only one. */
interface Node {
  rate: number;
  /** Its share of the quadrature and of the hyperprior. */
  logWeight: number;
  before: Layers;
  /** The joint density of this node, the data and each number of changes. */
  logJoint: Float64Array;
}

export interface ExactPosterior {
  model: ChangeModel;
  nodes: Node[];
  logEvidence: number;
  /** The joint density of the data and each number of changes. */
  logJoint: Float64Array;
}

type Progress = (share: number) => void;

const NODE_STEP = 0.25;
const [FIRST_NODE, LAST_NODE, FURTHEST_NODE] = [-40, 16, 200];
/** A node with less than this log share of the largest has no weight worth widening the range for, or summing. */
const [END_SHARE, NODE_SHARE] = [-18, -28];

/** The exact posterior. A hyperprior is integrated by the trapezoid rule in the logarithm of the rate. */
export function exactPosterior(model: ChangeModel, progress: Progress = () => {}): ExactPosterior {
  const { prior, logPrior, end } = model;
  const nodeAt = (position: number): Node => {
    const ratio = Math.exp(position * NODE_STEP);
    const logWeight = prior.hyper ? Math.log(NODE_STEP * ratio) - ratio : 0;
    const before = forward(model, segmentWeight(model, prior.rate * ratio));
    return {
      rate: prior.rate * ratio,
      logWeight,
      before,
      logJoint: logPrior.map((own, k) => logWeight + own + before[k + 1][end]),
    };
  };
  const nodes = [nodeAt(0)];
  const matters = (node: Node) =>
    logSumExp(node.logJoint) - Math.max(...nodes.map(({ logJoint }) => logSumExp(logJoint))) > END_SHARE;
  for (const limit of prior.hyper ? [FIRST_NODE, LAST_NODE] : []) {
    for (let far = 1; far <= Math.abs(limit) || (far < FURTHEST_NODE && matters(nodes[nodes.length - 1])); far++) {
      nodes.push(nodeAt(Math.sign(limit) * far));
      progress(Math.min(nodes.length / (LAST_NODE - FIRST_NODE), 1));
    }
  }
  const logJoint = logPrior.map((_, k) => logSumExp(nodes.map((node) => node.logJoint[k])));
  return { model, nodes, logJoint, logEvidence: logSumExp(logJoint) };
}

/** The first two moments of several rates, as sums over the gamma laws that they mix. */
class Moments {
  readonly first: Float64Array;
  readonly second: Float64Array;

  constructor(count: number) {
    this.first = new Float64Array(count + 1);
    this.second = new Float64Array(count + 1);
  }

  /** Gives the rates from `start` up to `end` this chance of being Gamma(shape, rate). They are kept as differences. */
  add(start: number, end: number, chance: number, shape: number, rate: number): void {
    const mean = (chance * shape) / rate;
    const square = (mean * (shape + 1)) / rate;
    this.first[start] += mean;
    this.first[end] -= mean;
    this.second[start] += square;
    this.second[end] -= square;
  }

  summaries(): { estimate: number; se: number }[] {
    let [estimate, square] = [0, 0];
    return Array.from(this.first.subarray(0, -1), (step, k) => {
      estimate += step;
      square += this.second[k];
      return { estimate, se: Math.sqrt(square - estimate ** 2) };
    });
  }
}

export interface ExactSummaries {
  /** Given the number of changes: for each, its chance at each index; and the moments of each segment's rate. */
  locations: Float64Array[];
  segments: { estimate: number; se: number }[];
  /** At the times asked for, averaged over the number of changes. */
  hazard: { estimate: number; se: number }[];
  survival: Float64Array;
}

/**
 * Sums over every possible segment. The mean of S(t) is the evidence with one more subject censored at t, over the
 * evidence; that subject is at risk throughout the segments before t, so one more forward pass serves all times.
 * O((changes + times) × end²) a node.
 */
export function exactSummaries(
  posterior: ExactPosterior,
  changes: number,
  times: readonly number[],
  progress: Progress = () => {},
): ExactSummaries {
  const { model, nodes, logEvidence, logJoint } = posterior;
  const { end, events, exposure, prior, logPrior } = model;
  const locations = Array.from({ length: changes }, () => new Float64Array(end + 1));
  const [segments, hazard] = [new Moments(changes + 1), new Moments(times.length)];
  const survival = new Float64Array(times.length);
  const timesUpTo = Int32Array.from(model.times, (time, k) =>
    k === 0 ? 0 : k === end ? times.length : countAtMost(times, time),
  );

  for (const [k, node] of nodes.entries()) {
    progress(k / nodes.length);
    if (Math.max(logSumExp(node.logJoint) - logEvidence, node.logJoint[changes] - logJoint[changes]) < NODE_SHARE)
      continue;
    const { before, rate } = node;
    const weight = segmentWeight(model, rate);
    const after = backward(model, weight);
    const finishes = completions(model, after);
    const survived = forward(model, (from, to) => weight(from, to, model.times[to] - model.times[from]));
    const given = node.logWeight + logPrior[changes] - logJoint[changes];
    const averaged = node.logWeight - logEvidence;
    for (const [j, chances] of locations.entries()) {
      for (let at = 0; at < end; at++) chances[at] += Math.exp(given + before[j + 1][at] + after[changes - j][at]);
    }
    const addSegment = (from: number, to: number) => {
      const own = weight(from, to);
      const shape = prior.shape + events[to] - events[from];
      const scale = rate + exposure[to] - exposure[from];
      for (let j = 0; j <= changes; j++) {
        const term = given + before[j][from] + own + after[changes - j][to];
        if (term > NEGLIGIBLE) segments.add(j, j + 1, Math.exp(term), shape, scale);
      }
      if (timesUpTo[from] === timesUpTo[to]) return;
      hazard.add(timesUpTo[from], timesUpTo[to], through(before, from, finishes, to, averaged + own), shape, scale);
      const reached = through(survived, from, finishes, to, averaged + own);
      for (let t = timesUpTo[from]; t < timesUpTo[to] && reached > 0; t++) {
        survival[t] += reached * Math.exp(-shape * Math.log1p((times[t] - model.times[from]) / scale));
      }
    };
    for (let from = 0; from < end; from++) for (let to = from + 2; to <= end; to++) addSegment(from, to);
  }
  return { locations, segments: segments.summaries(), hazard: hazard.summaries(), survival };
}

/** The total of all ways to reach `from` and to finish from `to`, each times e^offset. */
function through(before: Layers, from: number, finishes: Layers, to: number, offset: number): number {
  let total = 0;
  for (let j = 0; j < finishes.length; j++) {
    const term = offset + before[j][from] + finishes[j][to];
    if (term > NEGLIGIBLE) total += Math.exp(term);
  }
  return total;
}

/**
 * Independent draws of the hazard, with `changes` changes or any number. Each is traced back from the end, and the
 * draws that stand at the same index share the law of their next step.
 */
export function exactDraws(
  { model, nodes, logJoint }: ExactPosterior,
  count: number,
  random: Random,
  changes?: number,
): StepHazard[] {
  const counts = logJoint.length;
  const pick = logWeightSampler(
    tabulate(nodes.length * counts, (k) =>
      k % counts === (changes ?? k % counts) ? nodes[Math.floor(k / counts)].logJoint[k % counts] : -Infinity,
    ),
  );
  const draws = Array.from({ length: count }, () => {
    const picked = pick(random);
    return { node: Math.floor(picked / counts), indexes: new Array<number>(picked % counts).fill(0) };
  });
  for (let j = counts - 1; j >= 1; j--) {
    const waiting = new Map<number, typeof draws>();
    for (const draw of draws.filter(({ indexes }) => indexes.length >= j)) {
      const key = (draw.indexes[j] ?? model.end) * nodes.length + draw.node;
      if (!waiting.get(key)?.push(draw)) waiting.set(key, [draw]);
    }
    for (const together of waiting.values()) {
      const { before, rate } = nodes[together[0].node];
      const to = together[0].indexes[j] ?? model.end;
      const weight = segmentWeight(model, rate);
      const next = logWeightSampler(tabulate(to, (from) => before[j][from] + weight(from, to)));
      for (const { indexes } of together) indexes[j - 1] = next(random);
    }
  }
  return draws.map(({ node, indexes }) =>
    hazardOf(model, indexes, drawRates(model, indexes, nodes[node].rate, random)),
  );
}
