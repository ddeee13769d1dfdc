const SHOWN = 12;

export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

/** `a, b and c`, cut short where there are many. */
export function listOf(items: readonly string[], conjunction = "and"): string {
  if (items.length > SHOWN) return `${items.slice(0, SHOWN).join(", ")} ${conjunction} ${items.length - SHOWN} more`;
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** The name that `given` is most likely a misspelling of, if one is near enough. */
export function nearest(given: string, names: Iterable<string>): string | undefined {
  const typed = given.toLowerCase().slice(0, 100);
  let best: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 0.5;
  for (const name of names) {
    const known = name.toLowerCase().slice(0, 100);
    const begins = Math.min(typed.length, known.length) >= 4 && (known.startsWith(typed) || typed.startsWith(known));
    const distance = Math.min(editDistance(typed, known), begins ? 1.25 : Infinity);
    if (distance < least) [best, least] = [name, distance];
  }
  return best;
}

/** The cure for an unknown name: the nearest right one, or else those that there are. `what` is a plural. */
export function suggest(given: string, names: readonly string[], what: string): string {
  const near = nearest(given, names);
  if (near !== undefined) return `Did you mean ${quote(near)}?`;
  return names.length > 0 ? `The ${what} are ${listOf(names)}.` : `There are no ${what}.`;
}

/** Insertions, deletions, changes and swaps of neighbours (Damerau 1964). */
function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      current[j] = Math.min(last[j] + 1, current[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) current[j] = Math.min(current[j], twoBack[j - 2] + 1);
    }
    [twoBack, last] = [last, current];
  }
  return last[b.length];
}
