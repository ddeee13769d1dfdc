import * as wasm from "./wasm.js";

/** A routine is written out in full for its number of columns, so its length grows as their square. */
const MOST_COLUMNS = 48;
/** Compiling one takes about as long as this many rows do without it; copying a few rows in does not pay. */
const ROWS_BEFORE_COMPILING = 50_000;
const FEWEST_ROWS = 32;

const rowsSeen = new Float64Array(MOST_COLUMNS + 1);
const routines = new Map<number, wasm.Routine | undefined>();

/**
 * Adds Σ wᵢxᵢxᵢ′ over `rows` rows, a multiple of 4, to the lower triangle of `lower`, two elements an instruction. The
 * sums are those of `addInFours` in matrix.ts, in the same order, so the bits are too. False if it has left the work undone.
 */
export function addInPairs(lower: Float64Array, x: Float64Array, w: Float64Array, rows: number, p: number): boolean {
  if (p === 0 || p > MOST_COLUMNS || rows < FEWEST_ROWS) return false;
  rowsSeen[p] += rows;
  if (!routines.has(p) && rowsSeen[p] >= ROWS_BEFORE_COMPILING) routines.set(p, routineFor(p));
  const routine = routines.get(p);
  if (!routine) return false;
  // The memory holds the result, then a block's weights, then its rows. A pair may reach one double past either matrix.
  const { run, memory } = routine;
  const weightsAt = p * p + 2;
  const block = 4 * Math.floor((memory.length / 2 - weightsAt) / (p + 1) / 4);
  const rowsAt = weightsAt + block;
  memory.set(lower);
  for (let start = 0; start < rows; start += block) {
    const end = Math.min(start + block, rows);
    memory.set(w.subarray(start, end), weightsAt);
    memory.set(x.subarray(start * p, end * p), rowsAt);
    run(8 * rowsAt, 8 * weightsAt, 8 * (weightsAt + end - start));
  }
  lower.set(memory.subarray(0, p * p));
  return true;
}

function routineFor(p: number): wasm.Routine | undefined {
  const { get, loadPair, loadTwice, plus, times } = wasm;
  const [rows, weights, end, firstPair] = [0, 1, 2, 3];
  const four = [0, 1, 2, 3];
  const steps: wasm.Code[] = [];
  for (let j = 0; j < p; j++) {
    for (const i of four)
      steps.push(wasm.set(firstPair + i, times(loadTwice([get(weights), i]), loadTwice([get(rows), i * p + j]))));
    for (let k = 0; k <= j; k += 2) {
      const place: wasm.Place = [wasm.constant(0), j * p + k];
      const terms = four.map((i) => times(get(firstPair + i), loadPair([get(rows), i * p + k])));
      steps.push(wasm.storePair(place, plus(loadPair(place), terms.reduce(plus))));
    }
  }
  steps.push(wasm.advance(rows, 8 * 4 * p), wasm.advance(weights, 8 * 4));
  return wasm.compile(four.length, wasm.repeatWhileBelow(weights, end, steps.flat()));
}
