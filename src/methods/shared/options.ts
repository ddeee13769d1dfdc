import { z } from "zod";

// The keys that mean the same in every method.

/** A value in the data: a status, a level. */
export const code = z.union([z.string(), z.number(), z.boolean()]);

export const column = z.string().min(1);

/** One item, or a list of them; a method gets the list. */
export function oneOrMore<Item extends z.ZodType>(item: Item) {
  return z
    .union([z.array(item), item])
    .transform((given) => (Array.isArray(given) ? given : [given]) as z.output<Item>[]);
}

export const columns = oneOrMore(column);

export const cause = code.describe("The status code of the event of interest.");

export const by = columns.optional().describe("The column, or columns, whose values form the groups.");

export const strata = columns.optional().describe("The column, or columns, whose values form the strata.");

export const covariates = columns.describe("Columns, with `a:b` for an interaction.");

export const response = column.describe("The column of the binary outcome.");

export const caseCode = code.default(1).describe("The value of `response` that marks a case.");

export const profiles = z
  .record(z.string(), z.record(z.string(), code))
  .optional()
  .describe("Whom to predict for: a name, then a value for each covariate.");

export const MOST_TIMES = 10_000;

/** Ascending, each once. */
export const timeList = oneOrMore(z.number().nonnegative())
  .refine((list) => list.length > 0 && list.length <= MOST_TIMES, `Give between 1 and ${MOST_TIMES} times.`)
  .transform((list) => [...new Set(list)].sort((a, b) => a - b));

export const times = timeList.optional().describe("The times to report; by default, round times inside the follow-up.");

const MOST_RESAMPLES = 1_000_000;

export function resamples(byDefault: number, least = 1) {
  return z.int().min(least).max(MOST_RESAMPLES).default(byDefault);
}
