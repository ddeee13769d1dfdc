import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import katex from "katex";
import { expect, test } from "vitest";
import { ROOT } from "../support/project.js";

const NOTES = join(ROOT, "templates/notes");

test.each(readdirSync(NOTES))("every formula of %s can be set", (name) => {
  for (const [, , tex] of readFileSync(join(NOTES, name), "utf8").matchAll(/(\$\$?)([^$]+)\1/g)) {
    expect(() => katex.renderToString(tex, { displayMode: true, strict: "ignore" }), tex).not.toThrow();
  }
});
