import { countAtMost, countBelow, gather, indexes } from "../../../math/arrays.js";
import { type Matrix, zeros } from "../../../math/matrix.js";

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
  const [controls, cases] = [0, 1].map((side): Side => {
    const subjects = indexes(isCase.length).filter((i) => isCase[i] === side);
    subjects.sort((i, j) => byPattern(i, j) || marker[i] - marker[j]);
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
  let [blocks, pairs] = [0, 0];
  for (let a = 0; a < data.cases.cell.length; a++) {
    forPartners(data, data.cases, a, (b) => {
      blocks++;
      pairs += sizeOf(data.cases, a) * sizeOf(data.controls, b);
    });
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

const MOST_STORED = 250_000;
const BATCH = 4096;

/** Something to pass over at each iteration: kept if the blocks are few, else made afresh, so memory stays bounded. */
export function blockSource(data: PairData, blocks: number, weights?: Float64Array): () => Iterable<Blocks> {
  if (blocks > MOST_STORED) return () => batchesOf(data, BATCH, weights);
  const stored = [...batchesOf(data, blocks, weights)];
  return () => stored;
}

const BINS = 1 << 16;

/** The deciles (type 7) and the largest of the distances of all eligible pairs, by a histogram that is then refined. */
export function distanceDeciles(data: PairData): number[] {
  const visitAll = (visit: (distance: number, pairs: number) => void) => {
    for (let a = 0; a < data.cases.cell.length; a++)
      forPartners(data, data.cases, a, (b, distance) =>
        visit(distance, sizeOf(data.cases, a) * sizeOf(data.controls, b)),
      );
  };
  let [largest, total] = [0, 0];
  visitAll((distance, pairs) => {
    largest = Math.max(largest, distance);
    total += pairs;
  });
  if (largest === 0) return [0];
  const binOf = (distance: number) => Math.floor((distance / largest) * (BINS - 1));
  const before = new Float64Array(BINS + 1);
  visitAll((distance, pairs) => {
    before[binOf(distance) + 1] += pairs;
  });
  for (let bin = 0; bin < BINS; bin++) before[bin + 1] += before[bin];
  const positions = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((decile) => ((total - 1) * decile) / 10);
  const binAt = (rank: number) => countAtMost(before, rank) - 1;
  const wanted = new Map(
    positions.flatMap((at) => [Math.floor(at), Math.ceil(at)]).map((rank) => [binAt(rank), new Map<number, number>()]),
  );
  visitAll((distance, pairs) => {
    const counts = wanted.get(binOf(distance));
    counts?.set(distance, (counts.get(distance) ?? 0) + pairs);
  });
  const ranked = (rank: number) => {
    let reached = before[binAt(rank)];
    for (const [distance, pairs] of [...(wanted.get(binAt(rank)) ?? [])].sort(([a], [b]) => a - b)) {
      reached += pairs;
      if (reached > rank) return distance;
    }
    return largest;
  };
  const deciles = positions.map(
    (at) => ranked(Math.floor(at)) + (at % 1) * (ranked(Math.ceil(at)) - ranked(Math.floor(at))),
  );
  return [...new Set([...deciles, largest])];
}
