import { formatPercent } from "../../../document/numbers.js";
import { jointLikelihood } from "../../../engine/discrimination/joint/likelihood.js";
import {
  type JointData,
  type LatentClass,
  type Places,
  unpack,
  type Visits,
  visitRow,
} from "../../../engine/discrimination/joint/model.js";
import { deltaMethod, randomCovariance } from "../../../engine/discrimination/joint/natural.js";
import { classRisk } from "../../../engine/discrimination/joint/predict.js";
import type { Survival } from "../../../engine/survival/outcome.js";
import { dot, maximum, sum } from "../../../math/arrays.js";
import { column, type Matrix, row, zeros } from "../../../math/matrix.js";
import { denseRanks, midranks } from "../../../math/ranks.js";
import { mean } from "../../../math/summary.js";
import type { Context } from "../../define.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import { waldRow } from "../../shared/wald.js";
import { intervalColumns, known, number, text } from "../../tables.js";
import type { FollowedSubjects } from "../visits.js";
import type { JointScoring } from "./inputs.js";

export type JointInput = JointScoring & { data: FollowedSubjects };

const coefficient = { ...intervalColumns, p: number } as const;

export const tables = {
  selection: {
    about:
      "Each number of classes: its maximum, its BIC on the number of subjects, and how many starts came within 0.01 of it.",
    keys: { classes: known },
    values: { logLik: number, parameters: known, bic: number, hits: known },
  },
  classes: {
    about:
      "The classes, largest first: the `share`, the `scale` of the random effects, and the number and mean `posterior` probability of those most likely in it.",
    keys: { class: known },
    values: { share: number, scale: number, n: known, posterior: number },
  },
  trajectory: {
    about: "The effects on the marker; the `class` of a common effect is `all`.",
    keys: { class: text, term: text },
    values: coefficient,
  },
  hazards: {
    about:
      "Each cause's Weibull hazard in each class: `(log rate)`, `(log shape)` and the covariates' log hazard ratios. The log rate moves with the unit of time, and has no `p`.",
    keys: { cause: text, class: known, term: text },
    values: coefficient,
  },
  random: {
    about: "The upper triangle of the random effects' covariance in class 1.",
    keys: { term: text, other: text },
    values: { estimate: number },
  },
  means: {
    about:
      "In up to 12 groups of visits, the `observed` marker and the class's `fitted` mean, both weighted by the posterior probabilities.",
    keys: { class: known, visit: known },
    values: { observed: number, fitted: number },
  },
  incidence: {
    about: "Each class's cumulative incidence of each cause, at the mean covariates.",
    keys: { cause: text, class: known, time: known },
    values: { estimate: number },
  },
  fit: {
    about:
      "The subjects (`n`), their `rows`, and the chosen model: its `classes`, `logLik` and the noise's standard deviation `sigma`.",
    keys: {},
    values: { rows: known, classes: known, logLik: number, sigma: number },
  },
} as const;

/** Its 0 is a rate of one in whatever unit the times have, so it is not tested. */
export const LOG_RATE = { name: "(log rate)", label: "Log rate" };
export const WEIBULL_TERMS = [LOG_RATE, { name: "(log shape)", label: "Log shape" }];

interface Fit {
  data: JointData;
  places: Places;
  estimate: Float64Array;
  visits: Visits;
  visitTimes: Float64Array;
  followUp: Survival;
}

/** A class as it is reported: `at` is its index in the fit, and `weights` its posterior probabilities. */
interface Reported {
  class: number;
  at: number;
  latent: LatentClass;
  weights: Float64Array;
}

const SMALLEST_SHARE = 0.02;
const FEWEST_EVENTS = 5;

export function describeFit(fit: Fit, joint: JointInput, level: number, context: Context) {
  const { data, places, estimate } = fit;
  const posterior = zeros(data.status.length, places.classes);
  jointLikelihood(data, places, posterior)(estimate, new Float64Array(places.count));
  const classes = unpack(places, estimate)
    .map((latent, at) => ({ at, latent, weights: column(posterior, at) }))
    .sort((a, b) => b.latent.logShare - a.latent.logShare)
    .map((one, k) => ({ ...one, class: k + 1 }));
  return {
    classes: classRows(classes, posterior, context),
    ...coefficientTables(fit, classes, joint, level, context),
    random: randomRows(fit, classes[0].latent, joint, context),
    means: meanRows(fit, classes),
    incidence: incidenceRows(fit, classes, joint),
  };
}

function classRows(classes: Reported[], posterior: Matrix, context: Context) {
  return classes.map(({ class: number, latent, weights }) => {
    const share = Math.exp(latent.logShare);
    const members = weights.filter((weight, i) => weight === maximum(row(posterior, i)));
    if (share < SMALLEST_SHARE) {
      context.warn(
        `Class ${number} holds only ${formatPercent(share)}% of the subjects, and may be a few outliers. Try fewer classes.`,
      );
    }
    if (members.length === 0)
      context.warn(`No subject is most likely in class ${number}, so it has no mean posterior probability.`);
    return {
      class: number,
      share,
      scale: latent.scale / classes[0].latent.scale,
      n: members.length,
      posterior: mean(members),
    };
  });
}

