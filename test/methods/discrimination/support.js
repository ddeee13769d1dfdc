import { expect } from "vitest";
import { analyze, build } from "../../../dist/index.js";
import { csvOf } from "../../support/data.js";
import { project } from "../../support/project.js";

export const outcome = { time: "time", status: "status" };

/** A function that runs the analysis, with further keys and options, on one thread. */
export function runner(defaults, shared = {}) {
  return (data, keys, options) => analyze(data, { ...defaults, ...keys }, { threads: 1, ...shared, ...options });
}

export const warning = (pattern) => expect.stringMatching(pattern);

/** The rows of a record of columns that pass the test. */
export function where(data, test) {
  return Object.fromEntries(Object.entries(data).map(([name, values]) => [name, values.filter((_, i) => test(i))]));
}

/** Builds a spec on these tables. Gives the results by id, and the Markdown report with its figures. */
export async function report(tables, spec) {
  const files = Object.entries(tables).map(([name, columns]) => [`${name}.csv`, csvOf(columns)]);
  const folder = project({ ...Object.fromEntries(files), "spec.json": JSON.stringify({ title: "Test", ...spec }) });
  await build(folder.path("spec.json"), { out: folder.path("out"), formats: ["md", "json"], threads: 1 });
  const written = Object.entries(folder.snapshot("out")).filter(([name]) => /\.(md|svg)$/.test(name));
  return {
    analyses: JSON.parse(folder.read("out/spec/results.json")).analyses,
    text: written.map(([, text]) => text).join("\n"),
  };
}
