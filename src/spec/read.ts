import { z } from "zod";
import type { OutcomeSettings } from "../data/inputs/outcome.js";
import { Names } from "../data/names.js";
import type { Path } from "../faults/errors.js";
import { nearest, quote, suggest } from "../faults/suggest.js";
import { isMethodName, loadMethod, methodNames } from "../methods/registry.js";
import type { Faults } from "./faults.js";
import { checkReferences, parseTemplate } from "./references.js";
import { analysisSchema, appearanceKeys, proseSchema, topLevel } from "./schema.js";
import type { Analysis, ProseSection, Spec } from "./spec.js";
import { readFormula, readTables } from "./tables.js";
import { validate } from "./validate.js";

type Mapping = Record<string, unknown>;
type TopLevel = { [Key in keyof typeof topLevel]?: z.output<(typeof topLevel)[Key]> };

const COMMON_KEYS = Object.keys(analysisSchema.shape);

/** Checks all that can be checked without the data. With `inMemory`, the one table is not a file. */
export async function readSpec(value: unknown, faults: Faults, { inMemory = false } = {}): Promise<Spec> {
  const { top, faulty } = readTopLevel(value, faults);
  const tables = readTables(top.data, top, faults);
  const given = top.sections ?? [];
  const ids = readIds(given, faults);
  const sections: Spec["sections"] = [];
  for (const [k, section] of given.entries()) {
    const read = isProse(section) ? readProse : readAnalysis;
    const one = await read(
      section,
      ["sections", k],
      faults,
      top,
      tables.map(({ name }) => name),
    );
    if (one) sections.push(one);
  }
  if (!inMemory && top.data === undefined && !faulty.includes("data") && !given.every(isProse)) {
    faults.at([], "`data` is missing. Give the path of a data file, relative to the spec.");
  }
  const spec = {
    title: top.title,
    appearance: Object.fromEntries(Object.entries(top).filter(([key]) => key in appearanceKeys)),
    seed: top.seed ?? 1,
    tables,
    variables: new Names(Object.entries(top.variables ?? {})),
    sections,
    ids,
  };
  checkReferences(spec, faults);
  // Without these the analyses would meet the data under wrong settings, and tell faults that are none.
  const unsound = faulty.some((key) => ["outcome", "derive", "variables"].includes(key));
  return unsound ? { ...spec, sections: [] } : spec;
}

function readTopLevel(value: unknown, faults: Faults): { top: TopLevel; faulty: string[] } {
  const anything = Object.fromEntries(Object.keys(topLevel).map((key) => [key, z.unknown().optional()]));
  const given = validate(z.strictObject(anything), value, [], faults);
  if (!given) return { top: {}, faulty: [] };
  const entries = Object.entries(topLevel).map(
    ([key, schema]) => [key, validate(schema, given[key], [key], faults)] as const,
  );
  const faulty = entries.filter(([key, read]) => read === undefined && given[key] !== undefined).map(([key]) => key);
  return { top: Object.fromEntries(entries), faulty };
}

function isProse(section: Mapping): boolean {
  return !("id" in section) && !Object.keys(section).some((key) => nearest(key, ["method"]));
}

function readIds(sections: Mapping[], faults: Faults): string[] {
  const ids: string[] = [];
  for (const [k, { id }] of sections.entries()) {
    if (typeof id !== "string") continue;
    // Ids become file names, and not every file system tells letter cases apart.
    const twin = ids.find((other) => other.toLowerCase() === id.toLowerCase());
    if (twin !== undefined)
      faults.at(["sections", k, "id"], `An earlier analysis has the id ${quote(twin)}. Choose another.`);
    ids.push(id);
  }
  return ids;
}

function readProse(section: Mapping, path: Path, faults: Faults): ProseSection | undefined {
  if (!Object.keys(section).some((key) => nearest(key, ["text"]))) {
    faults.at(path, "A section is prose, with `text`, or an analysis, with `id` and `method`.");
    return undefined;
  }
  const prose = validate(proseSchema, section, path, faults);
  return prose && { kind: "prose", text: parseTemplate(prose.text, [...path, "text"], faults) };
}

async function readAnalysis(
  section: Mapping,
  path: Path,
  faults: Faults,
  top: TopLevel,
  tables: string[],
): Promise<Analysis | undefined> {
  // A method's own key stands in place of a common one of that name.
  const named = section.method;
  const ownKeys =
    typeof named === "string" && isMethodName(named) ? Object.keys((await loadMethod(named)).options.shape) : [];
  // Until the method is known, its own keys are not: only a misspelling of `method` itself can be told.
  const isCommon = (key: string) =>
    (COMMON_KEYS.includes(key) && !ownKeys.includes(key)) || (!("method" in section) && nearest(key, ["method"]));
  const pick = (common: boolean) =>
    Object.fromEntries(Object.entries(section).filter(([key]) => Boolean(isCommon(key)) === common));
  const common = validate(analysisSchema, pick(true), path, faults);
  const methodName = common?.method ?? section.method;
  if (typeof methodName !== "string") return undefined;
  const text = common?.text === undefined ? undefined : parseTemplate(common.text, [...path, "text"], faults);
  const where = common?.where === undefined ? undefined : readFormula(common.where, [...path, "where"], faults);
  if (!isMethodName(methodName)) {
    faults.at(
      [...path, "method"],
      `There is no method ${quote(methodName)}. ${suggest(methodName, methodNames, "methods")}`,
    );
    return undefined;
  }
  const method = await loadMethod(methodName);
  const own = validate(method.options, pick(false), path, faults, COMMON_KEYS);
  const table = common?.data ?? tables[0];
  if (!tables.includes(table)) {
    faults.at(
      [...path, "data"],
      `The spec's \`data\` names no table ${quote(table)}. ${suggest(table, tables, "tables")}`,
    );
    return undefined;
  }
  if (!common || !own) return undefined;
  const merged = Object.entries({ ...top.outcome, ...common.outcome }).filter(([, setting]) => setting != null);
  return {
    kind: "analysis",
    id: common.id,
    path,
    methodName,
    method,
    title: common.title ?? method.title,
    text,
    table,
    where,
    options: {
      ...own,
      outcome: Object.fromEntries(merged) as OutcomeSettings,
      level: common.level ?? top.level ?? 0.95,
    },
    ownOutcome: Object.keys(common.outcome ?? {}),
    seed: common.seed ?? top.seed ?? 1,
    fullCurves: common.curves === "full",
  };
}
