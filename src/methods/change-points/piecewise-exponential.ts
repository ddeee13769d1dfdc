import { z } from "zod";
import { design } from "../../data/inputs/design.js";
import type { Block } from "../../document/blocks.js";
import { formatGiven } from "../../document/numbers.js";
import { fitPiecewise, type PiecewiseFit } from "../../engine/change-points/piecewise.js";
import { AnalysisError } from "../../faults/errors.js";
import { listOf } from "../../faults/suggest.js";
import { countBelow, evenPoints, maximum } from "../../math/arrays.js";
import { gatherRows } from "../../math/matrix.js";
import { significant } from "../../math/rounding.js";
import type { Context } from "../define.js";
import { testsTable } from "../shared/blocks.js";
import { coefficientRows, coefficientsShape, warnOfFit, warnOfLayout } from "../shared/coefficients.js";
import { bandLayer, estimatesTable, lineLayer, percentAxis } from "../shared/curves.js";
import { covariates, profiles } from "../shared/options.js";
import { ratioTable } from "../shared/ratios.js";
import { timeAxis } from "../shared/times.js";
import { chiSquaredRow } from "../shared/wald.js";
import { intervalColumns, known, number, testColumns, text } from "../tables.js";
import { figure, hazardAxis, lastTime, observedLayer, segmentCorners, segmentsTable } from "./shared/blocks.js";
import { defineHazardMethod, hazardOptions, isCauseSpecific } from "./shared/hazard-method.js";
import {
  cutList,
  followUpWithEvents,
  hazardInterval,
  hazardShape,
  observedRows,
  observedShape,
  profilesOf,
  survivalInterval,
} from "./shared/rows.js";

const MOST_BINS = 10_000;

