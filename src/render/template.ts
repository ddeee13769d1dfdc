import { readFileSync } from "node:fs";

/** A file of templates/. */
export function template(name: string): string {
  return readFileSync(new URL(`../../templates/${name}`, import.meta.url), "utf8");
}
