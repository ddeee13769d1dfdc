import { gather, indexesWhere, sum, tabulate } from "../../math/arrays.js";
import { type Matrix, zeros } from "../../math/matrix.js";
import { fitMultinomial } from "../regression/multinomial.js";
import { defineTask } from "../task.js";

interface LocalModel {
  /** The auxiliary columns, each over its standard deviation: of the rows of known stratum, and of the points to predict at. */
  known: Matrix;
  points: Matrix;
  stratumOf: Int32Array;
  strata: number;
  span: number;
  degree: number;
}

/**
 * The chances of the strata at one point, by local multinomial regression with tricube weights (Loader 1999), evaluated
 * directly. Where the neighbours are separated the degree is lowered, down to their weighted shares. O(n log n) a point.
 */
export const localStrata = defineTask(
  import.meta.url,
  "localStrata",
  ({ known, points, stratumOf, strata, span, degree }: LocalModel) => {
    const { rows, columns } = known;
    return (_, point): { chances: Float64Array; lowered: boolean } => {
      const offset = (i: number, j: number) => known.values[i * columns + j] - points.values[point * columns + j];
      const distance = tabulate(rows, (i) => {
        let squares = 0;
        for (let j = 0; j < columns; j++) squares += offset(i, j) ** 2;
        return Math.sqrt(squares);
      });
      const radius = distance.toSorted()[Math.max(Math.floor(span * rows + 1e-9), 1) - 1];
      const inside = indexesWhere(rows, (i) => distance[i] < radius);
      // Where all the nearest lie at one distance, they count alike.
      const near = inside.length > 0 ? inside : indexesWhere(rows, (i) => distance[i] <= radius);
      const weights = Float64Array.from(near, (i) => (inside.length > 0 ? (1 - (distance[i] / radius) ** 3) ** 3 : 1));
      // The point itself is a last row, which is predicted and not fitted.
      const classOf = Int32Array.from([...gather(stratumOf, near), -1]);
      for (let tried = inside.length > 0 ? degree : 0; tried > 0; tried--) {
        const x = polynomial(near.length, columns, tried, (r, j) => offset(near[r], j) / radius);
        const { probabilities, separating } = fitMultinomial(x, classOf, strata, weights);
        if (separating.length === 0)
          return { chances: Float64Array.from(probabilities, (own) => own[near.length]), lowered: tried < degree };
      }
      const total = sum(weights);
      return {
        chances: tabulate(strata, (l) => sum(weights.filter((_, r) => classOf[r] === l)) / total),
        lowered: degree > 0,
      };
    };
  },
);

/** 1, the values and, at degree 2, their squares and products; then a row for values of 0. */
function polynomial(
  rows: number,
  columns: number,
  degree: number,
  value: (row: number, column: number) => number,
): Matrix {
  const x = zeros(rows + 1, 1 + columns + (degree === 2 ? (columns * (columns + 1)) / 2 : 0));
  for (let r = 0; r < rows; r++) {
    const start = r * x.columns + 1;
    let at = start;
    for (let j = 0; j < columns; j++) x.values[at++] = value(r, j);
    for (let j = 0; degree === 2 && j < columns; j++)
      for (let m = 0; m <= j; m++) x.values[at++] = x.values[start + j] * x.values[start + m];
  }
  for (let r = 0; r <= rows; r++) x.values[r * x.columns] = 1;
  return x;
}
