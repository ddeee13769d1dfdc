import { z } from "zod";
import type { AnyMethod } from "../methods/define.js";
import { loadMethod, methodNames } from "../methods/registry.js";
import { analysisSchema, proseSchema, tableSchema, topLevel } from "./schema.js";

type JsonSchema = z.core.JSONSchema.JSONSchema;

function jsonOf(schema: z.ZodType): JsonSchema {
  const { $schema: _, ...json } = z.toJSONSchema(schema, { io: "input", target: "draft-7" });
  return json;
}

/** The JSON Schema of a spec, with which an editor completes and checks one. */
export async function specSchema(): Promise<JsonSchema> {
  const table = z.union([z.string(), tableSchema]);
  const data = z
    .union([table, z.record(z.string(), table)])
    .optional()
    .describe(topLevel.data.description ?? "");
  const top = jsonOf(z.strictObject({ ...topLevel, data }));
  const common = jsonOf(analysisSchema.extend({ method: z.enum(methodNames).describe("The method.") }));
  const commonKeys = Object.fromEntries(Object.keys(analysisSchema.shape).map((key) => [key, true]));
  // A method may have its own `curves`, so that key is checked method by method.
  const { curves, ...alwaysCommon } = common.properties ?? {};
  const byMethod = await Promise.all(
    methodNames.map(async (name) => {
      const { options, summary } = await loadMethod(name);
      const own = jsonOf(options);
      return {
        if: { properties: { method: { const: name } }, required: ["method"] },
        // biome-ignore lint/suspicious/noThenProperty: JSON Schema's own keyword
        then: { ...own, description: summary, properties: { ...commonKeys, curves, ...own.properties } },
      };
    }),
  );
  const analysis = { ...common, properties: alwaysCommon, additionalProperties: true, allOf: byMethod };
  const sections = {
    type: "array",
    minItems: 1,
    description: topLevel.sections.description,
    items: { anyOf: [jsonOf(proseSchema), analysis] },
  };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A riskset spec",
    ...top,
    properties: { ...top.properties, sections },
  } as JsonSchema;
}

export interface KeyDescription {
  /** `censoring.model` for a key within another. */
  key: string;
  form: string;
  /** Its default as a spec would write it, or "required", or "". */
  byDefault: string;
  meaning: string;
}

/** A method's own keys, for the manual and for `riskset methods`. Literal values are in backticks. */
export function describeKeys({ options }: AnyMethod): KeyDescription[] {
  return keysOf(jsonOf(options), "");
}

function keysOf({ properties = {}, required = [] }: JsonSchema, prefix: string): KeyDescription[] {
  return (Object.entries(properties) as [string, JsonSchema][]).flatMap(([name, schema]) => {
    const key = prefix + name;
    const given =
      "default" in schema ? `\`${JSON.stringify(schema.default).replaceAll('"', "").replace(/[,:]/g, "$& ")}\`` : "";
    const own = {
      key,
      form: formOf(schema),
      byDefault: given || (required.includes(name) ? "required" : ""),
      meaning: schema.description ?? "",
    };
    const named =
      typeof schema.additionalProperties === "object" ? keysOf(schema.additionalProperties, `${key}.NAME.`) : [];
    const inner = [...[schema, ...(schema.anyOf ?? [])].flatMap((form) => keysOf(form, `${key}.`)), ...named];
    return [...(prefix === "" || own.meaning ? [own] : []), ...inner];
  });
}

const TYPES: Record<string, string> = { string: "text", integer: "whole number", object: "mapping", array: "list" };

function formOf(schema: JsonSchema): string {
  const forms = schema.anyOf ?? schema.oneOf;
  if (forms) return [...new Set(forms.map(formOf))].join(" or ");
  if (schema.enum || "const" in schema)
    return (schema.enum ?? [schema.const]).map((value) => `\`${value}\``).join(", ");
  if (schema.properties) return `\`{ ${Object.keys(schema.properties).join(", ")} }\``;
  return [schema.type ?? "any"]
    .flat()
    .map((type) => TYPES[type] ?? type)
    .join(" or ");
}
