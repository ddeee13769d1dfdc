import { formatCount, formatGiven } from "../../document/numbers.js";
import {
  durationPlaces,
  durationRefits,
  fitDurations,
  readDurations,
  weightedJoint,
} from "../../engine/induced-censoring/durations.js";
import { type Distribution, kaplanMeierDistribution, probabilityAt } from "../../engine/induced-censoring/scores.js";
import { subsetOf } from "../../engine/survival/outcome.js";
import { knownUntil } from "../../engine/survival/product-limit.js";
import { listOf } from "../../faults/suggest.js";
import { indexesWhere, maximum, sum } from "../../math/arrays.js";
import { normalCdf, normalQuantile } from "../../math/distributions.js";
import { type Context, defineMethod } from "../define.js";
import { warnBeyondFollowUp } from "../shared/curves.js";
import { groupWords } from "../shared/groups.js";
import { countFailed, finiteReplicates, resampledRow, resamplesForFigure, withoutTest } from "../shared/resampled.js";
import { roundTimes } from "../shared/times.js";
import { waldRow } from "../shared/wald.js";
import { warnOfExtrapolation } from "./common.js";
import { type DurationsInput, durationsInput } from "./durations-inputs.js";
import { durationChoices, presentDurations } from "./durations-present.js";
import { type Options, options, tables } from "./durations-shape.js";

export default defineMethod({
  title: "Successive durations",
  summary: "How long do patients live after an intermediate event, when a late one leaves little follow-up?",
  options,
  tables,

  inputs: (given) => ({ data: durationsInput(given) }),

  async run({ data }, given, context) {
    const reach = Math.min(...data.samples.map(({ second }) => maximum(second.time)));
    const times = given.times ?? [...new Set([0, ...roundTimes(reach, data.unit)])];
    const results: Awaited<ReturnType<typeof runGroup>>[] = [];
    for (const g of data.samples.keys()) results.push(await runGroup(data, g, times, given, context));
    const differences = results.slice(1).flatMap(({ second }) =>
      second.map(({ group, time, estimate, se }, k) => {
        const reference = results[0].second[k];
        return { group, time, ...waldRow(estimate - reference.estimate, Math.hypot(se, reference.se), given.level) };
      }),
    );
    return {
      association: results.map(({ association }) => association),
      second: results.flatMap(({ second }) => second),
      joint: given.firstTimes && results.flatMap(({ joint }) => joint),
      differences,
      groups: results.map(({ counts }) => counts),
      curve: results.flatMap(({ curve }) => curve),
      margins: results.flatMap(({ margins }) => margins),
      fit: [{ resamples: given.resamples, failed: sum(results.map(({ failed }) => failed)) }],
    };
  },

  present: presentDurations,
  choices: durationChoices,
});

/** The times at which a curve rises, and its last, thinned. */
function drawnTimes({ times, below }: Distribution, context: Context): number[] {
  const kept = times.filter((_, k) => below[k] > (below[k - 1] ?? 0) || k === times.length - 1);
  return context.thin(kept.length).map((k) => kept[k]);
}

