/**
 * Rearranges the values so that each of `places` holds what it would if they were sorted: a quicksort that leaves alone
 * every part without such a place (Hoare 1961). No value may be NaN. O(n) for a few places.
 */
export function sortAt(values: Float64Array, places: readonly number[], first = 0, last = values.length - 1): void {
  const wanted = places.filter((place) => place >= first && place <= last);
  if (wanted.length === 0 || first >= last) return;
  // A scattered choice of pivot, so that no order which data might have makes the parts uneven every time.
  const pivot = values[first + ((Math.imul(first ^ (last << 7), 0x9e3779b1) >>> 1) % (last - first + 1))];
  const equal = moveBelow(values, first, last, pivot, 0);
  // Values equal to the pivot are set apart only where it is the least: there, nothing else would make the part smaller.
  const above = equal > first ? equal : moveBelow(values, first, last, pivot, 1);
  sortAt(values, wanted, first, equal - 1);
  sortAt(values, wanted, above, last);
}

/** Moves to the front the values below the pivot, or equal too, without a branch to mispredict. Returns their end. */
function moveBelow(values: Float64Array, first: number, last: number, pivot: number, equalToo: 0 | 1): number {
  let end = first;
  for (let i = first; i <= last; i++) {
    const value = values[i];
    values[i] = values[end];
    values[end] = value;
    end += Number(value < pivot) | (equalToo & Number(value === pivot));
  }
  return end;
}
