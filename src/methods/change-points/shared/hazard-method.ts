import type { z } from "zod";
import { type Groups, groups } from "../../../data/inputs/columns.js";
import type { Input, Inputs, ValuesOf } from "../../../data/inputs/input.js";
import { type Outcome, singleEvent } from "../../../data/inputs/outcome.js";
import type { Code, Rows } from "../../../data/rows.js";
import type { Block } from "../../../document/blocks.js";
import { type Grouping, subsetOf } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { gather, indexes, indexesWhere, maximum } from "../../../math/arrays.js";
import { denseRanks } from "../../../math/ranks.js";
import type { Context, Method, OptionsOf, View } from "../../define.js";
import { checkGroupCount, warnOfDependence } from "../../shared/groups.js";
import { by, cause, times } from "../../shared/options.js";
import { roundTimes } from "../../shared/times.js";
import { type Computed, known, type TableShape, type TableShapes, text } from "../../tables.js";

// A hazard method is written for one sample. This makes it a method that takes `by`, and fits each group on its own.

export const hazardOptions = {
  cause: cause
    .optional()
    .describe("The event of interest, for a cause-specific hazard. The report then leaves out survival."),
  by: by.describe("The column, or columns, whose values form groups. Each is fitted on its own."),
  times,
};

/** The rows of one group. */
export interface Sample {
  outcome: Omit<Outcome, "subjects"> & { subjects?: Grouping };
  /** Their places among all the rows. */
  rows: Int32Array;
  /** The times to report, which all groups share. */
  times: number[];
}

type HazardInputs = { outcome: Input<Outcome>; groups: Input<Groups> };
type Shapes = TableShapes & { fit: TableShape };
type Keys = { cause?: Code; by?: string[]; times?: number[] };

export type HazardView<Schema extends z.ZodType, I extends Inputs, S extends TableShapes> = View<
  Schema,
  I & HazardInputs,
  S
>;

interface HazardMethod<Schema extends z.ZodObject, I extends Inputs, S extends Shapes> {
  title: string;
  summary: string;
  options: Schema;
  tables: S;
  /** What it needs beside the outcome and the groups. */
  inputs?(options: OptionsOf<Schema>): I;
  check?(inputs: ValuesOf<I & HazardInputs>, options: OptionsOf<Schema>, rows: Rows): void;
  /** Whether subjects go on to other states, so that a row after an event is no fault. */
  hasStates?(options: OptionsOf<Schema>): boolean;
  /** Where the default times end, if not with the follow-up. */
  lastTime?(outcome: Outcome, options: OptionsOf<Schema>): number | undefined;
  run(
    sample: Sample,
    options: OptionsOf<Schema>,
    context: Context,
    inputs: ValuesOf<I & HazardInputs>,
  ): Computed<S> | Promise<Computed<S>>;
  present(view: HazardView<Schema, I, S>): Block[];
  /** Blocks that set the groups side by side, before each group's own. */
  compare?(views: (HazardView<Schema, I, S> & { label: string })[]): Block[];
  choices(view: HazardView<Schema, I, S>): string[];
}

type WithGroup<Shape extends TableShape> = {
  about: string;
  keys: { group: "text" } & Shape["keys"];
  values: Shape["values"];
};
type Grouped<S extends Shapes> = { [Name in keyof S]: Name extends "fit" ? S[Name] : WithGroup<S[Name]> } & {
  groups: WithGroup<S["fit"]> & { values: { n: "known" } };
};

type Row = Record<string, string | number | null>;
type AnyTables = Record<string, Row[]>;

export function defineHazardMethod<
  Schema extends z.ZodObject,
  const S extends Shapes,
  I extends Inputs = Record<never, never>,
