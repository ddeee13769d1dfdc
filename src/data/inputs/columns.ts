import type { Grouping } from "../../engine/survival/outcome.js";
import { listOf, quote } from "../../faults/suggest.js";
import { codeAmong } from "../codes.js";
import type { Factor } from "../factor.js";
import type { Code, Key, Named } from "../rows.js";
import { all, type Input, mapInput, subkey } from "./input.js";

export type Numbers = Named & { values: Float64Array };
export type Categories = Named & Factor;

export function numbers(name: string, key: Key, { optional = false } = {}): Input<Numbers> {
  return {
    columns: [{ name, key, optional }],
    read: (rows) => ({ ...rows.describe(name), values: rows.numbers(name, key) }),
  };
}

export function categories(
  name: string,
  key: Key,
  { optional = false, keepEmpty = false, most }: { optional?: boolean; keepEmpty?: boolean; most?: number } = {},
): Input<Categories> {
  return {
    columns: [{ name, key, optional }],
    read: (rows) => ({ ...rows.describe(name), ...rows.factor(name, key, { keepEmpty, most }) }),
  };
}

/** A column as what it is: categories if it is text or has `levels`, else numbers. */
export function variable(
  name: string,
  key: Key,
  options: { optional?: boolean; keepEmpty?: boolean } = {},
): Input<Numbers | Categories> {
  return {
    columns: [{ name, key, optional: options.optional }],
    read: (rows) => (rows.isCategorical(name) ? categories : numbers)(name, key, options).read(rows),
  };
}

export interface Groups extends Grouping {
  /** The columns that make the groups. With none, there is one group, `all`. */
  by: Named[];
  /** For results: the codes, as in `A, north`. */
  names: string[];
  /** For reports. A bare number is given with its column, as in `Stage 2`. */
  labels: string[];
}

/** Each combination of the columns that occurs is a group, in the order of the levels, the last column fastest. */
export function groups(columns: string | readonly string[] | undefined, key: Key, most?: number): Input<Groups> {
  const factors = [columns ?? []].flat().map((name, k) => categories(name, subkey(key, k), { most }));
  return mapInput(all(factors), (read, rows) => {
    const everyone = { index: new Int32Array(rows.count), count: 1, by: [], names: ["all"], labels: ["All"] };
    return read.reduce<Groups>(split, everyone);
  });
}

/** As `groups`, without a limit on their number: every matched pair may be a stratum. */
export function strataOf(columns: readonly string[] | undefined, key: Key = "strata"): Input<Groups> {
  return groups(columns, key, Infinity);
}

function split(outer: Groups, { levels, index: inner, ...named }: Categories): Groups {
  const labels = levels.map(({ code, label }) =>
    label === code && /^-?[\d.]+$/.test(code) ? `${named.label} ${code}` : label,
  );
  const by = [...outer.by, named];
  if (outer.by.length === 0)
    return { index: inner, count: levels.length, by, names: levels.map(({ code }) => code), labels };
  const pairs = Float64Array.from(inner, (level, i) => outer.index[i] * levels.length + level);
  const found = [...new Set(pairs)].sort((a, b) => a - b);
  const places = new Map(found.map((pair, k) => [pair, k]));
  return {
    index: Int32Array.from(pairs, (pair) => places.get(pair) as number),
    count: found.length,
    by,
    names: found.map(
      (pair) => `${outer.names[Math.floor(pair / levels.length)]}, ${levels[pair % levels.length].code}`,
    ),
    labels: found.map((pair) => `${outer.labels[Math.floor(pair / levels.length)]}, ${labels[pair % levels.length]}`),
  };
}

export interface Binary extends Named {
  /** 1 for a case, 0 for a control. */
  isCase: Uint8Array;
  caseLabel: string;
}

export function binary({ response, case: given }: { response: string; case: Code }): Input<Binary> {
  return mapInput(categories(response, "response"), ({ levels, index, ...named }, rows) => {
    const code = codeAmong(
      levels.map((level) => level.code),
      given,
    );
    const level = levels.findIndex((found) => found.code === code);
    const known = level < 0 ? rows.codesInTable(response) : [];
    if (known.length > 1 && !known.includes(codeAmong(known, given))) {
      rows.fail("case", `No row has ${quote(code)} in ${quote(response)}. Set \`case\` to ${listOf(known, "or")}.`);
    }
    if (levels.length > 2) {
      rows.warn(`${named.label} has ${levels.length} values. All but ${quote(code)} count as controls.`);
    }
    const isCase = new Uint8Array(index.length);
    for (let i = 0; i < index.length; i++) isCase[i] = index[i] === level ? 1 : 0;
    return { ...named, isCase, caseLabel: levels[level]?.label ?? code };
  });
}

/** The number of each analysed row in its table, from 1. */
export const rowNumbers: Input<Int32Array> = { columns: [], read: ({ selected }) => selected.map((row) => row + 1) };