function coefficientTables(
  { data, places, estimate }: Fit,
  classes: Reported[],
  joint: JointInput,
  level: number,
  context: Context,
) {
  const infer = deltaMethod(data, places, estimate);
  const rowsOf = (terms: readonly { name: string }[], found: ReturnType<typeof infer>, isSparse = false) =>
    terms.map(({ name }, j) => {
      if (!isSparse && Number.isNaN(found.se[j])) {
        context.warn(
          "The likelihood is flat along some parameters, which therefore have no standard errors. Try a simpler model.",
        );
      }
      return { term: name, ...waldRow(found.estimate[j], isSparse ? Number.NaN : found.se[j], level) };
    });
  const ownTerms = [INTERCEPT, ...joint.byClass.layout.terms];
  const common = rowsOf(
    joint.common.layout.terms,
    infer(0, (natural) => natural.common),
  );
  const own = classes.flatMap((one) =>
    rowsOf(
      ownTerms,
      infer(one.at, (natural) => natural.own),
    ).map((found) => ({ ...found, class: String(one.class) })),
  );
  const hazards = joint.causes.flatMap((cause, k) =>
    classes.flatMap((one) => {
      const isSparse = sum(one.weights.filter((_, i) => data.status[i] === k + 1)) < FEWEST_EVENTS;
      if (isSparse) {
        context.warn(
          `Class ${one.class} has under ${FEWEST_EVENTS} expected events of cause ${cause}. That hazard may run to 0, and has no standard errors.`,
        );
      }
      const terms = [...WEIBULL_TERMS, ...joint.hazards[k].layout.terms];
      return rowsOf(
        terms,
        infer(one.at, (natural) => natural.hazards[k]),
        isSparse,
      ).map((found) => ({ ...found, ...(found.term === LOG_RATE.name && { p: null }), cause, class: one.class }));
    }),
  );
  return { trajectory: [...own, ...common.map((found) => ({ ...found, class: "all" }))], hazards };
}

/** A random effect that adds less than this to the standardised marker's spread is none. */
const SINGULAR = 1e-3;

function randomRows({ data }: Fit, latent: LatentClass, joint: JointInput, context: Context) {
  const terms = [INTERCEPT, ...joint.random.layout.terms];
  const q = terms.length;
  if (terms.some((_, j) => Math.abs(latent.factor[j * q + j]) < SINGULAR)) {
    context.warn(
      "The covariance of the random effects is singular: one has no variance, or follows from the others. Shorten `random`.",
    );
  }
  const { values } = randomCovariance(latent, data.scalings);
  return terms.flatMap(({ name: term }, j) =>
    terms.slice(j).map(({ name: other }, k) => ({ term, other, estimate: values[j * q + j + k] })),
  );
}

const VISIT_GROUPS = 12;

function meanRows({ data: { scalings }, visits, visitTimes }: Fit, classes: Reported[]) {
  const ranks = denseRanks(visitTimes);
  const isFew = ranks.distinct.length <= VISIT_GROUPS;
  const groupOf = midranks(ranks).map((place, rank) =>
    isFew ? rank : Math.floor((VISIT_GROUPS * (place - 1)) / visitTimes.length),
  );
  const totals = classes.map(() =>
    Array.from({ length: VISIT_GROUPS }, () => ({ weight: 0, visit: 0, observed: 0, residual: 0 })),
  );
  for (const [i, subject] of visits.subject.entries()) {
    const { d } = visitRow(visits, scalings, i);
    for (const [g, { latent, weights }] of classes.entries()) {
      const total = totals[g][groupOf[ranks.rank[i]]];
      total.weight += weights[subject];
      total.visit += weights[subject] * visitTimes[i];
      total.observed += weights[subject] * visits.marker[i];
      total.residual += weights[subject] * dot(d, latent.residual) * scalings.marker.scale[0];
    }
  }
  return classes.flatMap((one, g) =>
    totals[g]
      .filter(({ weight }) => weight >= 1)
      .map(({ weight, visit, observed, residual }) => ({
        class: one.class,
        visit: visit / weight,
        observed: observed / weight,
        fitted: (observed - residual) / weight,
      })),
  );
}

const CURVE_STEPS = 40;

function incidenceRows({ data, followUp }: Fit, classes: Reported[], { causes }: JointInput) {
  const last = maximum(followUp.time);
  return causes.flatMap((cause, k) =>
    classes.flatMap(({ class: number, latent }) => {
      const levels = Float64Array.from(latent.hazards, ({ level }) => level);
      return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
        const time = (last * step) / CURVE_STEPS;
        return {
          cause,
          class: number,
          time,
          estimate: classRisk(latent, levels, k, -Infinity, Math.log(time) - data.scalings.logTime),
        };
      });
    }),
  );
}