export default defineHazardMethod({
  title: "Piecewise exponential model",
  summary: "What is the event rate between given cuts, and how do covariates change it?",
  options: z.strictObject({
    cuts: cutList.optional().describe("Where the rate may change, ascending. Give this or `width`."),
    width: z.number().positive().optional().describe("The length of equal segments, in place of `cuts`."),
    covariates: covariates.default([]),
    profiles,
    ...hazardOptions,
  }),
  tables: {
    segments: {
      about:
        "The rate on (start, end] at covariates 0 and reference levels. `exposure` is the unweighted time at risk.",
      keys: { segment: known },
      values: { start: known, end: number, events: known, exposure: known, ...intervalColumns },
    },
    coefficients: coefficientsShape,
    hazard: hazardShape,
    survival: {
      about: "Survival at `times`. Without `profiles`, the profile `baseline` has covariates 0 and reference levels.",
      keys: { profile: text, time: known },
      values: intervalColumns,
    },
    curve: { about: "The same on a grid.", keys: { profile: text, time: known }, values: intervalColumns },
    tests: {
      about: "The likelihood-ratio test against one rate, with the same covariates.",
      keys: { test: text },
      values: testColumns,
    },
    observed: observedShape,
    fit: {
      about: "The events, the log-likelihood and the AIC.",
      keys: {},
      values: { events: known, logLik: number, aic: number },
    },
  },

  inputs: (options) => ({ design: design(options) }),

  check({ outcome }, { cuts, width }, rows) {
    if (!cuts === !width) rows.fault(cuts ? "width" : "method", "Give either `cuts`, as in [30, 90], or a `width`.");
    else if (width && maximum(outcome.time) / width > MOST_BINS) {
      rows.fault("width", `This \`width\` makes more than ${MOST_BINS} segments. Raise it.`);
    }
  },

  run({ outcome, rows, times }, { level, ...options }, context, { design }) {
    const followUp = followUpWithEvents(outcome);
    const cuts = options.cuts ?? multiplesBelow(options.width as number, followUp.last);
    const x = gatherRows(design.x, rows);
    const fit = fitPiecewise(outcome, followUp, x, cuts);
    if (fit.events.some((count, j) => count > 0 && fit.exposure[j] === 0)) {
      throw new AnalysisError("A segment has events but no time at risk. Remove the cut that ends it from `cuts`.");
    }
    warnOfLayout(context, design.layout);
    warnOfFit(context, design.layout.terms, fit);
    const segments = segmentRows(fit, cuts, level, context);
    const exposed = fit.exposure.filter((time) => time > 0).length;
    const logLik = fit.converged ? fit.logLik : Number.NaN;
    const gain = Math.max(logLik - fitPiecewise(outcome, followUp, x, []).logLik, 0);
    if (exposed === 1) context.warn("Only one segment has time at risk, so there is no test of a constant hazard.");
    const survivalAt = (at: readonly number[]) =>
      profilesOf(design).flatMap(({ name, x }) =>
        at.map((time) => ({ profile: name, time, ...survivalInterval(fit.cumulative(time, x), level) })),
      );
    return {
      segments,
      coefficients: coefficientRows(design.layout.terms, fit, level),
      hazard: times.map((time) => ({ ...segments[countBelow(cuts, time)], time })),
      survival: survivalAt(times),
      curve: survivalAt([...evenPoints(0, followUp.last, 201)]),
      tests: [{ test: "constant-hazard", ...chiSquaredRow({ statistic: 2 * gain, df: exposed - 1 }) }],
      observed: observedRows(followUp, context),
      fit: [
        { events: followUp.totalEvents, logLik, aic: 2 * (exposed + fit.aliased.filter((is) => !is).length - logLik) },
      ],
    };
  },

  present({ tables, inputs: { outcome, design }, options: { level } }) {
    const isAdjusted = design.layout.terms.length > 0;
    const whose = isAdjusted ? " at covariates 0 and reference levels" : "";
    const x = timeAxis(outcome, lastTime(tables.observed));
    const corners = segmentCorners(tables.segments, lastTime(tables.observed));
    const blocks: Block[] = [
      segmentsTable(`Rates between the cuts${whose}`, tables.segments, outcome, level),
      figure(
        "hazard",
        `The step hazard${whose}, with its pointwise confidence band`,
        "The hazard as a step function of time.",
        [{ x, y: hazardAxis(outcome, corners), layers: [bandLayer(corners), lineLayer(corners, { series: 0 })] }],
      ),
      testsTable("Test of a constant hazard", tables.tests, () => "Likelihood ratio"),
    ];
    const ratios = { rows: tables.coefficients, layout: design.layout, measure: "Hazard ratio", level };
    if (isAdjusted) blocks.push(ratioTable(ratios, "Hazard ratios"));
    if (isCauseSpecific(outcome) || (isAdjusted && design.profiles.length === 0)) return blocks;
    const names = profilesOf(design).map(({ name }) => name);
    const of = (rows: typeof tables.curve) =>
      names.map((label) => ({ label, rows: rows.filter(({ profile }) => profile === label) }));
    const curves = of(tables.curve);
    const layers = [
      ...curves.map(({ rows }, series) => bandLayer(rows, { series })),
      observedLayer(tables.observed, "survival"),
      ...curves.map(({ rows }, series) => lineLayer(rows, { series })),
    ];
    return [
      ...blocks,
      estimatesTable("Fitted survival", level, of(tables.survival), outcome),
      figure(
        "survival",
        "Fitted survival with its pointwise band, over the Kaplan-Meier curve of all rows (grey steps)",
        "Fitted and Kaplan-Meier survival against time.",
        [{ x, y: percentAxis("Survival"), layers }],
        isAdjusted ? names : undefined,
      ),
    ];
  },

  choices: ({ options: { cuts, width } }) => [
    cuts
      ? `The cuts were given: ${listOf(cuts.map(formatGiven)) || "none"}.`
      : `The segments have the given width, ${formatGiven(width)}.`,
    "An event at a cut belongs to the earlier segment, and the last rate runs on beyond the data.",
  ],
});

function multiplesBelow(width: number, last: number): number[] {
  return Array.from({ length: Math.ceil(last / width) }, (_, j) => significant((j + 1) * width, 14)).filter(
    (cut) => cut < last,
  );
}

function segmentRows(fit: PiecewiseFit, cuts: readonly number[], level: number, context: Context) {
  const baseline = new Float64Array(fit.estimate.length);
  const rows = Array.from(fit.events, (events, j) => {
    const { weightedExposure, ...rate } = fit.rate(j, baseline);
    const empty = { estimate: 0, se: Number.NaN, lower: 0, upper: -Math.log((1 - level) / 2) / weightedExposure };
    const interval = rate.estimate === 0 ? empty : hazardInterval(rate, level);
    return {
      segment: j + 1,
      start: cuts[j - 1] ?? 0,
      end: cuts[j] ?? null,
      events,
      exposure: fit.exposure[j],
      ...interval,
    };
  });
  const tell = (found: typeof rows, message: (segments: string) => string) => {
    const numbers = listOf(found.map(({ segment }) => String(segment)));
    if (found.length > 0) context.warn(message(`${found.length > 1 ? "segments" : "segment"} ${numbers}`));
  };
  tell(
    rows.filter(({ exposure }) => exposure === 0),
    (which) =>
      `No one is at risk in ${which}, so there is no rate there and no survival from there on. Keep \`cuts\` inside the follow-up.`,
  );
  tell(
    rows.filter(({ events, exposure }) => events === 0 && exposure > 0),
    (which) =>
      `There are no events in ${which}: the rate is 0, with an exact upper limit and no standard error. Use fewer \`cuts\` or a larger \`width\`.`,
  );
  return rows;
}