async function runGroup(data: DurationsInput, g: number, times: number[], given: Options, context: Context) {
  const { total, intermediate, ...sample } = data.samples[g];
  const [group, whom] = [data.groups.names[g], groupWords(data.groups, g)];
  const fit = fitDurations(sample);
  const ended = indexesWhere(total.time.length, (i) => sample.first.status[i] > 0);
  const naive = kaplanMeierDistribution(subsetOf(sample.second, ended));
  const last = naive.times.at(-1) ?? -Infinity;
  const lastFirst = knownUntil(
    fit.first.times,
    fit.first.below.map((chance) => 1 - chance),
  );
  const beyond = 1 - probabilityAt(fit.first, Infinity);
  const plan = { times, firstTimes: given.firstTimes ?? [], drawn: drawnTimes(naive, context) };
  if (fit.second) {
    warnOfExtrapolation(context, beyond, whom, "second duration");
    warnBeyondFollowUp(context, { knownUntil: last }, times, `the second duration in ${whom}`, data);
    warnBeyondFollowUp(context, { knownUntil: lastFirst }, plan.firstTimes, `the first duration in ${whom}`, data);
  } else {
    context.warn(
      `There is no estimate for ${whom}: it needs second durations that end at different times, after first ones that differ and are not in exactly the same or the opposite order. Merge groups.`,
    );
  }

  const places = durationPlaces(plan);
  const estimates = readDurations(fit, plan);
  const count = fit.second ? given.resamples : 0;
  const input = { sample, theta: fit.theta, plan, drawn: resamplesForFigure(count, places.short, plan.drawn.length) };
  const resamples = count > 0 ? await context.repeat(durationRefits, input, count, `group ${g}`) : [];
  const failed = countFailed(context, resamples, `the equations of ${whom} had no root in them`);
  const chance = (place: number, isKnown: boolean) =>
    withoutTest(
      resampledRow(
        (isKnown ? estimates[place] : undefined) ?? Number.NaN,
        finiteReplicates(resamples, place),
        given,
        [0, 1],
      ),
    );
  const secondRows = (at: number[], place: (k: number) => number) =>
    at.map((time, k) => ({
      group,
      time,
      ...chance(place(k), time <= last),
      naive: time <= last ? probabilityAt(naive, time) : null,
    }));
  const second = secondRows(times, places.second);

  const withoutCopula = weightedJoint(sample, total);
  const joint = plan.firstTimes.flatMap((firstTime, j) => {
    const score = firstTime <= lastFirst ? normalQuantile(probabilityAt(fit.first, firstTime)) : Number.NaN;
    return second.map(({ time, estimate }, k) => ({
      group,
      firstTime,
      time,
      ...chance(places.joint(j, k), time <= last && firstTime <= lastFirst),
      nonparametric: firstTime <= lastFirst ? withoutCopula(firstTime, time) : Number.NaN,
      conditional: Number.isFinite(score)
        ? normalCdf(Math.hypot(1, fit.theta) * normalQuantile(estimate) - fit.theta * score)
        : Number.NaN,
    }));
  });
  warnOfJointGaps(joint, whom, context);
  warnOfShortWatch(data.samples[g], Math.max(...plan.firstTimes), whom, context);
  const margins = Object.entries({ first: fit.first, total: kaplanMeierDistribution(total) }).flatMap(
    ([duration, curve]) =>
      drawnTimes(curve, context).map((time) => ({ group, duration, time, estimate: probabilityAt(curve, time) })),
  );
  return {
    association: {
      group,
      ...resampledRow(estimates[0] ?? Number.NaN, finiteReplicates(resamples, 0), given, [-1, 1]),
      theta: fit.theta,
    },
    second,
    joint,
    counts: {
      group,
      n: total.time.length,
      intermediate,
      direct: ended.length - intermediate,
      events: sum(sample.second.status),
      beyond,
    },
    curve: secondRows(plan.drawn, places.drawn),
    margins,
    failed,
  };
}

/** The weights make up for the censoring of the total time alone, and not for a first duration that is censored sooner. */
function warnOfShortWatch(
  { first, total }: DurationsInput["samples"][number],
  latest: number,
  whom: string,
  context: Context,
): void {
  const stopped = first.time.filter((time, i) => !first.status[i] && time < Math.min(total.time[i], latest)).length;
  if (stopped === 0) return;
  context.warn(
    `In ${whom} the watch for the intermediate event stopped before follow-up did in ${formatCount(stopped, "subject")}, so the nonparametric joint probabilities tend to be too high, and are a poor check of the copula.`,
  );
}

type JointRow = Record<"firstTime" | "estimate" | "nonparametric" | "conditional", number>;

function warnOfJointGaps(rows: JointRow[], whom: string, context: Context): void {
  const reasons = {
    nonparametric: "the two times add to more than the follow-up",
    conditional: "no first duration has ended by then, or all have",
  };
  for (const column of ["nonparametric", "conditional"] as const) {
    const lacking = rows.filter((row) => Number.isFinite(row.estimate) && Number.isNaN(row[column]));
    if (lacking.length === 0) continue;
    const firsts = listOf([...new Set(lacking.map(({ firstTime }) => formatGiven(firstTime)))], "or");
    context.warn(
      `In ${whom} a ${column} estimate is missing after a first duration of ${firsts}, where ${reasons[column]}.`,
    );
  }
}
