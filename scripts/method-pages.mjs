// Writes docs/methods.md and a page for each method from its schema, its tables and its note. With --check it writes
// nothing, and fails if a page is out of date.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { loadMethod, methodNames } from "../dist/methods/registry.js";
import { completeShapes } from "../dist/methods/tables.js";
import { Notes } from "../dist/pipeline/report/notes.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const GENERATED = "<!-- Written by `npm run docs` from src/methods and templates/notes. -->";
const examples = readdirSync("analyses", { recursive: true })
  .filter((file) => file.endsWith(".yaml"))
  .map((file) => `analyses/${file.replaceAll("\\", "/")}`)
  .sort();

const code = (text) => `\`${text}\``;
const table = (headings, rows) =>
  [headings, headings.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");

/** The forms that a key takes, in few words. */
function formOf(schema) {
  if (schema.anyOf ?? schema.oneOf) return [...new Set((schema.anyOf ?? schema.oneOf).map(formOf))].join(" or ");
  if (schema.enum || "const" in schema) return (schema.enum ?? [schema.const]).map(code).join(", ");
  if (schema.type === "array") return "list";
  if (schema.properties) return code(`{ ${Object.keys(schema.properties).join(", ")} }`);
  const words = { string: "text", integer: "whole number", object: "mapping" };
  return [schema.type]
    .flat()
    .map((type) => words[type] ?? type)
    .join(" or ");
}

function keyRows({ properties = {}, required = [] }, prefix = "") {
  return Object.entries(properties).flatMap(([key, schema]) => {
    const isOwn = prefix === "";
    const byDefault =
      "default" in schema
        ? code(JSON.stringify(schema.default).replaceAll('"', ""))
        : required.includes(key)
          ? "required"
          : "";
    if (isOwn && !schema.description) throw new Error(`The key ${key} has no description.`);
    const inner = [schema, ...(schema.anyOf ?? [])].flatMap((form) => keyRows(form, `${prefix}${key}.`));
    return [
      ...(schema.description ? [[code(prefix + key), formOf(schema), byDefault, schema.description]] : []),
      ...inner,
    ];
  });
}

function page(name, method) {
  const notes = new Notes();
  const names = (columns) => Object.keys(columns).map(code).join(", ");
  const used = examples.filter((file) => new RegExp(`method: ${name}(?![\\w-])`).test(readFileSync(file, "utf8")));
  const tables = Object.entries(completeShapes(method.tables));
  return [
    GENERATED,
    `# ${code(name)}: ${method.title}`,
    method.summary,
    `Worked examples: ${used.map((file) => `[${file.slice("analyses/".length)}](../../${file})`).join(", ")}.`,
    "## Keys",
    table(["key", "form", "default", "meaning"], keyRows(z.toJSONSchema(method.options, { io: "input" }))),
    "## Result tables",
    table(
      ["table", "keys", "values", "meaning"],
      tables.map(([id, { about, keys, values }]) => [code(id), names(keys), names(values), about]),
    ),
    "## Method",
    notes.of(name),
    "## References",
    notes
      .references()
      .map(({ markdown }) => `- ${markdown}`)
      .join("\n"),
  ].join("\n\n");
}

const methods = await Promise.all(methodNames.map(async (name) => [name, await loadMethod(name)]));
const index = [
  GENERATED,
  "# Methods",
  "Each page gives a method's keys, its result tables and its note. The keys that all share are in [the spec's reference](spec.md).",
  table(
    ["method", "the question that it answers"],
    methods.map(([name, { summary }]) => [`[${code(name)}](methods/${name}.md)`, summary]),
  ),
].join("\n\n");

for (const [file, text] of [
  ["docs/methods.md", index],
  ...methods.map(([name, method]) => [`docs/methods/${name}.md`, page(name, method)]),
]) {
  if (!process.argv.includes("--check")) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${text}\n`);
  } else if (!existsSync(file) || readFileSync(file, "utf8") !== `${text}\n`) {
    console.error(`${file} is out of date. Run: npm run docs`);
    process.exitCode = 1;
  }
}
