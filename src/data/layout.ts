import { type Matrix, zeros } from "../math/matrix.js";
import type { Level } from "./factor.js";
import type { Named } from "./rows.js";

/** How covariates become the columns of a design matrix. There is no intercept among them. */
export interface Layout {
  variables: Variable[];
  covariates: Covariate[];
  terms: Term[];
}

/** A column of the data. With `levels` it is categorical, and the first is the reference. */
export interface Variable extends Named {
  levels?: Level[];
}

/** One item of `covariates`: a variable, or an interaction of several. */
export interface Covariate {
  name: string;
  label: string;
  /** Indexes into the layout's `variables` and `terms`. */
  variables: number[];
  terms: number[];
}

/** One column of the matrix: the product of its parts, each a number or the indicator of a level. */
export interface Term {
  /** `age`, `sex=1` or `age:sex=1`. */
  name: string;
  /** `Age (years)`, `Sex: Male` or `Age (years) × Sex: Male`. */
  label: string;
  parts: { variable: number; level?: number }[];
}

/** `Age (years)`. */
export function labelWithUnit({ label, unit }: { label: string; unit?: string }): string {
  return unit ? `${label} (${unit})` : label;
}

/** `covariates` lists, for each, the indexes of its variables. */
export function layoutOf(variables: Variable[], covariates: number[][]): Layout {
  const terms: Term[] = [];
  return {
    variables,
    covariates: covariates.map((members) => {
      const own = members.map((v) => termsOf(variables[v], v)).reduce(interact);
      return {
        name: members.map((v) => variables[v].name).join(":"),
        label: members.map((v) => labelWithUnit(variables[v])).join(" × "),
        variables: members,
        terms: own.map((term) => terms.push(term) - 1),
      };
    }),
    terms,
  };
}

function termsOf(named: Variable, variable: number): Term[] {
  if (!named.levels) return [{ name: named.name, label: labelWithUnit(named), parts: [{ variable }] }];
  return named.levels.slice(1).map(({ code, label }, k) => ({
    name: `${named.name}=${code}`,
    label: `${named.label}: ${label}`,
    parts: [{ variable, level: k + 1 }],
  }));
}

function interact(left: Term[], right: Term[]): Term[] {
  return right.flatMap((b) =>
    left.map((a) => ({
      name: `${a.name}:${b.name}`,
      label: `${a.label} × ${b.label}`,
      parts: [...a.parts, ...b.parts],
    })),
  );
}

/** The design matrix. `values[v]` holds variable v's numbers, or the indexes of its levels. */
export function encode({ terms }: Layout, values: readonly ArrayLike<number>[], rows: number): Matrix {
  const x = zeros(rows, terms.length);
  // Filling a few rows at a time keeps them in the cache while each column is written.
  for (let start = 0; start < rows; start += 512) {
    const end = Math.min(start + 512, rows);
    for (const [j, { parts }] of terms.entries()) {
      for (const [k, { variable, level }] of parts.entries()) fill(x, j, values[variable], level, k === 0, start, end);
    }
  }
  return x;
}

function fill(
  x: Matrix,
  j: number,
  source: ArrayLike<number>,
  level: number | undefined,
  first: boolean,
  start: number,
  end: number,
) {
  const { columns, values } = x;
  for (let i = start; i < end; i++) {
    const part = level === undefined ? source[i] : source[i] === level ? 1 : 0;
    values[i * columns + j] = first ? part : values[i * columns + j] * part;
  }
}
