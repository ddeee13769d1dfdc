// Every name that a user's program or spec can depend on. `node test/released/names.js > test/released/names.txt`
// records them at a release.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadMethod, methodNames } from "../../dist/methods/registry.js";
import { completeShapes } from "../../dist/methods/tables.js";
import { specSchema } from "../../dist/spec/json-schema.js";

const built = (path) => fileURLToPath(new URL(`../../dist/${path}`, import.meta.url));
const help = (...words) =>
  execFileSync(process.execPath, [built("cli/main.js"), ...words, "--help"], { encoding: "utf8" });
const captures = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);

/** The path of each key under a JSON Schema, and as `path=word` each word that it may be. */
function keysUnder(schema, path = "") {
  if (typeof schema !== "object") return [];
  const words = schema.enum ?? ("const" in schema ? [schema.const] : []);
  const alike = [schema.anyOf, schema.oneOf, schema.items, schema.additionalProperties].flat();
  return [
    ...words.map((word) => `${path}=${word}`),
    ...alike.flatMap((inner) => keysUnder(inner, path)),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => {
      const own = path ? `${path}.${key}` : key;
      return [own, ...keysUnder(inner, own)];
    }),
  ];
}

/** The names, by where they are used. */
export async function publicNames() {
  const schema = await specSchema();
  const exported = captures(readFileSync(built("index.d.ts"), "utf8"), /(\w+)(?=,| \})/g);
  const commands = captures(help().split("Commands:")[1], /^ {2}(\w+)/gm).filter((name) => name !== "help");
  const names = new Map([
    ["library", exported],
    ...commands.map((name) => [`riskset ${name}`, captures(help(name), /^ {2}(?:-\w, )?(--[\w-]+)/gm)]),
    ["spec", keysUnder(schema)],
  ]);
  for (const [k, name] of methodNames.entries()) {
    names.set(name, keysUnder(schema.properties.sections.items.anyOf[1].allOf[k].then));
    for (const [table, { keys, values }] of Object.entries(completeShapes((await loadMethod(name)).tables))) {
      names.set(`${name}.${table}[${Object.keys(keys)}]`, Object.keys(values));
    }
  }
  return names;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [place, names] of await publicNames()) console.log(`${place}: ${[...new Set(names)].join(" ")}`.trimEnd());
}
