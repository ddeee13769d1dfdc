import { z } from "zod";
import { dateOrderOf } from "../data/cells/dates.js";
import { codeOf } from "../data/codes.js";
import { code, column, columns, oneOrMore } from "../methods/shared/options.js";

const SPEC_VERSION = 1;

/** YAML reads `2024` as a number, which is a good title or label all the same. */
const words = z.union([z.string(), z.number()]).transform(String);
const expression = code.transform(String);
const labels = z.record(z.string(), code.transform(String));
const level = z.number().gt(0).lt(1);
const derive = z.record(z.string(), expression);

/** `null` takes back what the top-level outcome says. */
const outcomeSchema = z.strictObject({
  time: column.nullish().describe("The column of follow-up times."),
  status: column.nullish().describe("The column of status codes."),
  censored: z
    .union([code, z.array(code)])
    .nullish()
    .describe("The code, or codes, for censored. By default 0; `[]` says that no row is."),
  entry: column.nullish().describe("The column of times of entry into the risk set."),
  id: column.nullish().describe("The column that names the subject, where one has several rows."),
  events: labels.nullish().describe("A label for each status code that is an event."),
  unit: z.string().nullish().describe("The unit of time, such as days."),
});

const variableSchema = z.strictObject({
  label: words.optional().describe("The column's name in the report."),
  unit: z.string().optional().describe("Its unit."),
  levels: z
    .array(code)
    .min(1)
    .refine((levels) => new Set(levels.map(codeOf)).size === levels.length, "Give each level once.")
    .optional()
    .describe("Makes it categorical, in this order. The first is the reference."),
  labels: labels.optional().describe("A label for each level."),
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

const author = z.union([
  words.transform((name) => ({ name })),
  z.strictObject({ name: words, affiliation: words.optional() }),
]);

/** The keys that change how the report looks, and no number. */
export const appearanceKeys = {
  authors: oneOrMore(author).optional().describe("For the title page: names, or { name, affiliation }."),
  sponsor: words.optional().describe("For the title page."),
  protocol: words.optional().describe("For the title page: the protocol's number."),
  version: words.optional().describe("For the title page: the report's version."),
  date: words.optional().describe("For the title page, as it is written."),
  paper: z.enum(["a4", "letter"]).optional().describe("The size of the PDF's and Word's pages. By default a4."),
  stylesheet: file.optional().describe("A CSS file whose rules follow the report's own."),
  logo: file.optional().describe("A PNG, JPEG or SVG picture for the title page."),
};

/** The keys are checked one by one, so that a fault in one hides none in the others. */
export const topLevel = {
  spec: z
    .int()
    .min(1)
    .max(SPEC_VERSION, "This spec is of a newer format. Update riskset.")
    .default(SPEC_VERSION)
    .describe("The format's version."),
  title: words.optional().describe("The report's title."),
  ...appearanceKeys,
  seed: z.int().default(1).describe("The seed of all random numbers."),
  level: level.default(0.95).describe("The level of intervals."),
  data: z
    .union([z.string().min(1), z.record(z.string(), z.unknown())])
    .optional()
    .describe("A file, its settings, or a mapping from names to either."),
  derive: derive.default({}).describe("New columns of the default table, each an expression, made in order."),
  where: expression.optional().describe("Keeps the default table's rows for which this expression is true."),
  variables: z.record(z.string(), variableSchema).default({}).describe("Labels, units and levels of columns."),
  outcome: outcomeSchema.default({}).describe("The time-to-event outcome."),
  sections: z.array(z.record(z.string(), z.unknown())).min(1).describe("The report, in order: prose and analyses."),
};

export const proseSchema = z.strictObject({ text: z.string().describe("Markdown, with TeX and {{ }} references.") });

export const ID = /^[\p{L}_][\p{L}\p{N}_-]{0,63}$/u;

/** The keys that every analysis takes. */
export const analysisSchema = z.strictObject({
  id: z
    .string()
    .regex(ID, "Use up to 64 letters, digits, - and _, starting with a letter.")
    .describe("Its name in results and references."),
  method: z.string(),
  title: words.optional().describe("Its heading. By default the method's name."),
  text: z.string().optional().describe("Prose above its results."),
  data: words.optional().describe("The name of its table. By default the first."),
  where: expression.optional().describe("A condition on rows, added to the table's."),
  outcome: outcomeSchema.optional().describe("Merged over the top-level outcome."),
  level: level.optional().describe("The level of its intervals."),
  seed: z.int().optional().describe("Its own seed."),
  curves: z
    .enum(["thinned", "full"])
    .default("thinned")
    .describe("Whether curves of over 1,000 rows are thinned in the results."),
});
