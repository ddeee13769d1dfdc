import type { Design } from "../../data/inputs/design.js";
import type { Variable } from "../../data/layout.js";
import type { Table } from "../../document/blocks.js";
import { formatFixed, formatPercent } from "../../document/numbers.js";
import { plainTable } from "../shared/blocks.js";
import { known, type RowOf, text } from "../tables.js";

export const missingShape = (what: string) =>
  ({
    about: `How many ${what}: in \`all\`, and at each level of each categorical covariate.`,
    keys: { variable: text, level: text },
    values: { n: known, missing: known },
  }) as const;

type Factor = { variable: Variable; index: ArrayLike<number> };

/** The categorical variables of some designs, each once. */
export function factorsOf(...designs: (Design | undefined)[]): Factor[] {
  const all = designs.flatMap(
    (design) => design?.layout.variables.map((variable, v) => ({ variable, index: design.values[v] })) ?? [],
  );
  return all.filter(
    ({ variable }, k) => variable.levels && all.findIndex((other) => other.variable.name === variable.name) === k,
  );
}

/** Counts among `rows`, of which those with `isKnown[k] === 0` are missing. */
export function missingRows(factors: readonly Factor[], rows: Int32Array, isKnown: Uint8Array) {
  const count = (variable: string, level: string, isIn: (row: number) => boolean) => {
    const among = isKnown.filter((_, k) => isIn(rows[k]));
    return { variable, level, n: among.length, missing: among.filter((value) => value === 0).length };
  };
  return [
    count("all", "all", () => true),
    ...factors.flatMap(
      ({ variable, index }) =>
        variable.levels?.map(({ code }, l) => count(variable.name, code, (i) => index[i] === l)) ?? [],
    ),
  ];
}

export function missingTable(
  caption: string,
  counted: string,
  rows: RowOf<ReturnType<typeof missingShape>>[],
  factors: readonly Factor[],
): Table {
  const labels = [
    "All",
    ...factors.flatMap(({ variable }) => variable.levels?.map(({ label }) => `${variable.label}: ${label}`) ?? []),
  ];
  const lines = rows.map(({ n, missing }, k) => [
    labels[k],
    formatFixed(n, 0),
    n > 0 ? `${formatFixed(missing, 0)} (${formatPercent(missing / n)})` : "0",
  ]);
  return plainTable(caption, ["Group", counted, "Missing, n (%)"], lines);
}
