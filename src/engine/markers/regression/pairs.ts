import { countAtMost, countBelow, gather, indexes } from "../../../math/arrays.js";
import { lexicalOrder } from "../../../math/lexical-order.js";
import { column, type Matrix, zeros } from "../../../math/matrix.js";

// Case-control pairs, never listed: subjects with equal covariates form a pattern, and two patterns form a block.

/** The subjects of one side, by pattern. Patterns are in order of cell, then of the number covariates. */
export interface Side {
  /** Pattern a has the subjects from `starts[a]` up to `starts[a + 1]`, in order of marker. */
  starts: Int32Array;
  subjects: Int32Array;
  markers: Float64Array;
  /** Of each pattern: its combination of categories, and its first number covariate. */
  cell: Int32Array;
  leading: Float64Array;
}

export interface PairData {
  /** A row a subject: the standardised terms, and the number covariates as they are. */
  terms: Matrix;
  numbers: Matrix;
  /** The terms whose case-control differences enter the model. */
  differenced: number[];
  caliper: number;
  cases: Side;
  controls: Side;
}

export function sidesOf(isCase: Uint8Array, marker: Float64Array, cell: Int32Array, numbers: Matrix) {
  const { columns, values } = numbers;
  const byPattern = (i: number, j: number) => {
    let gap = cell[i] - cell[j];
    for (let k = 0; gap === 0 && k < columns; k++) gap = values[i * columns + k] - values[j * columns + k];
    return gap;
  };
  const covariates = Array.from({ length: columns }, (_, k) => column(numbers, k));
  const sorted = lexicalOrder([cell, ...covariates, marker]);
  const [controls, cases] = [0, 1].map((side): Side => {
    const subjects = sorted.filter((i) => isCase[i] === side);
    const firsts = indexes(subjects.length).filter((k) => k === 0 || byPattern(subjects[k - 1], subjects[k]) !== 0);
    const leaders = gather(subjects, firsts);
    return {
      starts: Int32Array.from([...firsts, subjects.length]),
      subjects,
      markers: gather(marker, subjects),
      cell: gather(cell, leaders),
      leading: Float64Array.from(leaders, (i) => (columns > 0 ? values[i * columns] : 0)),
    };
  });
  return { cases, controls };
}

export const leaderOf = ({ subjects, starts }: Side, pattern: number) => subjects[starts[pattern]];
export const sizeOf = ({ starts }: Side, pattern: number) => starts[pattern + 1] - starts[pattern];
export const widthOf = ({ terms, differenced }: PairData) => 1 + terms.columns + differenced.length;

/** Visits the patterns of the other side that pair with this one, with their distance. The caliper is a window. */
export function forPartners(
  data: PairData,
  own: Side,
  pattern: number,
  visit: (partner: number, distance: number) => void,
): void {
  const other = own === data.cases ? data.controls : data.cases;
  const { columns, values } = data.numbers;
  const reach = data.caliper * (1 + 1e-9);
  const [from, to] = [countBelow(other.cell, own.cell[pattern]), countAtMost(other.cell, own.cell[pattern])];
  const i = leaderOf(own, pattern) * columns;
  const leading = own.leading[pattern];
  for (
    let b = from + countBelow(other.leading.subarray(from, to), leading - reach);
    b < to && other.leading[b] <= leading + reach;
    b++
  ) {
    const j = leaderOf(other, b) * columns;
    let squares = 0;
    for (let k = 0; k < columns; k++) squares += (values[i + k] - values[j + k]) ** 2;
    const distance = Math.sqrt(squares);
    if (distance <= reach) visit(b, distance);
  }
}

/** The design row of case i with control j: an intercept, the case's terms, then case less control. */
export function writePairRow({ terms, differenced }: PairData, i: number, j: number, into: Float64Array, at = 0): void {
  const { columns, values } = terms;
  into[at] = 1;
  for (let k = 0; k < columns; k++) into[at + 1 + k] = values[i * columns + k];
  for (let k = 0; k < differenced.length; k++)
    into[at + 1 + columns + k] = values[i * columns + differenced[k]] - values[j * columns + differenced[k]];
}

