import { type Design, design } from "../../data/inputs/design.js";
import type { Rows } from "../../data/rows.js";
import { formatCount, formatPercent } from "../../document/numbers.js";
import { TRANSFORMS } from "../../engine/induced-censoring/cost-readings.js";
import { quote } from "../../faults/suggest.js";
import { gather, indexesWhere, maximum } from "../../math/arrays.js";
import { lexicalOrder } from "../../math/lexical-order.js";
import { gatherRows } from "../../math/matrix.js";
import { denseRanks, massByRank } from "../../math/ranks.js";
import { refuseCollinear } from "../shared/collinear.js";
import { withCosts } from "./common.js";
import type { Options } from "./cost-shape.js";

/** Times and costs on their transformed scales, in an order that the file's own does not affect. */
export function costInput(options: Options) {
  return withCosts(
    options,
    { design: design(options) },
    ({ status }, i) => status[i] > 0,
    ({ outcome, cost: { values, ...named }, others: { design } }, rows) => {
      const { status } = outcome;
      const time = outcome.time.map(TRANSFORMS[options.transform.time].forward);
      const cost = values.map((value, i) => (status[i] ? TRANSFORMS[options.transform.cost].forward(value) : 0));
      for (const [part, name, scaled] of [
        ["time", String(options.outcome.time), time],
        ["cost", options.cost, cost],
      ] as const) {
        const message = `These values of ${quote(name)} have no ${options.transform[part]}. Correct them, or choose another scale, as in \`transform: { ${part}: identity }\`:`;
        rows.refuse(["transform", part], [name], (i) => !Number.isFinite(scaled[i]), message);
      }
      const events = indexesWhere(status.length, (i) => status[i] > 0);
      checkEvents(design, events, rows);
      if (design.x.columns > 0) warnOfTies(gather(outcome.time, events), rows);
      const sorted = lexicalOrder([time, status, rows.faults > 0 ? status : cost], design.x);
      return {
        time: gather(time, sorted),
        status: gather(status, sorted),
        cost: gather(cost, sorted),
        x: gatherRows(design.x, sorted),
        events: events.length,
        layout: design.layout,
        profiles:
          design.layout.terms.length + design.profiles.length > 0
            ? design.profiles
            : [{ name: "all", x: new Float64Array(0), description: "" }],
        named,
      };
    },
  );
}

export type CostInput = ReturnType<ReturnType<typeof costInput>["read"]>;

const MOST_TIED = 0.1;

function warnOfTies(times: Float64Array, rows: Rows): void {
  const tied = maximum(massByRank(denseRanks(times)));
  if (tied < 5 || tied <= MOST_TIED * times.length) return;
  rows.warn(
    `${formatPercent(tied / times.length, 0)}% of the events share one time. The rank equations then move in large steps, so an effect on time sticks at a ratio of recorded times, often 1, and the limits are unreliable. Use finer times if there are any.`,
  );
}

function checkEvents({ layout, x, values }: Design, events: Int32Array, rows: Rows): void {
  const least = x.columns + 3;
  if (events.length < least) {
    rows.fail(
      "cost",
      `This model needs at least ${least} events with a cost, and the data have ${events.length}. Use fewer covariates or more rows.`,
    );
  }
  for (const [v, { name, levels }] of layout.variables.entries()) {
    const seen = levels && new Set(gather(values[v], events));
    const barren = levels?.find((_, level) => !seen?.has(level));
    if (barren)
      rows.fail(
        "covariates",
        `Nobody with ${quote(barren.code)} in ${quote(name)} has an event, so its effect is not finite. Merge that level with \`derive\`.`,
      );
  }
  refuseCollinear(gatherRows(x, events), layout, "the subjects with an event", rows);
  if (events.length < 10 * x.columns) {
    rows.warn(
      `There are ${formatCount(events.length, "event")} for ${formatCount(x.columns, "term")}, fewer than 10 each, so the estimates and their limits are unreliable.`,
    );
  }
}
