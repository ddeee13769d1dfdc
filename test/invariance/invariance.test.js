import { describe, expect, test } from "vitest";
import { AnalysisError, build, InputError } from "../../dist/index.js";
import { methodNames } from "../../dist/methods/registry.js";
import { project } from "../support/project.js";
import { analyses } from "./analyses.js";
import { AWKWARD, mapTables, shuffled, study } from "./study.js";

/** A power of ten, so that the round times which a report chooses stay the same. */
const UNIT = 1000;

const csv = (rows) => [Object.keys(rows[0] ?? {}), ...rows.map(Object.values)].map((cells) => `${cells}\n`).join("");

/** Builds the method's report on the tables, and gives its results. */
async function run(method, tables, unit = 1, formats = ["json"]) {
  const names = Object.keys(tables);
  const folder = project({
    ...Object.fromEntries(names.map((name) => [`${name}.csv`, csv(tables[name])])),
    "spec.yaml": JSON.stringify({
      title: "Invariance",
      data: Object.fromEntries(names.map((name) => [name, `${name}.csv`])),
      outcome: { time: "time", status: "status" },
      sections: [{ id: "it", method, ...analyses(unit)[method].keys }],
    }),
  });
  const { reports } = await build(folder.path("spec.yaml"), {
    out: folder.path("out"),
    formats,
    cache: false,
    threads: 1,
  });
  return { tables: mapTables(reports[0].results.analyses.it.tables, bySubject), files: folder.snapshot("out") };
}

/** A table of subjects lists them as the file does. */
const bySubject = (rows) => (rows[0]?.subject ? rows.toSorted((a, b) => a.subject - b.subject) : rows);

/** The columns in which some number is not, within the tolerance, one of these multiples of what it was. */
function changed(before, after, { rtol = 1e-7, factors = [1] }) {
  expect(mapTables(after.tables, (rows) => rows.length)).toEqual(mapTables(before.tables, (rows) => rows.length));
  return Object.entries(before.tables).flatMap(([table, rows]) =>
    Object.keys(rows[0] ?? {})
      .filter((column) =>
        rows.some(({ [column]: was }, k) => {
          const now = after.tables[table][k][column];
          if (typeof was !== "number" || typeof now !== "number") return typeof was !== typeof now;
          return !factors.some((factor) => Math.abs(now / factor - was) <= rtol * (Math.abs(was) + 0.01));
        }),
      )
      .map((column) => `${table}.${column}`),
  );
}

const without = (columns, pattern) => columns.filter((name) => !pattern?.test(name)).join(" ");

test("every method has its line", () => {
  expect(Object.keys(analyses(1)).sort()).toEqual([...methodNames].sort());
});

describe.each(Object.entries(analyses(1)))("%s", (method, { drawn, logged, rtol }) => {
  let first;
  const original = () => {
    first ??= run(method, study());
    return first;
  };

  test("the order of the rows changes nothing", async () => {
    const after = await run(method, mapTables(study(), shuffled));
    expect(without(changed(await original(), after, { rtol }), drawn)).toBe("");
  });

  test("the names of the levels and an unused column change nothing", async () => {
    const renamed = study({ arms: ["Dose <5 mg", "Zero & more"] });
    const after = await run(
      method,
      mapTables(renamed, (rows) => rows.map((row, i) => ({ unused: i % 3 ? "" : "text", ...row }))),
    );
    expect(changed(await original(), after, { rtol: 0 })).toEqual([]);
  });

  test("another unit of time only scales what has a unit", async () => {
    const [before, after] = [await original(), await run(method, study({ unit: UNIT }), UNIT)];
    // The halves are for functions whose square has the integral 1, and their scores.
    const factors = [0, 1, -1, 2, -2, 0.5, -0.5].map((power) => UNIT ** power);
    expect(without(changed(before, after, { rtol, factors }), logged)).toBe("");
    const unitless = changed(before, after, { rtol }).filter((name) => /\.(p|pAdjusted|n|events|df)$/.test(name));
    expect(without(unitless, logged)).toBe("");
  });

  test.each(Object.keys(AWKWARD))("%s: results, or an error of our own", async (kind) => {
    const outcome = await run(method, AWKWARD[kind](), 1, ["json", "md"]).catch((error) => error);
    const isOurs = outcome instanceof InputError || outcome instanceof AnalysisError;
    if (outcome instanceof Error && !isOurs) throw outcome;
    for (const text of isOurs ? [outcome.message] : Object.values(outcome.files))
      expect(text).not.toMatch(/\bNaN\b|\bInfinity\b|(?<!is |are )\bundefined\b|\[object/);
  });
});
