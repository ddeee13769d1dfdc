import { tabulate } from "../../dist/math/arrays.js";

/** The time at which the integral of a step hazard reaches `total`. */
export function timeReaching({ cuts, rates }, total) {
  let [start, left] = [0, total];
  for (const [j, cut] of cuts.entries()) {
    if (left <= rates[j] * (cut - start)) return start + left / rates[j];
    left -= rates[j] * (cut - start);
    start = cut;
  }
  return start + left / rates.at(-1);
}

/** Event times, each cut short by what `censor()` returns. */
export function censoredTimes(rows, draw, censor = () => Infinity) {
  const status = new Uint8Array(rows);
  const time = tabulate(rows, (i) => {
    const [event, end] = [draw(i), censor()];
    status[i] = Number(event <= end);
    return Math.min(event, end);
  });
  return { time, status };
}

export function stepHazardTimes(random, rows, hazard, censor) {
  return censoredTimes(rows, () => timeReaching(hazard, random.exponential()), censor);
}
