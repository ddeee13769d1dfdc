import type { z } from "zod";
import type { Input, Inputs, ValuesOf } from "../data/inputs/input.js";
import type { OutcomeSettings } from "../data/inputs/outcome.js";
import type { Key, Rows } from "../data/rows.js";
import type { Block } from "../document/blocks.js";
import type { Task } from "../engine/task.js";
import type { Random } from "../math/random.js";
import type { Computed, TableShapes, Tables } from "./tables.js";

/** The settings that every analysis has, beside its method's own keys. */
export interface Common {
  outcome: OutcomeSettings;
  level: number;
}

export type OptionsOf<Schema extends z.ZodType> = z.output<Schema> & Common;

export interface Method<Schema extends z.ZodObject, I extends Inputs, Shapes extends TableShapes> {
  /** The method's name in words: the heading of an analysis without a `title`, and of the note. */
  title: string;
  /** The question that it answers, in one line. */
  summary: string;
  /** Its own keys, each with a description. */
  options: Schema;
  tables: Shapes;
  /** What it needs from the data. */
  inputs(options: OptionsOf<Schema>): I;
  /** Tells the faults that show only when inputs and keys are set side by side, through `rows.fault` or `rows.refuse`. */
  check?(inputs: ValuesOf<I>, options: OptionsOf<Schema>, rows: Rows): void;
  /** Computes every number that the report shows. Throws an AnalysisError if nothing can be. */
  run(inputs: ValuesOf<I>, options: OptionsOf<Schema>, context: Context): Computed<Shapes> | Promise<Computed<Shapes>>;
  /** The tables and figures. It takes labels from the inputs and numbers from the tables, and computes no statistic. */
  present(view: View<Schema, I, Shapes>): Block[];
  /** The choices made in this run, a sentence each, for the note. */
  choices(view: View<Schema, I, Shapes>): string[];
  /** For a method that offers its fit as a marker: what the fit needs from the rows that it is to score. */
  scoring?(inputs: ValuesOf<I>, options: OptionsOf<Schema>, key: Key): Input<unknown>;
}

export interface View<Schema extends z.ZodType, I extends Inputs, Shapes extends TableShapes> {
  tables: Tables<Shapes>;
  inputs: ValuesOf<I>;
  options: OptionsOf<Schema>;
}

export interface Context {
  /** How many rows were dropped for a missing value, for a method that drops more and gives its own count. */
  dropped: number;
  /** Shown above the analysis's results and on the terminal. Say why a value is `null`, and name the cure. */
  warn(message: string): void;
  /** Which of a curve's rows to publish: all up to 1,000, then evenly thinned, unless the spec says `curves: full`. */
  thin(length: number): number[];
  /** The analysis's own random numbers; each `name` is another stream. */
  random(name: string): Random;
  /**
   * Repeats the task `count` times, on several threads if that pays, with progress. Repeat k draws from the stream
   * (analysis, name, k); `name` is the task's unless given, so give one to run a task twice with fresh numbers.
   */
  repeat<In, Out>(task: Task<In, Out>, input: In, count: number, name?: string): Promise<Out[]>;
  /** For long work outside `repeat`: the share of it that is done. */
  progress(share: number): void;
  /** Offers the fit, as plain data, to the analyses that name this one. */
  offer(model: unknown): void;
  /** What an earlier analysis offered. */
  model(id: string): unknown;
}

export type AnyMethod = Method<z.ZodObject, Inputs, TableShapes>;

export function defineMethod<Schema extends z.ZodObject, I extends Inputs, const Shapes extends TableShapes>(
  method: Method<Schema, I, Shapes>,
): Method<Schema, I, Shapes> {
  return method;
}
