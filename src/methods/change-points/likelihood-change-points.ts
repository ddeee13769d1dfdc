import { formatCount } from "../../document/numbers.js";
import type { FollowUp } from "../../engine/change-points/follow-up.js";
import {
  bestChanges,
  type Cuts,
  cutsOf,
  profileChange,
  sideOf,
  trimmedEvents,
} from "../../engine/change-points/likelihood/cuts.js";
import { maximalTest, STATISTICS, trendTest } from "../../engine/change-points/likelihood/tests.js";
import { changeCritical } from "../../engine/change-points/partition.js";
import { cumulativeAt } from "../../engine/change-points/step-hazard.js";
import { AnalysisError } from "../../faults/errors.js";
import { minimum } from "../../math/arrays.js";
import type { Context } from "../define.js";
import { presentLikelihood } from "./likelihood/report.js";
import { likelihoodOptions, likelihoodTables, MOST_EVENT_TIMES } from "./likelihood/shape.js";
import { defineHazardMethod } from "./shared/hazard-method.js";
import { followUpWithEvents, hazardInterval, observedRows, warnOfTies } from "./shared/rows.js";

/** Below this, an upper bound says as much as the p-value. */
const TINY_P = 1e-6;

export default defineHazardMethod({
  title: "Maximum-likelihood change-points",
  summary: "Is the hazard constant, and if not, where are the best cuts?",
  options: likelihoodOptions,
  tables: likelihoodTables,

  run({ outcome, times }, { changes, maxChanges, level, ...options }, context) {
    const followUp = followUpWithEvents(outcome);
    const { totalEvents } = followUp;
    const minEvents = options.minEvents ?? trimmedEvents(followUp);
    const most = changes === "auto" ? maxChanges : changes;
    if (most > 1 && followUp.times.length > MOST_EVENT_TIMES) {
      throw new AnalysisError(
        `The search for several changes takes at most ${MOST_EVENT_TIMES} distinct event times, and there are ${followUp.times.length}. Round the times with \`derive\`, or set \`changes: 1\`.`,
      );
    }
    const cuts = cutsOf(followUp, Math.min(minEvents, totalEvents));
    const partitions = bestChanges(cuts, most);
    if (changes !== "auto" && partitions.length <= changes) {
      throw new AnalysisError(
        `With ${formatCount(minEvents, "event")} in each segment, ${formatCount(totalEvents, "event")} at these times allow at most ${formatCount(partitions.length - 1, "change")}. Lower \`changes\` or \`minEvents\`.`,
      );
    }
    const models = partitions.map(({ gain }, k) => ({
      changes: k,
      logLik: gain,
      bic: (2 * k + 1) * Math.log(totalEvents) - 2 * gain,
    }));
    const criteria = models.map(({ bic }) => bic);
    const preferred = criteria.indexOf(minimum(criteria));
    const chosen = partitions[changes === "auto" ? preferred : changes].cuts;
    const tests = testRows(followUp, cuts, context);
    if (chosen.length > 0 && tests[0].p > 1 - level) {
      context.warn(
        "The likelihood-ratio test does not reject a constant hazard, so there may be no change at all. The cuts are only the best of those tried.",
      );
    } else if (chosen.length > preferred) {
      context.warn(
        `The BIC prefers ${formatCount(preferred, "change")} to the ${chosen.length} asked for in \`changes\`.`,
      );
    }

    const segments = [0, ...chosen].map((from, j) => {
      const to = chosen[j] ?? cuts.times.length - 1;
      const [events, exposure] = [cuts.events[to] - cuts.events[from], cuts.exposure[to] - cuts.exposure[from]];
      const rate = hazardInterval({ estimate: events / exposure, se: Math.sqrt(events) / exposure }, level);
      return {
        segment: j + 1,
        start: cuts.times[from],
        end: j < chosen.length ? cuts.times[to] : null,
        events,
        exposure,
        ...rate,
      };
    });
    const hazard = {
      cuts: chosen.map((position) => cuts.times[position]),
      rates: segments.map(({ estimate }) => estimate),
    };
    const passedBy = (time: number) =>
      hazard.cuts.filter((cut, j) => cut < time || (cut === time && sideOf(chosen[j]) === "before"));
    const profiles = chosen.map((_, j) => profileChange(cuts, chosen, j, level));
    return {
      changePoints: profiles.map(({ lower, upper }, j) => ({
        change: j + 1,
        estimate: hazard.cuts[j],
        side: sideOf(chosen[j]),
        lower,
        upper,
      })),
      segments,
      models,
      tests,
      hazard: times.map((time) => ({ ...segments[passedBy(time).length], time })),
      survival: times.map((time) => ({ time, estimate: Math.exp(-cumulativeAt(hazard, time)) })),
      cumulative: [...new Set([0, ...hazard.cuts, followUp.last])].map((time) => ({
        time,
        estimate: cumulativeAt(hazard, time),
      })),
      profile: profiles.flatMap(({ profile }, j) => {
        const kept = new Set(context.thin(profile.length));
        return profile
          .filter(({ position }, k) => kept.has(k) || position === chosen[j])
          .map(({ position, deviance }) => ({
            change: j + 1,
            time: cuts.times[position],
            side: sideOf(position),
            deviance,
          }));
      }),
      observed: observedRows(followUp, context),
      fit: [{ events: totalEvents, changes: chosen.length, minEvents, critical: changeCritical(level) }],
    };
  },

  present: presentLikelihood,

  choices: ({ tables: { fit }, options: { changes, maxChanges } }) => [
    changes === "auto"
      ? `The number of changes has the least BIC, among 0 to ${maxChanges}.`
      : `The number of changes, ${changes}, was given.`,
    `Each segment has at least ${formatCount(fit[0].minEvents ?? 0, "event")}.`,
  ],
});

function testRows(followUp: FollowUp, cuts: Cuts, context: Context) {
  warnOfTies(context, followUp, "The p-values assume untied times, and are not reliable.");
  const maximal = Object.entries(STATISTICS).map(([test, statisticOf]) => {
    const { statistic, p, isBound } = maximalTest(followUp, cuts, statisticOf);
    if (Number.isNaN(statistic))
      context.warn("No cut leaves `minEvents` events on each side, so there is no test of one change.");
    if (!isBound) return { test, statistic, p };
    const instead =
      p < TINY_P
        ? "The one given is an upper bound."
        : "Read the trend test, or test a sample of the rows with `where`.";
    context.warn(`There are too many events for the exact p-value of the ${test} test. ${instead}`);
    return { test, statistic, p: p < TINY_P ? p : Number.NaN };
  });
  return [...maximal, { test: "trend", ...trendTest(followUp) }];
}
