import { z } from "zod";
import { dateOrderOf } from "../data/cells/dates.js";
import { codeOf } from "../data/codes.js";
import { code, column, columns, oneOrMore } from "../methods/shared/options.js";

export const SPEC_VERSION = 1;

/** YAML reads `2024` as a number, which is a good title or label all the same. */
const words = z.union([z.string(), z.number()]).transform(String);
const expression = code.transform(String);
const labels = z.record(z.string(), code.transform(String));
const level = z.number().gt(0).lt(1);
const derive = z.record(z.string(), expression);

/** `null` takes back what the top-level outcome says. */
export const outcomeSchema = z.strictObject({
  time: column.nullish(),
  status: column.nullish(),
  censored: z.union([code, z.array(code).min(1)]).nullish(),
  entry: column.nullish(),
  id: column.nullish(),
  events: labels.nullish(),
  unit: z.string().nullish(),
});

export const variableSchema = z.strictObject({
  label: words.optional(),
  unit: z.string().optional(),
  levels: z
    .array(code)
    .min(1)
    .refine((levels) => new Set(levels.map(codeOf)).size === levels.length, "Give each level once.")
    .optional(),
  labels: labels.optional(),
});

const DELIMITER_NAMES = new Map(
  Object.entries({ tab: "\t", "\\t": "\t", space: " ", comma: ",", semicolon: ";", bar: "|" }),
);

/** How to read a file, where detection is to be overruled. */
export const readSettings = z.strictObject({
  encoding: words.optional(),
  delimiter: z
    .string()
    .transform((given) => DELIMITER_NAMES.get(given) ?? given)
    .refine((given) => /^[\t !#-~]$/.test(given), 'Give one character, such as ";", or tab.')
    .optional(),
  decimal: z.enum([".", ","]).optional(),
  header: z.int().min(1).optional(),
  sheet: z.union([z.string(), z.int()]).optional(),
  missing: oneOrMore(z.union([z.string(), z.number()])).optional(),
  dateFormat: z
    .string()
    .refine(dateOrderOf, "Give the order of day, month and year: dmy, mdy or ymd.")
    .transform(dateOrderOf)
    .optional(),
});

/** A path written on Windows works elsewhere too. */
const file = z
  .string()
  .min(1)
  .transform((path) => path.replaceAll("\\", "/"));

export const tableSchema = z.strictObject({
  file,
  ...readSettings.shape,
  join: z
    .strictObject({ file, by: columns.refine((names) => names.length > 0, "Name a column."), ...readSettings.shape })
    .optional(),
  derive: derive.optional(),
  where: expression.optional(),
});

/** The keys are checked one by one, so that a fault in one hides none in the others. */
export const topLevel = {
  spec: z.int().min(1).max(SPEC_VERSION, "This spec is of a newer format. Update riskset.").default(SPEC_VERSION),
  title: words.optional(),
  seed: z.int().default(1),
  level: level.default(0.95),
  data: z.union([z.string().min(1), z.record(z.string(), z.unknown())]).optional(),
  derive: derive.default({}),
  where: expression.optional(),
  variables: z.record(z.string(), variableSchema).default({}),
  outcome: outcomeSchema.default({}),
  sections: z.array(z.record(z.string(), z.unknown())).min(1),
};

export const proseSchema = z.strictObject({ text: z.string() });

export const ID = /^[\p{L}_][\p{L}\p{N}_-]{0,63}$/u;

/** The keys that every analysis takes. */
export const analysisSchema = z.strictObject({
  id: z.string().regex(ID, "Use up to 64 letters, digits, - and _, starting with a letter."),
  method: z.string(),
  title: words.optional(),
  text: z.string().optional(),
  data: words.optional(),
  where: expression.optional(),
  outcome: outcomeSchema.optional(),
  level: level.optional(),
  seed: z.int().optional(),
  curves: z.enum(["thinned", "full"]).default("thinned"),
});
