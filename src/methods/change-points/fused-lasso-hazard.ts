import { design } from "../../data/inputs/design.js";
import { formatCount, formatGiven, formatNumber } from "../../document/numbers.js";
import { occupationAt } from "../../engine/change-points/lasso/occupation.js";
import { cumulativeAt, rateAt, type StepHazard } from "../../engine/change-points/step-hazard.js";
import { logLogLimits } from "../../engine/survival/intervals.js";
import type { Survival } from "../../engine/survival/outcome.js";
import { kaplanMeier } from "../../engine/survival/product-limit.js";
import { riskTable } from "../../engine/survival/risk-table.js";
import { quote, suggest } from "../../faults/suggest.js";
import { evenIndexes, evenPoints, maximum, sum } from "../../math/arrays.js";
import { criticalValue } from "../../math/distributions.js";
import { warnOfLayout } from "../shared/coefficients.js";
import { intervalAt } from "../shared/curves.js";
import { formatSpan } from "../shared/times.js";
import { presentLasso } from "./lasso/report.js";
import { lassoOptions, lassoTables } from "./lasso/shape.js";
import {
  followUpIn,
  initialMix,
  SINGLE,
  type States,
  statesInput,
  staysOf,
  transitionName,
  transitionsOf,
  transitionWords,
} from "./lasso/states.js";
import { fitTransition, isByTransition } from "./lasso/transition.js";
import { defineHazardMethod, partContext, type Sample, subjectsAmong } from "./shared/hazard-method.js";
import { followUpWithEvents } from "./shared/rows.js";

const CURVE_POINTS = 101;
const OBSERVED_POINTS = 300;

export default defineHazardMethod({
  title: "Fused-lasso hazard",
  summary: "What step hazard with few jumps fits, with covariates, delayed entry or several states?",
  options: lassoOptions,
  tables: lassoTables,

  inputs: (options) => ({ design: design(options), states: statesInput(options) }),
  hasStates: ({ state }) => state !== undefined,

  check({ states }, options, rows) {
    if (options.progression && options.state) rows.fault("state", "Give `progression` or `state`, not both.");
    if (options.window && options.windowQuantiles)
      rows.fault("windowQuantiles", "Give `window` or `windowQuantiles`, not both.");
    if (states && options.cause !== undefined)
      rows.fault("cause", "A model of several states fits every transition. Remove `cause`.");
    const names = states ? states.pairs.map((pair) => transitionName(states, pair)) : [SINGLE];
    for (const key of ["lambda", "window"] as const) {
      const given = options[key];
      for (const name of isByTransition<unknown>(given) ? Object.keys(given) : []) {
        if (!names.includes(name))
          rows.fault([key, name], `There is no transition ${quote(name)}. ${suggest(name, names, "transitions")}`);
      }
    }
  },

  async run(sample, options, context, { outcome, design, states }) {
    if (!options.progression) followUpWithEvents(sample.outcome);
    warnOfLayout(context, design.layout);
    const transitions = transitionsOf(sample, states);
    const fits: Awaited<ReturnType<typeof fitTransition>>[] = [];
    for (const transition of transitions) {
      const own = states ? partContext(context, transition.name, `Transition ${transition.name}`) : context;
      fits.push(await fitTransition(transition, design, subjectsAmong(outcome, transition.rows), options, own));
    }
    const hazards = fits.map(({ hazard }) => hazard);
    const grid = [...evenPoints(0, maximum(sample.outcome.time), CURVE_POINTS)];
    const [atTimes, onGrid] = [sample.times, grid].map((times) =>
      predictions(hazards, times, sample, states, options.progression !== undefined),
    );
    return {
      segments: fits.flatMap(({ rows }) => rows.segments),
      penalty: fits.flatMap(({ rows }) => rows.penalty),
      coefficients: fits.flatMap(({ rows }) => rows.coefficients),
      cumulative: fits.flatMap(({ rows }) => rows.cumulative),
      hazard: transitions.flatMap(({ name }, k) =>
        sample.times.map((time) => ({ transition: name, time, estimate: rateAt(hazards[k], time) })),
      ),
      ...atTimes,
      curve: onGrid.survival ?? onGrid.occupation?.map(({ state, ...row }) => ({ measure: state, ...row })),
      observed:
        states && options.progression
          ? [
              ...kaplanMeierRows(
                "pfs",
                followUpIn(staysOf(states, sample), 0, (next) => next >= 0).outcome,
                options.level,
              ),
              ...kaplanMeierRows("os", sample.outcome, options.level),
            ]
          : undefined,
      fit: [{ events: sum(transitions.map((transition) => sum(transition.outcome.status))) }],
    };
  },

  present: presentLasso,

  choices: ({ tables: { penalty }, inputs: { outcome, design, states }, options }) => [
    ...penalty.flatMap(({ grid, start, end, lambda, pilot }, k) => {
      if (lambda === null) return [];
      const cells = `${formatCount(grid, "cell")} ${formatSpan({ from: start, to: end }, outcome)}`;
      const origin =
        pilot === null
          ? "was given"
          : `is the ${formatGiven(options.quantile)} quantile of ${formatCount(options.resamples, "multiplier draw")}`;
      return `The fit${states ? ` ${transitionWords(states, k)}` : ""} has ${cells}, and its penalty, ${formatNumber(lambda)}, ${origin}.`;
    }),
    ...(design.layout.terms.length > 0
      ? ["Hazards and probabilities are at covariates 0 and reference levels, from Cox's model with Breslow's ties."]
      : []),
    ...(design.layout.terms.length > 0 && options.coxPenalty !== 0
      ? [
          `The coefficients have a lasso penalty${options.coxPenalty === "cv" ? ", chosen by ten-fold cross-validation" : ""}, and so no errors or tests.`,
        ]
      : []),
    ...(options.align === "paper" ? ["Each cut stands one cell late, as in the paper."] : []),
  ],
});

function predictions(
  hazards: StepHazard[],
  times: readonly number[],
  sample: Sample,
  states: States | undefined,
  isIllnessDeath: boolean,
) {
  const measured = (measure: string, value: (k: number) => number) =>
    times.map((time, k) => ({ measure, time, estimate: value(k) }));
  if (!states) return { survival: measured("survival", (k) => Math.exp(-cumulativeAt(hazards[0], times[k]))) };
  const initial = isIllnessDeath ? Float64Array.of(1, 0, 0) : initialMix(states, sample);
  const chances = occupationAt(
    initial,
    states.pairs.map(([from, to], k) => ({ from, to, hazard: hazards[k] })),
    times,
  );
  return {
    occupation: states.states.flatMap(({ code }, s) =>
      times.map((time, k) => ({ state: code, time, estimate: chances[k][s] })),
    ),
    survival: isIllnessDeath
      ? [...measured("pfs", (k) => chances[k][0]), ...measured("os", (k) => 1 - chances[k][2])]
      : undefined,
  };
}

function kaplanMeierRows(measure: string, outcome: Survival, level: number) {
  if (outcome.time.length === 0) return [];
  const curve = kaplanMeier(riskTable(outcome));
  const limits = (estimate: number, se: number) => logLogLimits(estimate, se, criticalValue(level));
  return evenIndexes(curve.times.length, OBSERVED_POINTS).map((k) => ({
    measure,
    time: curve.times[k],
    ...intervalAt(curve, curve.times[k], limits),
  }));
}
