import { InputError } from "../faults/errors.js";
import { quote, suggest } from "../faults/suggest.js";
import { isMethodName, loadMethod, type MethodName, methodNames } from "../methods/registry.js";
import { completeShapes } from "../methods/tables.js";
import { TOPICS } from "../methods/topics.js";
import { examplesOf } from "../pipeline/examples.js";
import { describeKeys } from "../spec/json-schema.js";

export async function methodsCommand(name?: string): Promise<void> {
  if (name !== undefined && !isMethodName(name)) {
    throw new InputError(`There is no method ${quote(name)}. ${suggest(name, methodNames, "methods")}`);
  }
  console.log((name === undefined ? await list() : await describe(name)).join("\n"));
}

async function list(): Promise<string[]> {
  const width = Math.max(...methodNames.map(({ length }) => length));
  const lines: string[] = [];
  for (const [topic, names] of Object.entries(TOPICS)) {
    lines.push(topic);
    for (const name of names) lines.push(`  ${name.padEnd(width)}  ${(await loadMethod(name)).summary}`);
    lines.push("");
  }
  return [...lines, "For a method's keys and an example: riskset methods <name>"];
}

async function describe(name: MethodName): Promise<string[]> {
  const method = await loadMethod(name);
  const keys = describeKeys(method).flatMap(({ key, form, byDefault, meaning }) => [
    `  ${key}: ${form}${byDefault && ` (${byDefault === "required" ? "" : "default "}${byDefault})`}`.replaceAll(
      "`",
      "",
    ),
    `      ${meaning}`,
  ]);
  const tables = Object.entries(completeShapes(method.tables)).map(([table, shape]) => {
    const keyed = Object.keys(shape.keys).join(", ");
    return `  ${table}${keyed && `[${keyed}]`}: ${Object.keys(shape.values).join(", ")}`;
  });
  const example = examplesOf(name)
    .slice(0, 1)
    .flatMap(({ file, analysis }) => ["", `Example, from ${file}:`, analysis.replace(/^/gm, "  ")]);
  return [
    `${name}: ${method.title}`,
    method.summary,
    "",
    "Keys:",
    ...keys,
    "",
    "Result tables:",
    ...tables,
    ...example,
  ];
}
