import { countAtMost, countBelowFrom, gather, indexesWhere, tabulate } from "../../math/arrays.js";
import { orderByGroup } from "../../math/sort.js";
import { type CensoringCurve, censoringCurve } from "../survival/censoring.js";
import { COMPETING, EVENT, type Grouping, oneGroup, type Survival, subsetOf } from "../survival/outcome.js";
import { timeCells } from "../survival/ties.js";

/**
 * The weighted risk sets of a subdistribution (Fine and Gray 1999, section 4). At an event time t a subject has the
 * weight 1 up to its own time X, then G(t)/G(X) if it had a competing event, else 0. As in cmprsk, G is the left limit,
 * except at time 0, and is 0 once its group has ended. Arrays by subject are in the order of `rows`.
 */
export interface RiskSets {
  /** The original row of each subject, in order of part, censoring group and time. */
  rows: Int32Array;
  time: Float64Array;
  status: Uint8Array;
  /** The distinct times of the cause, and the events at each. */
  times: Float64Array;
  events: Float64Array;
  /** For each subject, how many of `times` are not after its own: its weight is 1 at those. */
  exit: Int32Array;
  /** 1/G(X) after a competing event, else 0. */
  carried: Float64Array;
  censoring: CensoringCurve;
  /** For each censoring group. */
  steps: Steps[];
  parts: Part[];
}

/** G at the event times: step s holds from the event time `from[s]` to the next step. The first is from 0; the last has G = 0. */
export interface Steps {
  from: Int32Array;
  uncensored: Float64Array;
  /** The group's last censoring knot at or before the times of the step, or -1. */
  knot: Int32Array;
}

/** The subjects from `start` up to `end`, whose sums are taken apart from those of the other parts. */
export interface Part {
  start: number;
  end: number;
  /** From this event time on, all of them have the weight 0. */
  reach: number;
  runs: Run[];
}

/** The subjects of one part and one censoring group. */
export interface Run {
  group: number;
  start: number;
  end: number;
  hasCompeting: boolean;
}

/** O(n log n). Without `parts` all subjects are one part. */
export function riskSets(
  outcome: Survival,
  groups: Grouping = oneGroup(outcome.time.length),
  parts: Grouping = oneGroup(outcome.time.length),
): RiskSets {
  const { rows, starts } = orderByGroup(timeCells(outcome.time, groups).rows, parts.index, parts.count);
  const { time, status } = subsetOf(outcome, rows);
  const group = gather(groups.index, rows);
  const censoring = censoringCurve({ time, status }, { index: group, count: groups.count });
  const eventRows = indexesWhere(time.length, (i) => status[i] === EVENT);
  const { times, starts: firstEvents } = timeCells(gather(time, eventRows));
  const events = tabulate(times.length, (k) => firstEvents[k + 1] - firstEvents[k]);
  const steps = censoring.groups.map((_, g) => stepsOf(censoring, g, times));
  const exit = new Int32Array(time.length);
  const carried = new Float64Array(time.length);
  for (let i = 0; i < time.length; i++) {
    // Within a run the times ascend, so most subjects stand where the last one did, or one event time on.
    const next = i > 0 && time[i] >= time[i - 1] ? exit[i - 1] + Number(times[exit[i - 1]] <= time[i]) : -1;
    exit[i] = next >= 0 && !(times[next] <= time[i]) ? next : countAtMost(times, time[i]);
    if (status[i] !== COMPETING) continue;
    const afterCensoringsAtZero = time[i] === 0 && censoring.nextKnot[i] > censoring.groups[group[i]].firstKnot;
    carried[i] = 1 / (afterCensoringsAtZero ? censoring.after[censoring.nextKnot[i] - 1] : censoring.before[i]);
  }
  const sets: RiskSets = { rows, time, status, times, events, exit, carried, censoring, steps, parts: [] };
  for (let c = 0; c < parts.count; c++) sets.parts.push(partOf(sets, group, starts[c], starts[c + 1]));
  return sets;
}

/** A censoring at u is passed by the event times from u on, and lowers G at those after u. */
function stepsOf(curve: CensoringCurve, group: number, times: Float64Array): Steps {
  const { firstKnot, endKnot, lastTime } = curve.groups[group];
  const from = [0];
  const uncensored = [1];
  const knot = [-1];
  const change = (at: number, value: number, passed: number) => {
    const step = at > from[from.length - 1] ? from.length : from.length - 1;
    from[step] = at;
    uncensored[step] = value;
    knot[step] = passed;
  };
  for (let l = firstKnot, earlier = 0; l < endKnot; l++) {
    earlier = countBelowFrom(times, curve.times[l], earlier);
    const tied = times[earlier] === curve.times[l];
    if (tied) change(earlier, uncensored[uncensored.length - 1], l);
    change(tied ? earlier + 1 : earlier, curve.after[l], l);
  }
  change(countAtMost(times, lastTime), 0, -1);
  return { from: new Int32Array(from), uncensored: new Float64Array(uncensored), knot: new Int32Array(knot) };
}

function partOf({ exit, status, steps }: RiskSets, groupOf: Int32Array, start: number, end: number): Part {
  const part: Part = { start, end, reach: 0, runs: [] };
  for (let i = start; i < end; ) {
    const run: Run = { group: groupOf[i], start: i, end: i, hasCompeting: false };
    for (; i < end && groupOf[i] === run.group; i++) run.hasCompeting ||= status[i] === COMPETING;
    run.end = i;
    const { from } = steps[run.group];
    part.reach = Math.max(part.reach, run.hasCompeting ? from[from.length - 1] : exit[i - 1]);
    part.runs.push(run);
  }
  return part;
}

/** The censoring groups that end without a censoring while events go on, so that their competing subjects drop out. */
export function groupsEndingEarly({ censoring, status, times }: RiskSets): number[] {
  return censoring.groups.flatMap(({ rows, firstKnot, endKnot, lastTime }, group) => {
    const runsOut = endKnot > firstKnot && censoring.after[endKnot - 1] === 0;
    const early = lastTime < times[times.length - 1] && !runsOut && rows.some((i) => status[i] === COMPETING);
    return early ? [group] : [];
  });
}
