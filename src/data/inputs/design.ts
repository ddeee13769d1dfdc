import type { Path } from "../../faults/errors.js";
import { listOf, quote, suggest } from "../../faults/suggest.js";
import type { Matrix } from "../../math/matrix.js";
import { codeAmong, numberOf } from "../codes.js";
import { recode } from "../factor.js";
import { encode, type Layout, layoutOf, type Variable } from "../layout.js";
import type { Code, Key, Rows } from "../rows.js";
import { variable } from "./columns.js";
import { all, type Input, mapInput, subkey } from "./input.js";

export interface Design {
  layout: Layout;
  x: Matrix;
  /** For each of the layout's variables, its numbers or the indexes of its levels. */
  values: (Float64Array | Int32Array)[];
  profiles: Profile[];
}

/** A named set of covariate values to predict for. */
export interface Profile {
  name: string;
  /** Its row of the design matrix. */
  x: Float64Array;
  /** `Sex Male, Age 60 years`. */
  description: string;
}

interface Options {
  covariates?: readonly string[];
  profiles?: Readonly<Record<string, Readonly<Record<string, Code>>>>;
}

const MOST_TERMS = 1000;

/** The design matrix of `covariates`, which stand at `key`, and the row of each of `profiles`. */
export function design({ covariates = [], profiles = {} }: Options, key: Key = "covariates"): Input<Design> {
  const members = covariates.map((covariate) => covariate.split(":").map((name) => name.trim()));
  const names = [...new Set(members.flat())];
  const columns = names.map((name) =>
    variable(
      name,
      subkey(
        key,
        members.findIndex((parts) => parts.includes(name)),
      ),
    ),
  );
  return mapInput(all(columns), (read, rows) => {
    for (const [k, parts] of members.entries()) {
      if (members.findIndex((other) => other.toSorted().join() === parts.toSorted().join()) < k) {
        rows.fault(subkey(key, k), `${quote(covariates[k])} is among the covariates twice. Remove one.`);
      }
    }
    const variables = read.map((one): Variable => {
      return { name: one.name, label: one.label, unit: one.unit, levels: "levels" in one ? one.levels : undefined };
    });
    const indexes = members.map((parts) => parts.map((name) => names.indexOf(name)));
    const widths = indexes.map((own) => own.reduce((width, v) => width * ((variables[v].levels?.length ?? 2) - 1), 1));
    const wide = widths.findIndex((width) => width > MOST_TERMS);
    if (wide >= 0) {
      const size = `${quote(covariates[wide])} would need ${widths[wide]} coefficients, and the limit is ${MOST_TERMS}`;
      rows.fail(subkey(key, wide), `${size}. Merge its levels with \`derive\`.`);
    }
    const layout = layoutOf(variables, indexes);
    const values = read.map((one) => ("levels" in one ? one.index : one.values));
    return {
      layout,
      x: encode(layout, values, rows.count),
      values,
      profiles: Object.entries(profiles).map(([name, given]) => readProfile(rows, layout, name, given)),
    };
  });
}

/** The design of an earlier fit on other rows, with that fit's levels. */
export function designLike(layout: Layout, key: Key): Input<Design> {
  const columns = layout.variables.map(
    ({ name, levels }): Input<Float64Array | Int32Array> => ({
      columns: [{ name, key }],
      read(rows) {
        if (!levels) return rows.numbers(name, key);
        const found = rows.codes(name);
        const known = levels.map(({ code }) => code);
        const index = recode(found.index, found.codes, known);
        const message = `The model knows only the levels ${listOf(known)} of ${quote(name)}. Leave out these rows with \`where\`:`;
        rows.refuse(key, [name], (i) => index[i] < 0, message);
        return index;
      },
    }),
  );
  return mapInput(all(columns), (values, rows) => ({
    layout,
    x: encode(layout, values, rows.count),
    values,
    profiles: [],
  }));
}

export function readProfile(
  rows: Rows,
  layout: Layout,
  name: string,
  given: Readonly<Record<string, Code>>,
  key: Path = ["profiles", name],
): Profile {
  const names = layout.variables.map((one) => one.name);
  for (const unknown of Object.keys(given).filter((column) => !names.includes(column))) {
    rows.fault([...key, unknown], `${quote(unknown)} is not a covariate. ${suggest(unknown, names, "covariates")}`);
  }
  const absent = names.filter((column) => !Object.hasOwn(given, column));
  if (absent.length > 0)
    rows.fault(key, `The profile ${quote(name)} lacks ${listOf(absent)}. Give every covariate a value.`);
  const values = layout.variables.map((one) =>
    absent.includes(one.name) ? 0 : profileValue(rows, one, given[one.name], [...key, one.name]),
  );
  const words = layout.variables.map(({ label, unit, levels }, v) =>
    levels ? `${label} ${levels[values[v]]?.label}` : `${label} ${values[v]}${unit ? ` ${unit}` : ""}`,
  );
  const x = encode(
    layout,
    values.map((value) => [value]),
    1,
  ).values;
  return { name, x, description: words.join(", ") };
}

function profileValue(rows: Rows, { name, levels }: Variable, given: Code, key: Path): number {
  const codes = levels?.map((level) => level.code) ?? [];
  const code = codeAmong(codes, given);
  if (!levels) {
    const value = numberOf(code);
    if (Number.isNaN(value))
      rows.fault(key, `${quote(name)} is a number column, so give a number, not ${quote(code)}.`);
    return value;
  }
  if (!codes.includes(code)) {
    rows.fault(key, `No analysed row has ${quote(code)} in ${quote(name)}. Its levels are ${listOf(codes)}.`);
  }
  return codes.indexOf(code);
}
