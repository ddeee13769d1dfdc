import { numberOf } from "../../../data/codes.js";
import { columnsOf, ExpressionError, parseExpression } from "../../../data/expression/parse.js";
import { type Numbers, numbers } from "../../../data/inputs/columns.js";
import type { Design } from "../../../data/inputs/design.js";
import { all, type Input, mapInput } from "../../../data/inputs/input.js";
import type { Code, Rows } from "../../../data/rows.js";
import { formatCount, formatGiven } from "../../../document/numbers.js";
import { distinctRows } from "../../../engine/fine-gray/design.js";
import type { ExternalCovariates, ExternalPath } from "../../../engine/fine-gray/external.js";
import { listOf, quote } from "../../../faults/suggest.js";
import { type Matrix, row, tabulateMatrix } from "../../../math/matrix.js";
import type { TermName } from "../coefficients.js";
import { functionOfTime } from "../time-functions.js";

const KEY = "timeCovariates";
/** Each distinct row of the sources keeps a number for each event time and covariate. */
const MOST_VALUES = 2e7;

interface Options {
  covariates: readonly string[];
  timeCovariates?: Readonly<Record<string, string>>;
  profiles?: Readonly<Record<string, Readonly<Record<string, Code>>>>;
}

/** A spec's `timeCovariates`: each is an expression in `t` and in some number columns, the sources. */
export interface TimeCovariates {
  terms: (TermName & { expression: string })[];
  columns: string[];
  sources: Matrix;
  /** For each profile: its sources, and in words those that are not covariates. */
  profiles: { sources: Float64Array; description: string }[];
}

/** The columns that an expression reads, or why it cannot be read. */
function sourcesOf(expression: string): string[] | ExpressionError {
  try {
    return columnsOf(parseExpression(expression));
  } catch (error) {
    if (error instanceof ExpressionError) return error;
    throw error;
  }
}

/** Each source, with the first time covariate that reads it. */
function sourceColumns({ timeCovariates = {} }: Options): Map<string, string> {
  const uses = new Map<string, string>();
  for (const [name, expression] of Object.entries(timeCovariates)) {
    const found = sourcesOf(expression);
    for (const column of Array.isArray(found) ? found : [])
      if (column !== "t" && !uses.has(column)) uses.set(column, name);
  }
  return uses;
}

const isCovariate = ({ covariates }: Options, column: string) =>
  covariates.some((covariate) => covariate.split(":").some((name) => name.trim() === column));

/** The profiles as the fixed covariates see them. */
export function withoutSources(options: Options): Options["profiles"] {
  const sources = sourceColumns(options);
  const isKept = ([column]: [string, Code]) => !sources.has(column) || isCovariate(options, column);
  return Object.fromEntries(
    Object.entries(options.profiles ?? {}).map(([name, given]) => [
      name,
      Object.fromEntries(Object.entries(given).filter(isKept)),
    ]),
  );
}

export function timeCovariatesInput(options: Options): Input<TimeCovariates> | undefined {
  const given = Object.entries(options.timeCovariates ?? {});
  if (given.length === 0) return undefined;
  const columns = [...sourceColumns(options)].map(([column, name]) => numbers(column, [KEY, name]));
  return mapInput(all(columns), (read, rows) => {
    for (const [name, expression] of given) {
      const found = sourcesOf(expression);
      if (!Array.isArray(found)) rows.fail([KEY, name], `In ${quote(expression)}: ${found.message}`);
      else if (!found.includes("t") || found.length < 2) {
        rows.fail([KEY, name], `${quote(expression)} must use the time \`t\` and a column, as in t > wait.`);
      }
    }
    return {
      terms: given.map(([name, expression]) => ({ name, label: rows.describe(name).label, expression })),
      columns: read.map(({ name }) => name),
      sources: tabulateMatrix(rows.count, read.length, (i, j) => read[j].values[i]),
      profiles: Object.entries(options.profiles ?? {}).map(([name, values]) =>
        profileSources(name, values, read, options, rows),
      ),
    };
  });
}

function profileSources(
  name: string,
  given: Readonly<Record<string, Code>>,
  read: Numbers[],
  options: Options,
  rows: Rows,
) {
  const sources = Float64Array.from(read, (column) =>
    Object.hasOwn(given, column.name) ? numberOf(String(given[column.name])) : Number.NaN,
  );
  const lacking = read.filter((_, j) => Number.isNaN(sources[j])).map((column) => column.name);
  if (lacking.length > 0) {
    rows.fail(
      ["profiles", name],
      `The profile ${quote(name)} needs a number for ${listOf(lacking)}, which \`${KEY}\` uses.`,
    );
  }
  const words = read.flatMap(({ name: column, label, unit }, j) =>
    isCovariate(options, column) ? [] : [`${label} ${sources[j]}${unit ? ` ${unit}` : ""}`],
  );
  return { sources, description: words.join(", ") };
}

function valuesAt(expression: string, names: string[], sources: Float64Array, times: Float64Array): Float64Array {
  return functionOfTime(
    expression,
    times,
    names.map((name, j) => [name, sources[j]]),
  );
}

export function pathOf({ terms, columns }: TimeCovariates, sources: Float64Array): ExternalPath {
  return (times) => {
    const values = terms.map(({ expression }) => valuesAt(expression, columns, sources, times));
    return tabulateMatrix(times.length, terms.length, (k, j) => values[j][k]);
  };
}

export function externalOf(given: TimeCovariates | undefined): ExternalCovariates | undefined {
  return given && { sources: given.sources, pathOf: (sources) => pathOf(given, sources) };
}

/** Tells of names that are taken, of too many values, and of a value that is not finite at one of the event times. */
export function checkTimeCovariates(
  rows: Rows,
  given: TimeCovariates,
  { layout, profiles }: Design,
  eventTimes: Float64Array,
): void {
  const { terms, columns, sources } = given;
  const times = Float64Array.from(new Set(eventTimes)).sort();
  const read = columns.map((name) => rows.numbers(name, KEY));
  const { index, count } = distinctRows(rows.count, read);
  if (count * times.length * terms.length > MOST_VALUES) {
    const size = `${formatCount(count, "distinct value")}, too many for ${formatCount(times.length, "event time")}`;
    rows.fault(KEY, `The columns of \`${KEY}\` take ${size}. Round them or the time with \`derive\`.`);
    return;
  }
  const examples = new Int32Array(count);
  for (let i = 0; i < rows.count; i++) examples[index[i]] = i;
  for (const { name, expression } of terms) {
    if ([...layout.terms, ...layout.covariates].some((term) => term.name === name)) {
      rows.fault([KEY, name], `${quote(name)} is the name of a covariate. Give this one another.`);
    }
    try {
      const firstBad = (own: Float64Array) =>
        valuesAt(expression, columns, own, times).findIndex((value) => !Number.isFinite(value));
      const bad = examples.map((i) => firstBad(row(sources, i)));
      const cure = "It must be finite for everyone at every event time, also after a subject's own";
      const at = (k: number) => `${quote(expression)} is not finite at the event time ${formatGiven(times[k])}`;
      rows.refuse([KEY, name], columns, (i) => bad[index[i]] >= 0, `${at(bad.find((k) => k >= 0) ?? 0)}. ${cure}:`);
      for (const [m, profile] of given.profiles.entries()) {
        const k = firstBad(profile.sources);
        if (k >= 0) rows.fault(["profiles", profiles[m].name], `For this profile ${at(k)}. Give it other values.`);
      }
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      rows.fault([KEY, name], `In ${quote(expression)}: ${error.message}`);
    }
  }
}
