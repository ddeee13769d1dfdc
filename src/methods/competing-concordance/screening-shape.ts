import { z } from "zod";
import type { Input, ValuesOf } from "../../data/inputs/input.js";
import type { Rows } from "../../data/rows.js";
import { strayWords } from "../../data/strays.js";
import type { Table } from "../../data/table.js";
import { quote } from "../../faults/suggest.js";
import type { OptionsOf, View } from "../define.js";
import { column, oneOrMore } from "../shared/options.js";
import { known, number, text } from "../tables.js";
import { classesShape } from "./classes.js";
import { orderedOutcome, orderKeys } from "./ordered.js";

export const options = z.strictObject({
  ...orderKeys,
  markers: z
    .union([
      z.array(column).min(1),
      z.strictObject({
        prefix: z.string().describe("Every number column whose name begins so, but for the outcome's."),
      }),
    ])
    .describe("The columns to screen: a list, or `{ prefix }`."),
  horizon: z.number().nonnegative().describe("The time at which the classes are judged."),
  direction: z
    .enum(["both", "higher", "lower"])
    .default("both")
    .describe("Which values are severe. `both` keeps the way that is further from chance, and doubles its p."),
  size: z.int().min(1).optional().describe("How many to select. By default n / ln n."),
  threshold: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe("Selects the markers whose score is at least this, in place of `size`."),
  falsePositives: z
    .number()
    .positive()
    .optional()
    .describe("Selects by p, so that about this many markers of pure noise pass, in place of `size`."),
  compare: oneOrMore(z.enum(["kendall", "psis"]))
    .default([])
    .describe(
      "Other ways to screen, each selecting `size`: Kendall's τ with the time to any event, and a Cox model for each cause.",
    ),
});

const place = { rank: known, selected: known } as const;

export const tables = {
  classes: classesShape,
  ranking: {
    about: "Every marker, by rank. `score` is its volume's distance from chance, and `selected` is 1 or 0.",
    keys: { marker: text },
    values: { direction: text, estimate: number, se: number, p: number, score: number, ...place },
  },
  kendall: {
    about: "Kendall's τ, weighted for censoring and ranked by its size.",
    keys: { marker: text },
    values: { estimate: number, ...place },
  },
  psis: {
    about: "The Wald z of a cause-specific Cox model, ranked by its size within the cause.",
    keys: { marker: text, cause: text },
    values: { statistic: number, ...place },
  },
  overlap: {
    about: "The markers that two of `vus`, `kendall` and `psis` both select.",
    keys: { method: text, other: text },
    values: { count: known },
  },
  fit: { about: "The markers screened, and those selected.", keys: {}, values: { markers: known, selected: known } },
} as const;

export type Options = OptionsOf<typeof options>;
export type Inputs = ValuesOf<ReturnType<typeof inputs>>;
export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;

export function inputs(given: Options) {
  return { outcome: orderedOutcome(given), markers: manyMarkers(given) };
}

function manyMarkers({ markers, outcome, intermediate }: Options): Input<{ names: string[]; values: Float64Array[] }> {
  const namesIn = ({ columns }: Table): string[] => {
    if (Array.isArray(markers)) return [...new Set(markers)];
    const taken = [outcome.time, outcome.status, outcome.id, intermediate?.time, intermediate?.status].flatMap(
      (name) => (name ? columns.candidates(name) : []),
    );
    // A number column with a stray word in it is taken too, so that the word is told.
    const matching = [...columns].filter(
      ([name, own]) =>
        name.startsWith(markers.prefix) &&
        !taken.includes(name) &&
        (own.kind === "number" || own.doubt || strayWords(own)),
    );
    return matching.map(([name]) => name);
  };
  return {
    columns: [],
    moreColumns: (table) => namesIn(table).map((name, k) => ({ name, key: ["markers", k] })),
    read(rows) {
      const names = namesIn(rows.table);
      if ("prefix" in markers && names.length === 0)
        rows.fail("markers", `No number column's name begins with ${quote(markers.prefix)}. Check its letter case.`);
      return { names, values: names.map((name, k) => rows.numbers(name, ["markers", k])) };
    },
  };
}

export function check(_: Inputs, { threshold, falsePositives }: Options, rows: Rows): void {
  if (threshold !== undefined && falsePositives !== undefined)
    rows.fault("falsePositives", "Give `threshold` or `falsePositives`, not both.");
}
