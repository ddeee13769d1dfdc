import { z } from "zod";
import { codeOf } from "../data/column.js";
import { code, column } from "../methods/shared/options.js";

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

export const tableSchema = z.strictObject({
  file: z.string().min(1),
  delimiter: z.string().min(1).optional(),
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
