import { groups } from "../../data/inputs/columns.js";
import { combine, mapInput } from "../../data/inputs/input.js";
import { singleEvent } from "../../data/inputs/outcome.js";
import { formatCount } from "../../document/numbers.js";
import { subsetOf } from "../../engine/survival/outcome.js";
import { mergeNearTies } from "../../engine/survival/ties.js";
import { gather, indexesWhere, sum } from "../../math/arrays.js";
import { lexicalOrder } from "../../math/lexical-order.js";
import { checkGroupCount } from "../shared/groups.js";
import type { Options } from "./durations-shape.js";

/** Each group's two durations and total time, in an order that the file's own does not affect. */
export function durationsInput(options: Options) {
  const intermediate = singleEvent({ outcome: options.first });
  const parts = combine({
    intermediate: {
      ...intermediate,
      columns: intermediate.columns.map((use) => ({ ...use, key: ["first", use.key[1]] })),
    },
    terminal: singleEvent({ outcome: options.outcome }),
    groups: groups(options.by, "by"),
  });
  return mapInput(parts, ({ intermediate, terminal, groups }, rows) => {
    checkGroupCount(groups, rows);
    const n = rows.count;
    const both = new Float64Array(2 * n);
    both.set(intermediate.time);
    both.set(terminal.time, n);
    const merged = mergeNearTies(both);
    const [early, late] = [merged.slice(0, n), merged.slice(n)];
    const message =
      "The intermediate time cannot be later than the terminal one; both run from the same origin. Correct these rows:";
    rows.refuse(
      ["first", "time"],
      [options.first.time, String(options.outcome.time)],
      (i) => early[i] > late[i],
      message,
    );

    const ended = intermediate.status.map((status, i) =>
      Number(status > 0 || (terminal.status[i] > 0 && early[i] === late[i])),
    );
    const unwatched = indexesWhere(n, (i) => !ended[i] && terminal.status[i] > 0).length;
    if (unwatched > 0) {
      rows.warn(
        `In ${formatCount(unwatched, "subject")} the terminal event came after the watch for the intermediate one had stopped. Their first duration is censored there, and their second is not used.`,
      );
    }
    const first = { time: early, status: ended };
    const second = {
      time: mergeNearTies(late.map((time, i) => (ended[i] ? time - early[i] : 0))),
      status: ended.map((status, i) => status * terminal.status[i]),
    };
    const total = { time: late, status: terminal.status };
    const sorted = lexicalOrder([early, late, ended, terminal.status]);
    const samples = groups.names.map((_, g) => {
      const own = sorted.filter((i) => groups.index[i] === g);
      return {
        first: subsetOf(first, own),
        second: subsetOf(second, own),
        total: subsetOf(total, own),
        intermediate: sum(gather(intermediate.status, own)),
      };
    });
    return { samples, groups, unit: terminal.unit };
  });
}

export type DurationsInput = ReturnType<ReturnType<typeof durationsInput>["read"]>;
