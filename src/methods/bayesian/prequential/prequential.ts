import { poissonTests } from "../../../engine/bayesian/prequential/tests.js";
import type { Forecast, Timeline } from "../../../engine/bayesian/prequential/timeline.js";
import { cumulativeSum, gather, indexesWhere, sum } from "../../../math/arrays.js";
import { gammaTail } from "../../../math/gamma-quantile.js";
import { type Context, defineMethod } from "../../define.js";
import { groupWords } from "../../shared/groups.js";
import { mcmcRows } from "../../shared/mcmc.js";
import { residualCurve } from "../residuals.js";
import { forecastOf } from "./forecasts.js";
import { check, type Data, inputs } from "./inputs.js";
import { eventSegments, timelineOf, warnOfDefaultRate } from "./models.js";
import { choices, present } from "./present.js";
import { options, tables } from "./shape.js";

export default defineMethod({
  title: "Prequential assessment",
  summary: "Does a model, learning as the follow-up unfolds, forecast the next event well?",
  options,
  tables,
  inputs,
  check,

  async run(data, given, context) {
    const timeline = timelineOf(data, given);
    const { last, status, start, lengths } = timeline;
    const events = eventSegments(timeline);
    const ties = events.filter((segment, k) => k > 0 && (segment === events[k - 1] || lengths[segment] === 0)).length;
    if (ties > 0)
      context.warn(
        `${ties} of the ${events.length} events share their time with an earlier one, so the tests are approximate.`,
      );
    warnOfDefaultRate(given, context);
    const watched = watchedGroups(data, timeline, context);
    const monitored = indexesWhere(last.length, (i) => last[i] >= start);

    const fits = [];
    for (const model of Object.keys(given.models)) {
      const { forecast, ...rest } = await forecastOf(model, { data, given, timeline, context });
      const each = watched.map((group) => groupRows(model, group, forecast, timeline, context));
      fits.push({
        ...rest,
        tests: each.map(({ test }) => test),
        path: each.flatMap(({ path }) => path),
        score: { model, logScore: forecast.logScore },
        residuals: context.thin(given.individuals === "none" ? 0 : monitored.length).map((k) => {
          const i = monitored[k];
          const event = given.individuals === "full" ? status[i] : null;
          return { model, row: data.rowNumbers[i], estimate: forecast.residuals[i], event };
        }),
        residualCurve: watched.flatMap(({ group, index }) => {
          const rows = monitored.filter((i) => index === undefined || data.groups.index[i] === index);
          return residualCurve(model, gather(forecast.residuals, rows), gather(status, rows)).map((row) => ({
            ...row,
            group,
          }));
        }),
      });
    }
    return {
      tests: fits.flatMap((fit) => fit.tests),
      path: fits.flatMap((fit) => fit.path),
      models: fits.map((fit) => fit.score),
      weights: fits.flatMap((fit) => fit.weights ?? []),
      weightPath: fits.flatMap((fit) => fit.weightPath ?? []),
      parameters: fits.flatMap((fit) => fit.parameters ?? []),
      residuals: fits.flatMap((fit) => fit.residuals),
      residualCurve: fits.flatMap((fit) => fit.residualCurve),
      ...mcmcRows(
        context,
        fits.flatMap((fit) => fit.monitored ?? []),
      ),
      fit: [{ events: events.length, ties }],
    };
  },

  present,
  choices,
});

interface Watched {
  group: string;
  /** Its index among the groups of `by`; none for all rows. */
  index?: number;
  /** The segments of its monitored events. */
  events: number[];
}

function watchedGroups({ groups }: Data, { last, status, start }: Timeline, context: Context): Watched[] {
  return [undefined, ...(groups.by.length > 0 ? groups.names.keys() : [])].map((index) => {
    const isIn = (i: number) => index === undefined || groups.index[i] === index;
    const events = Array.from(last.filter((segment, i) => status[i] && segment >= start && isIn(i)).sort());
    const whose = index === undefined ? "the sample" : groupWords(groups, index);
    if (events.length === 0) context.warn(`No event of ${whose} is monitored, so it has no test.`);
    else if (events.length < 3) context.warn(`With under three events, ${whose} has no share outside the bounds.`);
    return { group: index === undefined ? "all" : groups.names[index], index, events };
  });
}

const UNTESTED = { total: null, maxG: null, minG: null, pHigh: null, pLow: null, p: null, outside: null };

function groupRows(
  model: string,
  { group, index, events }: Watched,
  { gains }: Forecast,
  { ends }: Timeline,
  context: Context,
) {
  const own = index === undefined ? gains : [gains[index]];
  const running = cumulativeSum(ends.length, (j) => sum(own.map((gain) => gain[j])));
  const totals = events.map((segment) => running[segment]);
  const tests = totals.length > 0 ? { total: totals[totals.length - 1], ...poissonTests(totals) } : UNTESTED;
  return {
    test: { model, group, events: events.length, ...tests },
    path: context.thin(totals.length).map((k) => {
      const [total, increment] = [totals[k], totals[k] - (totals[k - 1] ?? 0)];
      return { model, group, count: k + 1, time: ends[events[k]], increment, total, g: gammaTail(total, k + 1) };
    }),
  };
}
