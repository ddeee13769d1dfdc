// Writes schema.json, docs/methods.md and a page for each method from its schema, its tables and its note. With --check it writes
// nothing, and fails if a page is out of date.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { loadMethod, methodNames } from "../dist/methods/registry.js";
import { completeShapes } from "../dist/methods/tables.js";
import { TOPICS } from "../dist/methods/topics.js";
import { examplesOf } from "../dist/pipeline/examples.js";
import { Notes } from "../dist/pipeline/report/notes.js";
import { describeKeys, specSchema } from "../dist/spec/json-schema.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const GENERATED = "<!-- Written by `npm run docs` from src/methods and templates/notes. -->";

const code = (text) => `\`${text}\``;
const table = (headings, rows) =>
  [headings, headings.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");

function keyRows(name, method) {
  return describeKeys(method).map(({ key, form, byDefault, meaning }) => {
    if (!meaning) throw new Error(`The key ${key} of ${name} has no description.`);
    return [code(key), form, byDefault, meaning];
  });
}

function page(name, method) {
  const notes = new Notes();
  const names = (columns) => Object.keys(columns).map(code).join(", ");
  const used = examplesOf(name);
  if (used.length === 0) throw new Error(`${name} has no worked example in analyses/.`);
  const tables = Object.entries(completeShapes(method.tables));
  return [
    GENERATED,
    `# ${code(name)}: ${method.title}`,
    method.summary,
    `Worked examples: ${used.map(({ file }) => `[${file.slice("analyses/".length)}](../../${file})`).join(", ")}.`,
    `\`\`\`yaml\n${used[0].analysis}\n\`\`\``,
    "## Keys",
    table(["key", "form", "default", "meaning"], keyRows(name, method)),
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
  ...Object.entries(TOPICS).flatMap(([topic, names]) => [
    `## ${topic}`,
    table(
      ["the question", "method"],
      names.map((name) => [new Map(methods).get(name).summary, `[${code(name)}](methods/${name}.md)`]),
    ),
  ]),
].join("\n\n");

for (const [file, text] of [
  ["schema.json", JSON.stringify(await specSchema(), null, 2)],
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
