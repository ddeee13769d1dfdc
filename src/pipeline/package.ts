import { readFileSync } from "node:fs";

/** A file that ships with riskset, by its path in the package. */
export function packageUrl(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}

export function version(): string {
  return JSON.parse(readFileSync(packageUrl("package.json"), "utf8")).version;
}
