import { countAtMost } from "../../../math/arrays.js";
import { forPartners, type PairData, sizeOf } from "./pairs.js";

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
