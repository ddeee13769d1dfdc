import type { Design } from "../../../data/inputs/design.js";
import { encode } from "../../../data/layout.js";
import { binaryRoc } from "../../../engine/accuracy/binary.js";
import { standardize } from "../../../engine/regression/standardize.js";
import { evenPoints, gather, indexesWhere, maximum, minimum } from "../../../math/arrays.js";
import { gatherRows, row, tabulateMatrix } from "../../../math/matrix.js";
import { denseRanks } from "../../../math/ranks.js";
import { mean } from "../../../math/summary.js";
import type { Context } from "../../define.js";
import { someOf } from "../common.js";
import { MOST_PROFILES } from "./shape.js";

const TREND_POINTS = 41;

export type Covariates = ReturnType<typeof covariatesOf>;

/** The covariates of the kept subjects as pairing needs them, and the rows at which to predict. */
export function covariatesOf(
  { layout, x, values: all, profiles: given }: Design,
  kept: Int32Array,
  isCase: Uint8Array,
  context: Context,
) {
  const { variables } = layout;
  const values = all.map((one) => gather(one, kept));
  const numeric = [...variables.keys()].filter((v) => !variables[v].levels);
  const categorical = [...variables.keys()].filter((v) => variables[v].levels);
  for (const v of numeric.filter((one) => values[one].every((value) => value === 0 || value === 1)))
    context.warn(
      `${variables[v].name} is taken as a number, so cases pair with controls of either value. To pair within them, give it \`levels\`.`,
    );
  let cell: Int32Array = new Int32Array(kept.length);
  for (const v of categorical)
    cell = denseRanks(
      Float64Array.from(cell, (outer, i) => outer * (variables[v].levels?.length ?? 1) + values[v][i]),
    ).rank;
  const sides = Array.from({ length: maximum(cell) + 1 }, () => ({ first: 0, seen: [false, false] }));
  for (let i = 0; i < cell.length; i++) {
    sides[cell[i]].first = i;
    sides[cell[i]].seen[isCase[i]] = true;
  }
  const describe = (i: number) =>
    categorical.map((v) => `${variables[v].label} ${variables[v].levels?.[values[v][i]].label}`).join(", ") || "All";
  const lacking = sides.filter(({ seen }) => seen.includes(false)).map(({ first }) => `(${describe(first)})`);
  const unpaired =
    lacking.length > 0 ? `These cells lack cases or controls, and so give no pairs: ${someOf(lacking)}.` : "";
  if (unpaired) context.warn(unpaired);

  const own = gatherRows(x, kept);
  const byCell = given.length === 0 && numeric.length === 0 && sides.length <= MOST_PROFILES;
  const cells = () =>
    sides.map(({ first }, c) => ({
      x: row(own, first),
      description: describe(first),
      members: indexesWhere(cell.length, (i) => cell[i] === c),
    }));
  const profiles: { x: Float64Array; description: string; members?: Int32Array }[] = byCell ? cells() : given;
  const trends = numeric.flatMap((v) =>
    Array.from(evenPoints(...overlapOf(values[v], isCase), TREND_POINTS), (value) => {
      const held = variables.map(({ levels }, other) => [other === v ? value : levels ? 0 : mean(values[other])]);
      return { covariate: variables[v].name, value, x: encode(layout, held, 1).values };
    }),
  );
  const numbers = tabulateMatrix(kept.length, numeric.length, (i, k) => values[numeric[k]][i]);
  return { layout, scaling: standardize(own), numbers, cell, unpaired, profiles, trends };
}

/** The range that both cases and controls cover, beyond which a fitted AUC is extrapolated; the whole range if there is none. */
function overlapOf(values: Float64Array | Int32Array, isCase: Uint8Array): [number, number] {
  const sides = [0, 1].map((side) => values.filter((_, i) => isCase[i] === side));
  const [from, to] = [maximum(sides.map(minimum)), minimum(sides.map(maximum))];
  return from < to ? [from, to] : [minimum(values), maximum(values)];
}

/** The AUC of these subjects, or of all; NaN without a case or a control. */
export function plainAuc(marker: Float64Array, isCase: Uint8Array, members?: Int32Array): number {
  return (members ? binaryRoc(gather(marker, members), gather(isCase, members)) : binaryRoc(marker, isCase)).auc;
}
