import { type Matrix, zeros } from "../../../math/matrix.js";
import type { Design } from "../../fine-gray/design.js";
import { firstDerivative, type Slope } from "./link.js";
import type { Panel } from "./panels.js";

/** The baseline as one part of the risk sets meets it, time terms included, at the event times that it reaches. */
export interface Baseline {
  jumps: Float64Array;
  cumulative: Float64Array;
}

/** For f = eˢ g′(eˢA), at each node of a panel: f and its derivatives in A and in the linear predictor s. */
export type Kernel = Record<"value" | "byA" | "byAA" | "byS" | "bySA" | "bySS", Float64Array>;

/** At each event time, sums over the competing subjects with their weights: of f, f_A and f_AA, and of z f_s and z f_sA. */
export interface TimeSums {
  value: Float64Array;
  byA: Float64Array;
  byAA: Float64Array;
  byBeta: Matrix;
  byBetaA: Matrix;
}

export function emptyTimeSums(times: number, p: number): TimeSums {
  const [value, byA, byAA] = Array.from({ length: 3 }, () => new Float64Array(times));
  return { value, byA, byAA, byBeta: zeros(times, p), byBetaA: zeros(times, p) };
}

/** What to sum over the event times for each competing subject, with its weights. */
export interface SubjectSums {
  /** Adds G × the terms of event time k to `totals`, which has a row for each node. */
  add(k: number, uncensored: number, kernel: Kernel, totals: Float64Array): void;
  /** A row for each subject. */
  into: Matrix;
}

/** Adds a panel's pairs of a subject and an event time to both kinds of sum. O((subjects + K) × nodes × p). */
export function sweepPanel(
  { sets, x }: Design,
  group: number,
  panel: Panel,
  { slope, cumulative }: { slope: Slope; cumulative: Float64Array },
  byTime: TimeSums,
  bySubject: SubjectSums,
): void {
  const { subjects, risks } = panel;
  const { from, uncensored } = sets.steps[group];
  const room = () => new Float64Array(risks.length);
  const kernel = { value: room(), byA: room(), byAA: room(), byS: room(), bySA: room(), bySS: room() };
  const mass = zeros(1 + x.columns, risks.length);
  const totals = new Float64Array(risks.length * bySubject.into.columns);
  let entered = 0;
  let step = 0;
  for (let k = sets.exit[subjects[0]]; k < from[from.length - 1]; k++) {
    for (; entered < subjects.length && sets.exit[subjects[entered]] <= k; entered++) {
      addMass(mass, panel, entered, x);
      addTotals(bySubject.into, panel, entered, totals, -1);
    }
    while (from[step + 1] <= k) step++;
    fillKernel(kernel, slope, risks, cumulative[k]);
    addToTime(byTime, k, uncensored[step], kernel, mass);
    bySubject.add(k, uncensored[step], kernel, totals);
  }
  for (let j = 0; j < entered; j++) addTotals(bySubject.into, panel, j, totals, 1);
}

function fillKernel({ value, byA, byAA, byS, bySA, bySS }: Kernel, slope: Slope, risks: Float64Array, level: number) {
  const { rate, power } = slope;
  for (let m = 0; m < risks.length; m++) {
    const risk = risks[m];
    const x = risk * level;
    const decay = rate / (1 + rate * x);
    const first = risk * firstDerivative(slope, x);
    const second = first * power * decay;
    const third = second * (power - 1) * decay;
    value[m] = first;
    byA[m] = risk * second;
    byAA[m] = risk * risk * third;
    byS[m] = first + x * second;
    bySA[m] = risk * (2 * second + x * third);
    bySS[m] = first + x * (3 * second + x * third);
  }
}

/** Spreads (1, z) of the panel's subject j over the nodes. */
function addMass({ values: mass }: Matrix, { subjects, weights }: Panel, j: number, x: Matrix): void {
  const { columns: nodes, values } = weights;
  for (let c = 0; c <= x.columns; c++) {
    const factor = c === 0 ? 1 : x.values[subjects[j] * x.columns + c - 1];
    for (let m = 0; m < nodes; m++) mass[c * nodes + m] += factor * values[j * nodes + m];
  }
}

function addTotals(into: Matrix, { subjects, weights }: Panel, j: number, totals: Float64Array, sign: number): void {
  const { columns: nodes, values } = weights;
  const width = into.columns;
  for (let c = 0; c < width; c++) {
    let total = 0;
    for (let m = 0; m < nodes; m++) total += values[j * nodes + m] * totals[m * width + c];
    into.values[subjects[j] * width + c] += sign * total;
  }
}

function addToTime(sums: TimeSums, k: number, uncensored: number, kernel: Kernel, { rows, values: mass }: Matrix) {
  const { value, byA, byAA, byS, bySA } = kernel;
  const nodes = value.length;
  let ofValue = 0;
  let ofA = 0;
  let ofAA = 0;
  for (let m = 0; m < nodes; m++) {
    ofValue += mass[m] * value[m];
    ofA += mass[m] * byA[m];
    ofAA += mass[m] * byAA[m];
  }
  sums.value[k] += uncensored * ofValue;
  sums.byA[k] += uncensored * ofA;
  sums.byAA[k] += uncensored * ofAA;
  for (let c = 1; c < rows; c++) {
    let ofS = 0;
    let ofSA = 0;
    for (let m = 0; m < nodes; m++) {
      ofS += mass[c * nodes + m] * byS[m];
      ofSA += mass[c * nodes + m] * bySA[m];
    }
    sums.byBeta.values[k * (rows - 1) + c - 1] += uncensored * ofS;
    sums.byBetaA.values[k * (rows - 1) + c - 1] += uncensored * ofSA;
  }
}