/** How many of a pattern's markers lie below this one, a tie counting half. O(log size). */
export function placement({ markers, starts }: Side, pattern: number, marker: number): number {
  if (starts[pattern + 1] - starts[pattern] === 1) return (1 + Math.sign(marker - markers[starts[pattern]])) / 2;
  const own = markers.subarray(starts[pattern], starts[pattern + 1]);
  return (countBelow(own, marker) + countAtMost(own, marker)) / 2;
}

/** Rows of a binary regression: in block r the case ranks higher in `wins[r]` of `pairs[r]` pairs, a tie counting half. */
export interface Blocks {
  x: Matrix;
  pairs: Float64Array;
  wins: Float64Array;
  /** Its two patterns. */
  ofCases: Int32Array;
  ofControls: Int32Array;
}

export function countBlocks(data: PairData): { blocks: number; pairs: number } {
  const { cases, controls } = data;
  let [blocks, pairs] = [0, 0];
  for (let a = 0; a < cases.cell.length; a++) {
    const add = (from: number, to: number) => {
      blocks += to - from;
      pairs += sizeOf(cases, a) * (controls.starts[to] - controls.starts[from]);
    };
    if (data.caliper < Infinity) forPartners(data, cases, a, (b) => add(b, b + 1));
    else add(countBelow(controls.cell, cases.cell[a]), countAtMost(controls.cell, cases.cell[a]));
  }
  return { blocks, pairs };
}

/** All blocks, in batches of about `capacity` that share their memory. Subject i counts `weights[i]` times. */
export function* batchesOf(data: PairData, capacity: number, weights?: Float64Array): Generator<Blocks> {
  const { cases, controls } = data;
  const room = capacity + controls.cell.length;
  const width = widthOf(data);
  const batch = {
    x: zeros(room, width),
    pairs: new Float64Array(room),
    wins: new Float64Array(room),
    ofCases: new Int32Array(room),
    ofControls: new Int32Array(room),
  };
  for (let a = 0, size = 0; a < cases.cell.length; a++) {
    forPartners(data, cases, a, (b) => {
      writePairRow(data, leaderOf(cases, a), leaderOf(controls, b), batch.x.values, size * width);
      batch.ofCases[size] = a;
      batch.ofControls[size] = b;
      tally(data, batch, size++, weights);
    });
    if (size <= capacity && a < cases.cell.length - 1) continue;
    yield { ...batch, x: { rows: size, columns: width, values: batch.x.values.subarray(0, size * width) } };
    size = 0;
  }
}

/** Counts the pairs and wins of block r by merging the sorted markers of its patterns. */
function tally({ cases, controls }: PairData, blocks: Blocks, r: number, weights?: Float64Array): void {
  const [a, b] = [blocks.ofCases[r], blocks.ofControls[r]];
  const end = controls.starts[b + 1];
  let low = controls.starts[b];
  let high = low;
  let below = 0;
  let atMost = 0;
  let caseMass = 0;
  let wins = 0;
  for (let k = cases.starts[a]; k < cases.starts[a + 1]; k++) {
    for (; low < end && controls.markers[low] < cases.markers[k]; low++)
      below += weights ? weights[controls.subjects[low]] : 1;
    for (; high < end && controls.markers[high] <= cases.markers[k]; high++)
      atMost += weights ? weights[controls.subjects[high]] : 1;
    const weight = weights ? weights[cases.subjects[k]] : 1;
    caseMass += weight;
    wins += (weight * (below + atMost)) / 2;
  }
  for (; high < end; high++) atMost += weights ? weights[controls.subjects[high]] : 1;
  blocks.pairs[r] = caseMass * atMost;
  blocks.wins[r] = wins;
}