>(method: HazardMethod<Schema, I, S>): Method<Schema, I & HazardInputs, Grouped<S>> {
  type Values = ValuesOf<I & HazardInputs>;
  const common = (inputs: Values) => inputs as ValuesOf<HazardInputs>;
  const viewsOf = ({ tables, inputs, options }: View<Schema, I & HazardInputs, Grouped<S>>) =>
    (tables as AnyTables).groups.map((fit) => {
      const own = Object.entries(tables as AnyTables).map(([name, rows]) => [
        name,
        rows.filter(({ group }) => group === fit.group),
      ]);
      const { names, labels, by } = common(inputs).groups;
      const g = names.indexOf(fit.group as string);
      const view = { tables: { ...Object.fromEntries(own), fit: [fit] }, inputs, options } as HazardView<Schema, I, S>;
      return { ...view, g, label: by.length > 0 ? labels[g] : "" };
    });

  return {
    title: method.title,
    summary: method.summary,
    options: method.options,
    tables: groupedShapes(method.tables) as Grouped<S>,
    inputs: (options) =>
      ({
        outcome: singleEvent(options, { entry: true, repeats: true }),
        groups: groups((options as Keys).by, "by"),
        ...method.inputs?.(options),
      }) as I & HazardInputs,
    check(inputs, options, rows) {
      checkGroupCount(common(inputs).groups, rows);
      method.check?.(inputs, options, rows);
    },
    async run(inputs, options, context) {
      const { outcome, groups } = common(inputs);
      if (!method.hasStates?.(options)) warnOfDependence(context, outcome);
      const last = method.lastTime?.(outcome, options) ?? maximum(outcome.time);
      const times = (options as Keys).times ?? roundTimes(last, outcome.unit);
      const fitOne = async (rows: Int32Array, own: Context) =>
        (await method.run({ outcome: outcomeAmong(outcome, rows), rows, times }, options, own, inputs)) as AnyTables;
      return (await fitGroups(groups, context, fitOne)) as Computed<Grouped<S>>;
    },
    present(view) {
      const views = viewsOf(view);
      const own = views.flatMap((one) =>
        method.present(one).map((block) => (one.label ? labelled(block, one.label, one.g) : block)),
      );
      return [...((views.length > 1 && method.compare?.(views)) || []), ...own];
    },
    choices(view) {
      const views = viewsOf(view);
      const lists = views.map((one) => method.choices(one));
      const isShared = (sentence: string) => lists.every((list) => list.includes(sentence));
      const own = lists.flatMap((list, k) =>
        list.filter((one) => !isShared(one)).map((one) => `${views[k].label}: ${one}`),
      );
      const caution = isCauseSpecific(common(view.inputs).outcome)
        ? ["The hazard is cause-specific: other causes count as censored, and it implies no survival probability."]
        : [];
      return [...lists[0].filter(isShared), ...own, ...caution];
    },
  };
}

/** Whether other causes were censored, so that exp(−cumulative hazard) is no probability. */
export function isCauseSpecific({ cause, causes }: Pick<Outcome, "cause" | "causes">): boolean {
  return cause !== undefined && causes.length > 1;
}

function groupedShapes({ fit, ...others }: Shapes): TableShapes {
  const withGroup = (shape: TableShape): TableShape => ({ ...shape, keys: { group: text, ...shape.keys } });
  return {
    ...Object.fromEntries(Object.entries(others).map(([name, shape]) => [name, withGroup(shape)])),
    groups: withGroup({ about: "What `fit` says, for each group.", keys: {}, values: { n: known, ...fit.values } }),
    fit: { ...fit, about: `${fit.about} With several groups it has only the counts: see \`groups\`.` },
  };
}

/** The subjects of some of the rows, numbered afresh. Without ids each row is one. */
export function subjectsAmong({ subjects }: Outcome, rows: Int32Array): Grouping {
  if (!subjects) return { index: indexes(rows.length), count: rows.length };
  const { rank, distinct } = denseRanks(Float64Array.from(gather(subjects.index, rows)));
  return { index: rank, count: distinct.length };
}

function outcomeAmong(outcome: Outcome, rows: Int32Array): Sample["outcome"] {
  return { ...outcome, ...subsetOf(outcome, rows), subjects: outcome.subjects && subjectsAmong(outcome, rows) };
}

/** A group that cannot be fitted is left out with a warning, unless none can. */
async function fitGroups(
  { index, count, names, labels, by }: Groups,
  context: Context,
  fitOne: (rows: Int32Array, context: Context) => Promise<AnyTables>,
): Promise<AnyTables> {
  const all: AnyTables = {};
  let fit: Row = {};
  let failure: unknown;
  for (const [g, group] of names.entries()) {
    const rows = indexesWhere(index.length, (i) => index[i] === g);
    const own = by.length > 0 ? partContext(context, group, labels[g]) : context;
    try {
      const { fit: fits, ...tables } = await fitOne(rows, own);
      fit = count === 1 ? fits[0] : { events: Number(fit.events ?? 0) + Number(fits[0].events) };
      for (const [name, table] of Object.entries({ ...tables, groups: [{ n: rows.length, ...fits[0] }] })) {
        if (table) all[name] = (all[name] ?? []).concat(table.map((row) => ({ group, ...row })));
      }
    } catch (error) {
      if (!(error instanceof AnalysisError)) throw error;
      failure ??= error;
      own.warn(`It has no results. ${error.message}`);
    }
  }
  if (!all.groups) throw failure;
  return { ...all, fit: [fit] };
}

/** The context of one part of an analysis: its warnings are labelled, and its random numbers are its own. */
export function partContext(context: Context, part: string, label: string): Context {
  return {
    ...context,
    warn: (message) => context.warn(`${label}: ${message}`),
    random: (name) => context.random(`${name} ${part}`),
    repeat: (task, input, count, name = task.name) => context.repeat(task, input, count, `${name} ${part}`),
  };
}

function labelled(block: Block, label: string, g: number): Block {
  if (block.kind === "paragraph") return { ...block, text: `${label}: ${block.text}` };
  if (block.kind === "table") return { ...block, caption: `${label}: ${block.caption}` };
  if (block.kind !== "figure") return block;
  return { ...block, name: `${block.name}-group-${g + 1}`, caption: `${label}: ${block.caption}` };
}
