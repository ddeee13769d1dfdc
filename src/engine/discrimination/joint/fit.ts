import { countOf, sum, tabulate } from "../../../math/arrays.js";
import { cholesky, solve } from "../../../math/cholesky.js";
import { column, type Matrix, row, tabulateMatrix, weightedRowSum, zeros } from "../../../math/matrix.js";
import { type Ascent, quasiNewton } from "../../../math/quasi-newton.js";
import type { Random } from "../../../math/random.js";
import { order } from "../../../math/sort.js";
import { mean, standardDeviation } from "../../../math/summary.js";
import { type Scaling, standardize } from "../../regression/standardize.js";
import { CENSORED, type Survival } from "../../survival/outcome.js";
import { defineTask } from "../../task.js";
import { MarkerDensity } from "./density.js";
import { jointLikelihood } from "./likelihood.js";
import { historiesOf, type JointData, Places, standardizeAll, unpack, type Visits } from "./model.js";

/** `outcome` and each cause's `baseline` covariates have a row a subject. */
export function jointData(visits: Visits, { time, status }: Survival, baseline: readonly Matrix[]): JointData {
  const scalingOf = (x: Matrix): Scaling => {
    const { centre, scale } = standardize(x);
    return { centre, scale };
  };
  const random = scalingOf(visits.random);
  const scalings = {
    marker: scalingOf({ rows: visits.marker.length, columns: 1, values: visits.marker }),
    common: scalingOf(visits.common),
    byClass: scalingOf(visits.byClass),
    random: {
      centre: random.centre.map(() => 0),
      scale: random.scale.map((spread, j) => Math.hypot(spread, random.centre[j])),
    },
    hazards: baseline.map(scalingOf),
    logTime: Math.log(mean(time)),
  };
  return {
    scalings,
    histories: historiesOf(visits, scalings, time.length),
    logTime: time.map((t) => Math.log(t) - scalings.logTime),
    status,
    baseline: baseline.map((x, cause) => standardizeAll(x, scalings.hazards[cause])),
  };
}

/** What turns the log-likelihood of the standardised data into that of the data. */
export function logJacobian({ scalings, histories, logTime, status }: JointData): number {
  const ofTimes = sum(logTime.map((value, i) => (status[i] === CENSORED ? 0 : value + scalings.logTime)));
  return -ofTimes - sum(histories.visits) * Math.log(scalings.marker.scale[0]);
}

/** With one class: a linear mixed model, and a Weibull regression for each cause. */
export function fitOneClass(data: JointData): Ascent {
  const places = new Places(data.scalings, 1, false);
  const start = new Float64Array(places.count);
  start[places.logSigma] = Math.log(0.5);
  for (let j = 0; j < places.randomCount; j++) start[places.factor + (j * (j + 3)) / 2] = 0.5;
  for (const [cause, at] of places.hazards[0].entries()) {
    start[at] = Math.log((countOf(data.status, cause + 1) + 0.5) / data.status.length);
  }
  return quasiNewton(jointLikelihood(data, places), start);
}

interface Search {
  data: JointData;
  classes: number;
  scaled: boolean;
  /** The estimate with one class. */
  single: Float64Array;
}

/** Maxima may differ by under 1, and a climb cut short at a fixed small count of steps ranks them wrongly. */
const ROUGH = { maxIterations: 200, tolerance: 0.02 };

/** A rough climb from a split of the subjects. The first splits by their last random effect, the others at random. */
export const tryStart = defineTask(import.meta.url, "tryStart", (search: Search) => {
  const { data, classes, scaled, single } = search;
  const places = new Places(data.scalings, classes, scaled);
  const likelihood = jointLikelihood(data, places);
  const density = new MarkerDensity(data.histories, unpack(new Places(data.scalings, 1, false), single)[0]);
  const effects = zeros(data.status.length, places.randomCount);
  for (let i = 0; i < effects.rows; i++) {
    density.logDensity(i);
    row(effects, i).set(density.effects);
  }
  return (random, index) => {
    const start = startFrom(search, places, effects, splitSubjects(effects, classes, index > 0 ? random : undefined));
    if (index > 0) shakeHazards(start, places, random);
    return quasiNewton(likelihood, start, ROUGH);
  };
});

/** Maxima often differ in which class takes the early events, which no split by the marker explores. */
function shakeHazards(start: Float64Array, { hazards }: Places, random: Random): void {
  for (const at of hazards.flat()) {
    start[at] += random.normal();
    start[at + 1] += 0.5 * random.normal();
  }
}

/** For each class, 1 for its members: equal groups by the last random effect, or unequal ones along a random direction. */
function splitSubjects(effects: Matrix, classes: number, random?: Random): Float64Array[] {
  const score = new Float64Array(effects.rows);
  for (let j = 0; j < effects.columns; j++) {
    const values = column(effects, j);
    const loading = (Number(j === effects.columns - 1) + (random?.normal() ?? 0)) / (standardDeviation(values) || 1);
    for (let i = 0; i < score.length; i++) score[i] += loading * values[i];
  }
  const sorted = order(score);
  const edge = (g: number) => (g === 0 || g === classes || !random ? g : g + 0.9 * (random.uniform() - 0.5));
  const edges = tabulate(classes + 1, (g) => Math.round((edge(g) * score.length) / classes));
  return Array.from({ length: classes }, (_, g) => {
    const members = new Float64Array(score.length);
    for (const i of sorted.subarray(edges[g], edges[g + 1])) members[i] = 1;
    return members;
  });
}

/** Each class starts from the one-class fit, moved by its members' predicted random effects and their rate of events. */
function startFrom({ data, single }: Search, places: Places, effects: Matrix, groups: Float64Array[]): Float64Array {
  const { dd, zd } = data.histories;
  const { commonCount: first, ownCount, randomCount: q } = places;
  const m = first + ownCount + 1;
  const one = new Places(data.scalings, 1, false);
  const start = new Float64Array(places.count);
  start.set(single.subarray(0, one.own[0]));
  const explained = tabulateMatrix(effects.rows, ownCount, (i, j) =>
    sum(row(effects, i).map((effect, k) => effect * zd.values[(i * q + k) * m + first + j])),
  );
  const exposure = data.logTime.map(Math.exp);
  for (const [g, members] of groups.entries()) {
    const products = weightedRowSum(dd, members);
    const gram = tabulateMatrix(ownCount, ownCount, (j, k) => products[(first + j) * m + first + k]);
    const shift = solve(cholesky(gram), weightedRowSum(explained, members));
    for (let j = 0; j < ownCount; j++) start[places.own[g] + j] = single[one.own[0] + j] + shift[j];
    if (g > 0) start[places.logit[g]] = Math.log((sum(members) + 1) / (sum(groups[0]) + 1));
    const share = sum(members.map((isMember, i) => isMember * exposure[i])) / sum(exposure);
    for (const [cause, at] of places.hazards[g].entries()) {
      const from = one.hazards[0][cause];
      const observed = sum(members.filter((_, i) => data.status[i] === cause + 1));
      start.set(single.subarray(from, from + places.hazardCounts[cause]), at);
      start[at] += Math.log((observed + 0.5) / (share * countOf(data.status, cause + 1) + 0.5));
    }
  }
  return start;
}

/** Climbs from each of the `starts` to its maximum. */
export const finishStart = defineTask(
  import.meta.url,
  "finishStart",
  ({ data, classes, scaled, starts }: Search & { starts: Float64Array[] }) => {
    const likelihood = jointLikelihood(data, new Places(data.scalings, classes, scaled));
    return (_, index) => quasiNewton(likelihood, starts[index]);
  },
);
