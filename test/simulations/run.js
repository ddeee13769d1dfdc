// npm run simulate [name...]: runs the studies in this folder and prints their tables as Markdown.
import { readdirSync } from "node:fs";

const names = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".js") && file !== "run.js")
  .map((file) => file.slice(0, -3));
const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !names.includes(name));
if (unknown.length > 0) {
  console.error(`There is no study ${unknown.join(", ")}. The studies are ${names.join(", ")}.`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : names) {
  console.log(`\n## ${name}\n`);
  await (await import(`./${name}.js`)).default();
}
