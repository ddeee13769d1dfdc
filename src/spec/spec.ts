import type { z } from "zod";
import type { Expression } from "../data/expression/parse.js";
import type { VariableSettings } from "../data/rows.js";
import type { Path } from "../faults/errors.js";
import type { AnyMethod, Common } from "../methods/define.js";
import type { MethodName } from "../methods/registry.js";
import type { Template } from "./references.js";
import type { appearanceKeys, tableSchema } from "./schema.js";

/** A spec whose form has been checked. Parts with a fault are left out, so that the rest can still meet the data. */
export interface Spec {
  title?: string;
  appearance: { [Key in keyof typeof appearanceKeys]?: z.output<(typeof appearanceKeys)[Key]> };
  seed: number;
  /** The first is the default. */
  tables: TableSpec[];
  variables: Map<string, VariableSettings>;
  sections: (ProseSection | Analysis)[];
  /** The ids of all analyses, those left out too. */
  ids: string[];
}

/** An expression with its place. Without `parsed`, its fault has been told. */
export interface Formula {
  text: string;
  path: Path;
  parsed?: Expression;
}

export interface TableSpec {
  name: string;
  /** Where the spec describes it. */
  path: Path;
  /** Absent for data in memory, or after a fault. */
  source?: Omit<z.output<typeof tableSchema>, "derive" | "where">;
  derive: (Formula & { name: string })[];
  where: Formula[];
}

export interface ProseSection {
  kind: "prose";
  text: Template;
}

export interface Analysis {
  kind: "analysis";
  id: string;
  path: Path;
  methodName: MethodName;
  method: AnyMethod;
  title: string;
  text?: Template;
  table: string;
  where?: Formula;
  options: Common & Record<string, unknown>;
  /** The parts of `outcome` that the analysis sets itself; the others are the top level's. */
  ownOutcome: string[];
  seed: number;
  fullCurves: boolean;
}

export function analysesOf({ sections }: Spec): Analysis[] {
  return sections.filter((section) => section.kind === "analysis");
}
