import { z } from "zod";
import { intervalColumns, known, number, text } from "../../tables.js";
import { hazardOptions } from "../shared/hazard-method.js";
import { hazardShape, observedShape } from "../shared/rows.js";

export const MOST_EVENT_TIMES = 10_000;

export const likelihoodOptions = z.strictObject({
  changes: z
    .union([z.int().min(0).max(20), z.literal("auto")])
    .default(1)
    .describe(
      "The number of changes, or `auto` for that of least BIC. More than one needs at most 10,000 distinct event times.",
    ),
  maxChanges: z.int().min(1).max(20).default(5).describe("The most changes that `auto` tries."),
  minEvents: z
    .int()
    .min(1)
    .optional()
    .describe("The fewest events in a segment; by default a tenth of them, and at least 2."),
  ...hazardOptions,
});

export const likelihoodTables = {
  changePoints: {
    about: "A change with its likelihood limits. With `side` `before`, the events at it belong to the later segment.",
    keys: { change: known },
    values: { estimate: known, side: text, lower: number, upper: number },
  },
  segments: {
    about: "The rates, with limits as if the cuts had been given.",
    keys: { segment: known },
    values: { start: known, end: number, events: known, exposure: known, ...intervalColumns },
  },
  models: {
    about: "The best fit with each number of changes.",
    keys: { changes: known },
    values: { logLik: known, bic: known },
  },
  tests: {
    about:
      "A constant hazard against one change (`likelihood-ratio`, `score`), and against a `trend`, which is positive for a fall.",
    keys: { test: text },
    values: { statistic: number, p: number },
  },
  hazard: hazardShape,
  survival: { about: "Fitted survival at `times`.", keys: { time: known }, values: { estimate: number } },
  cumulative: {
    about: "The fitted cumulative hazard at its corners.",
    keys: { time: known },
    values: { estimate: number },
  },
  profile: {
    about: "Twice the loss of log-likelihood as one change moves and the others stay.",
    keys: { change: known, time: known, side: text },
    values: { deviance: known },
  },
  observed: observedShape,
  fit: {
    about:
      "The events, the changes fitted, the fewest events in a segment, and the bound on `deviance` for the limits.",
    keys: {},
    values: { events: known, changes: number, minEvents: number, critical: number },
  },
} as const;
