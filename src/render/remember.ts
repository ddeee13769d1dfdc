/** Remembers the last `most` results of a pure function of plain data, so that a preview draws only what has changed. */
export function remembered<Arguments extends unknown[], Value>(most: number, make: (...values: Arguments) => Value) {
  const results = new Map<string, Value>();
  return (...values: Arguments): Value => {
    const key = JSON.stringify(values);
    const result = results.get(key) ?? make(...values);
    results.delete(key);
    results.set(key, result);
    if (results.size > most) results.delete(results.keys().next().value as string);
    return result;
  };
}
