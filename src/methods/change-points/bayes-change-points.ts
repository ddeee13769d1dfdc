import { formatCount, formatGiven, formatNumber } from "../../document/numbers.js";
import { type ChangeModel, changeModel } from "../../engine/change-points/bayes/model.js";
import { locationSummary, meanCurves, rowLogLiksOf } from "../../engine/change-points/bayes/summaries.js";
import { criteriaOf } from "../../engine/change-points/extrapolation.js";
import { eventsUpTo, exposureUpTo, type FollowUp } from "../../engine/change-points/follow-up.js";
import { wideningGrid } from "../../engine/change-points/parametric/predict.js";
import {
  areaUnderSurvival,
  cumulativeAt,
  higherOf,
  rateAt,
  type StepHazard,
} from "../../engine/change-points/step-hazard.js";
import { AnalysisError } from "../../faults/errors.js";
import { countAtMost, evenIndexes, evenPoints, sum, tabulate } from "../../math/arrays.js";
import { mean } from "../../math/summary.js";
import type { Context } from "../define.js";
import { mcmcChoice, posteriorRow } from "../shared/mcmc.js";
import { posteriorOf } from "./bayes/posterior.js";
import { presentBayes } from "./bayes/report.js";
import { bayesOptions, bayesTables } from "./bayes/shape.js";
import { extrapolationChoices, splitFollowUp } from "./shared/extrapolation.js";
import { defineHazardMethod } from "./shared/hazard-method.js";
import { observedRows, smoothedRows, warnOfTies } from "./shared/rows.js";

const YEAR = new Map([
  ["year", 1],
  ["month", 12],
  ["week", 52],
  ["day", 365],
]);
const BINS = 20;
const CURVE_CELLS = 100;
/** The bands in the figures need no more draws than this. */
const BAND_DRAWS = 600;
const SHOWN_DRAWS = 25;
/** With more of the posterior on the most changes allowed, that limit shapes the result. */
const AT_THE_LIMIT = 0.1;
/** A gap to the next event matters once it is this share of the interval's length. */
const WIDE_GAP = 0.1;

export default defineHazardMethod({
  title: "Bayesian change-points",
  summary: "How often does the hazard change, where, and what follows for long-term survival?",
  options: bayesOptions,
  tables: bayesTables,

  check(_, { changes = 0, maxChanges }, rows) {
    if (changes > maxChanges)
      rows.fault("changes", `\`changes\` cannot be above \`maxChanges\`, which is ${maxChanges}.`);
  },

  async run(sample, options, context) {
    const { level, horizon, background } = options;
    const { fitted, subjects, followUp, full, observed, end } = splitFollowUp(sample, options, context);
    if (followUp.times.length < 2)
      throw new AnalysisError(
        "The model needs two distinct event times, and there is one. Use `piecewise-exponential`.",
      );
    const rate = options.prior.rate ?? defaultRate(followUp, sample.outcome.unit, context);
    const model = changeModel(followUp, { ...options.prior, rate }, options.maxChanges);
    checkRoom(model, options, context);
    warnOfTies(
      context,
      followUp,
      "A change can fall only on one of those, and the ties themselves may look like changes.",
    );
    const { probabilities, changes, locations, given, exact, mcmc, ...posterior } = await posteriorOf(
      model,
      options,
      sample.times,
      context,
    );
    if (options.maxChanges > 0 && probabilities[options.maxChanges] > AT_THE_LIMIT) {
      context.warn(
        "Over a tenth of the posterior lies on the most changes allowed. Raise `maxChanges`, unless that limit is meant.",
      );
    }

    const draws = background ? posterior.draws.map((draw) => higherOf(draw, background)) : posterior.draws;
    const few = evenIndexes(draws.length, BAND_DRAWS).map((k) => draws[k]);
    const summary = (own: readonly StepHazard[], value: (draw: StepHazard) => number) =>
      posteriorRow(
        tabulate(own.length, (d) => value(own[d])),
        level,
      );
    const hazardAt = (own: readonly StepHazard[], time: number) => ({
      time,
      ...summary(own, (draw) => rateAt(draw, time)),
    });
    const survivalAt = (own: readonly StepHazard[], time: number) => ({
      time,
      ...summary(own, (draw) => Math.exp(-cumulativeAt(draw, time))),
    });
    const known = background ? undefined : exact;
    const [inside, outwards] = [evenPoints(0, followUp.last, CURVE_CELLS + 1), wideningGrid(end, 2 * CURVE_CELLS)];
    const { cumulative } = meanCurves(few, inside);
    return {
      models: Array.from(probabilities, (probability, k) => ({ changes: k, probability })),
      changePoints: locations.map((chances, j) =>
        changeRow(j + 1, locationSummary(model.times, chances, level), followUp, context),
      ),
      locations: locations.flatMap((chances, j) =>
        context.thin(model.end).map((at, k, kept) => ({
          change: j + 1,
          time: model.times[at + 1],
          probability: sum(chances.subarray((kept[k - 1] ?? -1) + 2, at + 2)),
        })),
      ),
      segments: given[0].rates.map((_, j) => ({
        segment: j + 1,
        ...summary(given, ({ rates }) => rates[j]),
        ...exact?.segments[j],
      })),
      hazard: sample.times.map((time, k) => ({ ...hazardAt(draws, time), ...known?.hazard[k] })),
      survival: sample.times.map((time, k) => ({
        ...survivalAt(draws, time),
        ...(known && { estimate: known.survival[k] }),
      })),
      hazardCurve: Array.from(inside, (time, k) => ({ ...hazardAt(few, time), cumulativeHazard: cumulative[k] })),
      hazardDraws: evenIndexes(draws.length, SHOWN_DRAWS).flatMap((k, j) => stepRows(j + 1, draws[k], followUp)),
      survivalCurve: Array.from(wideningGrid(end, CURVE_CELLS / 2), (time) => survivalAt(few, time)),
      binned: binnedRows(followUp),
      observed: observedRows(full, context),
      smoothed: smoothedRows(followUp),
      ...mcmc,
      fit: [
        {
          events: followUp.totalEvents,
          changes,
          rate,
          logEvidence: exact?.logEvidence ?? null,
          ...criteriaOf(posterior.draws, rowLogLiksOf(fitted), fitted.time.length, subjects),
          rmst: horizon ? mean(draws.map((draw) => areaUnderSurvival(draw, horizon))) : null,
          distance: observed?.distanceTo({ times: outwards, values: meanCurves(draws, outwards).survival }) ?? null,
          observedRmst: observed?.area ?? null,
          chains: mcmc ? options.chains : null,
          iterations: mcmc ? options.iterations : null,
        },
      ],
    };
  },

  present: presentBayes,

  choices({ tables: { fit, models }, inputs: { outcome }, options }) {
    const { shape, hyper, changes } = options.prior;
    const rate = formatNumber(fit[0].rate);
    return [
      `Each rate has a gamma prior of shape ${formatGiven(shape)} and ${hyper ? `an unknown rate, exponential with mean ${rate}` : `rate ${rate}`}.`,
      `The number of changes has a Poisson prior of mean ${formatGiven(changes)}, cut off above ${models.length - 1}.`,
      fit[0].chains
        ? mcmcChoice(options)
        : `The posterior is exact; the limits of rates and curves, the criteria and the restricted mean come from ${formatCount(options.draws, "independent draw")}.`,
      ...extrapolationChoices(options, outcome),
    ];
  },
});

