import fc from "fast-check";

/** Unsorted rows with heavy ties, times of 0, three causes, groups, strata and covariates; half with delayed entry. */
export function followUps({ entry = fc.boolean(), minLength = 1 } = {}) {
  const below = (count) => fc.integer({ min: 0, max: count - 1 });
  const row = fc.record({
    time: below(9),
    status: fc.constantFrom(0, 1, 1, 1, 2, 3),
    wait: below(12),
    group: below(3),
    stratum: below(2),
    x: fc.tuple(
      below(2),
      below(41).map((value) => value / 10 - 2),
    ),
  });
  return fc
    .tuple(fc.array(row, { minLength, maxLength: 40 }), entry)
    .map(([rows, delayed]) =>
      rows.map(({ wait, ...rest }) =>
        delayed ? { ...rest, time: rest.time + 1, entry: Math.max(rest.time - wait, 0) } : { ...rest },
      ),
    );
}

export function outcomeOf(rows) {
  return {
    time: Float64Array.from(rows, ({ time }) => time),
    status: Uint8Array.from(rows, ({ status }) => status),
    entry: rows[0]?.entry === undefined ? undefined : Float64Array.from(rows, ({ entry }) => entry),
  };
}

export function groupingOf(rows, key, count) {
  return { index: Int32Array.from(rows, (row) => row[key]), count };
}

/** The definition that every fast count must meet. */
export function atRisk(rows, time) {
  return rows.filter((row) => (row.entry ?? -1) < time && time <= row.time);
}

/** The rows that end at this time with a status that passes the test. */
export function ending(rows, time, test) {
  return rows.filter((row) => row.time === time && test(row.status));
}

export function distinctTimes(rows) {
  return [...new Set(rows.map(({ time }) => time))].sort((a, b) => a - b);
}

export function total(items, term) {
  return items.reduce((sum, item, k) => sum + term(item, k), 0);
}
