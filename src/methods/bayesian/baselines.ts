import type { Outcome } from "../../data/inputs/outcome.js";
import type { Key, Rows } from "../../data/rows.js";
import { EVENT } from "../../engine/survival/outcome.js";
import type { Common } from "../define.js";

export const VAGUE_CHOICES = {
  discrete: "The cumulative hazard jumps at each failure time, and each jump λ has the improper prior 1/λ.",
  piecewise: "The hazard is constant from one failure time to the next, and each rate λ has the improper prior 1/λ.",
};

/** For a model whose hazard at time 0 is 0 or infinite. `cure` is the setting that allows such failures. */
export function refuseFailureAtZero(
  { time, status }: Outcome,
  { outcome }: Common,
  key: Key,
  cure: string,
  rows: Rows,
): void {
  const message = `This model cannot have a failure at time 0. Say \`${cure}\`, or correct these rows:`;
  rows.refuse(key, [outcome.time ?? ""], (i) => time[i] === 0 && status[i] === EVENT, message);
}
