import { type Numbers, numbers } from "../../data/inputs/columns.js";
import { combine, type Input, type Inputs, type ValuesOf } from "../../data/inputs/input.js";
import { type Outcome, singleEvent } from "../../data/inputs/outcome.js";
import type { Rows } from "../../data/rows.js";
import { formatCount, formatPercent } from "../../document/numbers.js";
import { indexesWhere } from "../../math/arrays.js";
import type { Common, Context } from "../define.js";

/**
 * The outcome, the cost and `others`, made into a sample. A row whose cost is not complete stays in without one. A row that
 * should have a cost and lacks it is left out, and counted as `costless`.
 */
export function withCosts<I extends Inputs, Sample>(
  options: Common & { cost: string },
  others: I,
  isComplete: (outcome: Outcome, row: number) => boolean,
  make: (read: { outcome: Outcome; cost: Numbers; others: ValuesOf<I> }, rows: Rows) => Sample,
): Input<Sample & { costless: number }> {
  const own = {
    outcome: singleEvent({ outcome: options.outcome }),
    cost: numbers(options.cost, "cost", { optional: true }),
  };
  const whole = combine({ ...own, others: combine(others) });
  return {
    ...whole,
    read(all) {
      const read = whole.read(all);
      const kept = indexesWhere(all.count, (i) => !(isComplete(read.outcome, i) && Number.isNaN(read.cost.values[i])));
      const costless = all.count - kept.length;
      if (costless === 0) return { ...make(read, all), costless };
      if (kept.length === 0) all.fail("cost", "No analysed row has a cost. Name the column that holds it.");
      all.warn(
        `The cost is missing in ${formatCount(costless, "row")} whose follow-up is complete. Leaving such rows out, while censored ones stay in, can bias the results.`,
      );
      const rows = all.among(kept);
      return { ...make(whole.read(rows), rows), costless };
    },
  };
}

const MOST_BEYOND = 0.25;

/** What a copula says of those who outlast the study is an extrapolation. `whom` is, say, `the sample`. */
export function warnOfExtrapolation(context: Context, beyond: number, whom: string, what: string): void {
  if (!(beyond > MOST_BEYOND)) return;
  context.warn(
    `An estimated ${formatPercent(beyond, 0)}% of ${whom} outlast the follow-up. Their ${what} comes from the normal copula alone, which no data can check for them.`,
  );
}
