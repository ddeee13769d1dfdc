import { normalCdf } from "../../dist/math/distributions.js";
import {
  BETA,
  constant,
  incidence,
  jump,
  proportional,
  recurrent,
  SUBJECTS,
  subdistribution,
  unverified,
} from "./calibration-designs.js";
import { costStudy, durationStudy } from "./induced-censoring.js";
import { latentClasses } from "./markers.js";

const RATIO = Math.exp(BETA);

/** A check gives true or false for a fit, or null where the fit has no answer. */
const covers = (what, pick, truth) => [
  `covers ${what}`,
  (tables) => {
    const { lower, upper } = pick(tables);
    return lower === null && upper === null ? null : (lower ?? -Infinity) <= truth && truth <= (upper ?? Infinity);
  },
];
const rejects = (what, pick) => [
  `size of ${what}`,
  (tables) => (pick(tables).p === null ? null : pick(tables).p < 0.05),
];
const bandCovers = [
  "band covers the incidence",
  ({ curve }) => {
    const inBand = curve.filter(({ bandLower }) => bandLower !== null);
    return inBand.every(
      ({ time, bandLower, bandUpper }) => bandLower <= incidence(time) && incidence(time) <= bandUpper,
    );
  },
];
const ofX = ({ coefficients }) => coefficients.find(({ term }) => term === "x");
const first = (table) => (tables) => tables[table][0];
const named = (name) => (tables) => tables.tests.find(({ test }) => test === name);
const equalMarkers = rejects("the test of two equal markers", first("contrasts"));

const dead = { outcome: { time: "time", status: "dead" } };
const atZero = { cause: 1, covariates: "x", profiles: { zero: { x: 0 } }, times: 1 };
const chains = { chains: 1, warmup: 200, iterations: 600 };
const bySubject = { outcome: { time: "time", status: "status", id: "id" } };
const varying = { covariates: "x", window: [0.2, 1], resamples: 300 };
const varyingChecks = [
  covers("the average ratio", ({ average }) => average.find(({ term }) => term === "x"), RATIO),
  rejects("the test of constancy", ({ constancy }) => constancy.find(({ term }) => term === "x")),
  [
    "band covers the effect",
    ({ steps }) => {
      const inBand = steps.filter(({ term, bandLower }) => term === "x" && bandLower !== null);
      return inBand.every(({ bandLower, bandUpper }) => bandLower <= BETA && BETA <= bandUpper);
    },
  ],
];
const markers = ["m1", "m2"];