function defaultRate({ totalExposure, totalEvents }: FollowUp, unit: string | undefined, context: Context): number {
  const year = YEAR.get(unit?.toLowerCase().replace(/s$/, "") ?? "");
  if (year) return year;
  const rate = totalExposure / totalEvents;
  context.warn(
    `The prior's rate, ${formatNumber(rate)}, was taken from the data, and the chances of each number of changes depend on it. Give \`prior.rate\`, or an \`outcome.unit\` of days, weeks, months or years.`,
  );
  return rate;
}

function checkRoom(
  { end, logPrior }: ChangeModel,
  { changes = 0, maxChanges }: { changes?: number; maxChanges: number },
  context: Context,
): void {
  const most = logPrior.length - 1;
  const room = `A segment holds at least two event times, so these ${end} allow ${most === 0 ? "no change" : `at most ${formatCount(most, "change")}`}.`;
  if (changes > most) throw new AnalysisError(`${room} Lower \`changes\`.`);
  if (most < maxChanges) context.warn(`${room} That limit takes the place of \`maxChanges\`.`);
}

function stepRows(draw: number, { cuts, rates }: StepHazard, { last }: FollowUp) {
  return rates
    .map((estimate, j) => ({ draw, start: cuts[j - 1] ?? 0, end: Math.min(cuts[j] ?? last, last), estimate }))
    .filter(({ start, end }) => start < end);
}

function binnedRows(followUp: FollowUp) {
  const edges = evenPoints(0, followUp.last, BINS + 1);
  return Array.from(edges.subarray(1), (end, k) => {
    const events = eventsUpTo(followUp, end) - (k > 0 ? eventsUpTo(followUp, edges[k]) : 0);
    return {
      start: edges[k],
      end,
      estimate: events / (exposureUpTo(followUp, end) - exposureUpTo(followUp, edges[k])),
    };
  });
}

/** The model puts a change on an event time, but a true one can lie anywhere up to the next. */
function changeRow(change: number, summary: ReturnType<typeof locationSummary>, { times }: FollowUp, context: Context) {
  const nextEvent = times[countAtMost(times, summary.upper)];
  if (nextEvent - summary.upper > WIDE_GAP * (summary.upper - summary.lower))
    context.warn(
      `The interval of change ${change} ends on an event time, ${formatNumber(summary.upper)}. The change could as well lie up to the next one, ${formatNumber(nextEvent)}.`,
    );
  return { change, ...summary, nextEvent };
}
