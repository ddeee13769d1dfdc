import { ExpressionError, parseExpression } from "../data/expression/parse.js";
import type { Path } from "../faults/errors.js";
import { nearest } from "../faults/suggest.js";
import type { Faults } from "./faults.js";
import { tableSchema } from "./schema.js";
import type { Formula, TableSpec } from "./spec.js";
import { validate } from "./validate.js";

interface Steps {
  derive?: Record<string, string>;
  where?: string;
}

/** The name of a spec's only table. */
const ONLY_TABLE = "data";

export function readFormula(text: string, path: Path, faults: Faults): Formula {
  try {
    return { text, path, parsed: parseExpression(text) };
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    faults.at(path, error.message, error.at);
    return { text, path };
  }
}

/** `data` is a path, one table's settings, or a mapping from names to either. `top` belongs to the first table. */
export function readTables(
  data: string | Record<string, unknown> | undefined,
  top: Steps,
  faults: Faults,
): TableSpec[] {
  const given: [string, unknown, Path][] =
    typeof data === "object" && !isOneTable(data)
      ? Object.entries(data).map(([name, value]) => [name, value, ["data", name]])
      : [[ONLY_TABLE, data, ["data"]]];
  return given.map(([name, value, path], k) => {
    const settings =
      value === undefined
        ? undefined
        : validate(tableSchema, typeof value === "string" ? { file: value } : value, path, faults);
    const { derive, where, ...source } = settings ?? { file: "" };
    const steps = [readSteps({ derive, where }, path, faults), ...(k === 0 ? [readSteps(top, [], faults)] : [])];
    return {
      name,
      path,
      source: settings && source,
      derive: steps.flatMap((step) => step.derive),
      where: steps.flatMap((step) => step.where),
    };
  });
}

function isOneTable(data: Record<string, unknown>): boolean {
  const keys = Object.keys(data);
  const settings = Object.keys(tableSchema.shape);
  return (
    keys.length === 0 ||
    typeof data.file === "string" ||
    (keys.some((key) => settings.includes(key)) && keys.some((key) => nearest(key, ["file"])))
  );
}

function readSteps({ derive = {}, where }: Steps, path: Path, faults: Faults): Pick<TableSpec, "derive" | "where"> {
  return {
    derive: Object.entries(derive).map(([name, text]) => ({
      name,
      ...readFormula(text, [...path, "derive", name], faults),
    })),
    where: where === undefined ? [] : [readFormula(where, [...path, "where"], faults)],
  };
}