/** For each method: its design, its keys and its checks. */
export const LINES = {
  "kaplan-meier": [constant, { ...dead, times: 1 }, covers("S(1)", first("estimates"), Math.exp(-1))],
  "log-rank": [constant, { ...dead, by: "arm" }, rejects("the test", first("tests"))],
  cox: [proportional, { ...dead, covariates: "x" }, covers("the ratio", ofX, RATIO)],
  logistic: [constant, { response: "ill", covariates: "x" }, covers("the ratio", ofX, RATIO)],
  "cumulative-incidence": [
    constant,
    { by: "arm", times: 1 },
    covers("F₁(1)", first("estimates"), incidence(1)),
    rejects("Gray's test", first("tests")),
  ],
  "incidence-comparison": [
    constant,
    { cause: 1, by: "arm", to: 2, tests: "abc", resamples: 199 },
    ["size of the area test", ({ tests }) => tests[0].p <= 0.05],
  ],
  "fine-gray": [
    subdistribution,
    { ...atZero, band: true, resamples: 1000 },
    covers("the ratio", ofX, RATIO),
    bandCovers,
  ],
  "fine-gray-bands": [subdistribution, { ...atZero, imputations: 20, resamples: 200 }, bandCovers],
  "subdistribution-transformation": [
    subdistribution,
    { ...atZero, link: { logarithmic: 0 } },
    covers("the ratio", ofX, RATIO),
    covers("F₁(1)", first("predictions"), incidence(1)),
  ],
  "parametric-incidence": [
    constant,
    { distribution: "gompertz", joint: "cause-specific", times: 1 },
    covers("F₁(1)", first("predictions"), incidence(1)),
  ],
  "kernel-hazard": [constant, { ...dead, window: [0, 2], times: 0.7 }, covers("the hazard", first("hazard"), 1)],
  "piecewise-exponential": [
    proportional,
    { ...dead, cuts: [0.5, 1], covariates: "x" },
    covers("the ratio", ofX, RATIO),
  ],
  "parametric-survival": [
    proportional,
    { ...dead, distributions: "weibull", covariates: "x" },
    covers("the time ratio", ofX, 1 / RATIO),
  ],
  "likelihood-change-points": [constant, dead, rejects("the likelihood-ratio test", first("tests"))],
  "bayes-change-points": [
    jump,
    { ...dead, changes: 1, draws: 400 },
    covers("the change", first("changePoints"), 0.4),
    covers("it, read up to the next event", ({ changePoints: [row] }) => ({ ...row, upper: row.nextEvent }), 0.4),
  ],
  "fused-lasso-hazard": [proportional, { ...dead, covariates: "x", resamples: 100 }, covers("the ratio", ofX, RATIO)],
  "kernel-change-point": [
    jump,
    { ...dead, window: [0, 1.5], bandwidth: 0.3, resamples: 100, grid: 101 },
    covers("the change", first("changePoints"), 0.4),
  ],
  "step-regression": [
    constant,
    { response: "z", steps: { x: 1 }, resamples: 199 },
    ["size of the permutation test", ({ tests }) => tests[0].p <= 0.05],
  ],
  "bayes-survival": [
    constant,
    { ...dead, times: 1, resamples: 500 },
    covers("S(1)", ({ survival }) => survival.find(({ lower }) => lower !== null), Math.exp(-1)),
  ],
  "bayes-cox": [proportional, { ...dead, covariates: "x", ...chains }, covers("the ratio", ofX, RATIO)],
  "bayes-monotone": [
    proportional,
    { ...dead, covariates: "x", models: "EN", profiles: { one: { x: 1 } }, times: 1, ...chains },
    covers("the coefficient", ofX, BETA),
    covers("S(1)", first("predictions"), Math.exp(-RATIO)),
  ],
  "bayes-competing-risks": [constant, { times: 1, ...chains }, covers("F₁(1)", first("incidence"), incidence(1))],
  prequential: [constant, { ...dead, particles: 500 }, rejects("the test", first("tests"))],
  "additive-hazards": [
    constant,
    { outcome: { time: "time", status: "partStatus" }, unknown: 9, covariates: "x", times: 1 },
    covers("a coefficient of 0", ofX, 0),
    covers("F₁(1)", first("incidence"), incidence(1)),
  ],
  "transformation-model": [proportional, { ...dead, covariates: "x", times: 1 }, covers("the ratio", ofX, RATIO)],
  "missing-strata-log-rank": [
    proportional,
    { ...dead, by: "arm", strata: "partSite", auxiliary: "z" },
    rejects("the test", named("calibrated")),
  ],
  roc: [constant, { response: "ill", markers }, equalMarkers],
  reclassification: [
    (random) =>
      constant(random).map((row) => ({ ...row, r1: 1 / (1 + Math.exp(-row.m1)), r2: 1 / (1 + Math.exp(-row.m2)) })),
    { response: "ill", old: "r1", new: "r2" },
    covers("an IDI of 0", ({ improvement }) => improvement.find(({ measure }) => measure === "idi"), 0),
  ],
  concordance: [proportional, { ...dead, markers }, equalMarkers],
  "time-roc": [proportional, { cause: 1, markers, times: 1, draws: 1000 }, equalMarkers],
  "dynamic-accuracy": [
    proportional,
    { cause: 1, markers, landmarks: [0, 0.25, 0.5], horizon: 1, measures: "auc", draws: 1000 },
    rejects("the test over all landmarks", named("max")),
  ],
  vus: [proportional, { order: [1, 2], markers, times: 1 }, equalMarkers],
  "vus-screening": [
    constant,
    { order: [1, 2], markers: ["x", "z"], horizon: 1 },
    rejects("a marker's test", ({ ranking }) => ranking.find(({ marker }) => marker === "z")),
  ],
  "competing-concordance": [
    (random) =>
      constant(random).map((row) => ({ ...row, r1: 0.5 / (1 + Math.exp(row.x)), r2: 0.5 / (1 + Math.exp(row.z)) })),
    { times: 1, models: { given: { 1: "r1", 2: "r2" } }, measures: "pdi", resamples: 200 },
    covers("the PDI", ({ measures }) => measures.find((row) => row.class === "all"), 1 / 3),
  ],
  "joint-latent-class": [
    (random) => latentClasses(SUBJECTS, random, [-0.6]),
    { ...bySubject, visit: "visit", marker: "y1", classes: 2, starts: 1 },
    covers(
      "the second class's slope",
      ({ trajectory }) => [trajectory[1], trajectory[3]].sort((a, b) => a.estimate - b.estimate)[0],
      -0.6,
    ),
  ],
  "varying-survival": [proportional, { ...dead, ...varying }, ...varyingChecks],
  "varying-frequency": [recurrent, { ...bySubject, ...varying }, ...varyingChecks],
  "varying-gap": [recurrent, { ...bySubject, ...varying, resamples: 500 }, ...varyingChecks],
  "lifetime-cost": [
    (random) => costStudy(random, SUBJECTS, 0.4),
    { cost: "cost", covariates: "z", resamples: 200 },
    covers("the ratio of costs", ({ coefficients }) => coefficients.at(-1), Math.E),
  ],
  "successive-durations": [
    (random) => durationStudy(random, SUBJECTS, 0.4),
    { first: { time: "firstTime", status: "relapse" }, times: 1, resamples: 40 },
    covers("the correlation", first("association"), 0.4),
  ],
  "restricted-cost": [
    (random) => constant(random).map((row) => ({ ...row, cost: Math.min(row.time, 1) })),
    { ...dead, cost: "cost", horizon: 1 },
    covers("the mean cost", first("costs"), 1 - Math.exp(-1)),
  ],
  agreement: [
    constant,
    { raters: markers, proportions: [], distances: [1], resamples: 100 },
    ["bound covers the coverage probability", ({ indices }) => indices[0].bound <= 2 * normalCdf(Math.SQRT1_2) - 1],
  ],
  "broad-sense-agreement": [
    constant,
    { response: "grade", markers },
    rejects("the test of two equal markers", first("comparisons")),
  ],
  "feature-auc": [
    constant,
    { response: "ill", markers },
    rejects("the test of two equal markers", first("comparisons")),
  ],
  "auc-regression": [
    constant,
    { response: "ill", markers: "x", covariates: "z" },
    rejects("a covariate's test", ({ coefficients }) => coefficients.find(({ term }) => term === "z")),
  ],
  "latent-roc": [unverified, { markers: ["a", "b", "c"] }, covers("an AUC", first("auc"), normalCdf(Math.SQRT2))],
};
