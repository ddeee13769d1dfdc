import type { z } from "zod";
import { type Data, tableOf } from "../data/memory.js";
import type { VariableSettings } from "../data/rows.js";
import { InputError, type Path } from "../faults/errors.js";
import type { MethodName, MethodOf } from "../methods/registry.js";
import type { Tables } from "../methods/tables.js";
import { Faults } from "../spec/faults.js";
import { readSpec } from "../spec/read.js";
import type { analysisSchema } from "../spec/schema.js";
import { objectSource } from "../spec/source.js";
import { prepareAll } from "./prepare.js";
import { computeAll, type RunOptions } from "./run/schedule.js";
import { selectRows } from "./selection.js";

type CommonKeys = Partial<Omit<z.input<typeof analysisSchema>, "method" | "data">>;

/** An analysis, as a spec gives it. Its `id` is by default the method's name. */
export type Analysis<Name extends MethodName = MethodName> = {
  [One in Name]: { method: One } & Omit<CommonKeys, "curves" & keyof z.input<MethodOf<One>["options"]>> &
    Pick<CommonKeys, "id"> &
    z.input<MethodOf<One>["options"]>;
}[Name];

export interface Analyzed<Name extends MethodName = MethodName> {
  method: Name;
  level: number;
  /** A table that does not apply to the analysis, such as predictions without profiles, is absent. */
  tables: Tables<MethodOf<Name>["tables"]>;
  warnings: string[];
}

export interface AnalyzeOptions extends RunOptions {
  /** As at the top of a spec. */
  derive?: Record<string, string>;
  variables?: Record<string, VariableSettings>;
  /** Further analyses of the same data, each with an `id`, for `{ model: id }` to name. */
  models?: Analysis[];
}

/** Runs one analysis on data in memory. Rejects with an InputError or an AnalysisError. */
export async function analyze<Name extends MethodName>(
  data: Data,
  analysis: { method: Name } & Analysis<Name>,
  options: AnalyzeOptions = {},
): Promise<Analyzed<Name>> {
  if (typeof analysis?.method !== "string")
    throw new InputError('Give an analysis with a method, as in { method: "cox", … }.');
  const { derive, variables, models = [] } = options;
  const id = analysis.id ?? analysis.method;
  const source = objectSource({ derive, variables, sections: [{ ...analysis, id }, ...models] }, describePath);
  const faults = new Faults(source);
  const spec = await readSpec(source.value, faults, { inMemory: true });
  const table = tableOf(data);
  if (table.rowCount === 0) throw new InputError("The data have no rows.");
  const prepared = prepareAll(
    spec,
    new Map([[spec.tables[0].name, selectRows(table, spec.tables[0], spec.variables, faults)]]),
    faults,
  );
  faults.throwIfAny();
  return (await computeAll(prepared, options)).byId.get(id) as unknown as Analyzed<Name>;
}

function describePath(path: Path): string {
  const [top, index, ...inner] = path;
  const steps =
    top !== "sections"
      ? ["options", ...path]
      : index === 0
        ? ["analysis", ...inner]
        : ["options", "models", Number(index) - 1, ...inner];
  return steps.map((step, k) => (typeof step === "number" ? `[${step}]` : k === 0 ? step : `.${step}`)).join("");
}
