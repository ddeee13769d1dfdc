import { dot, maximum } from "../../../math/arrays.js";

/**
 * One part's information in the logarithms of the jumps, less its diagonal term. With a change Δb of the jumps and ΔA of
 * their running sum, it is the quadratic form Σ curvature ΔA² + 2 coupling ΔA Δb. It is never a matrix.
 */
export interface JumpBlock {
  jumps: Float64Array;
  curvature: Float64Array;
  coupling: Float64Array;
}

/** Adds the block times `vector` to `into`. O(K). */
export function addBlockProduct({ jumps, curvature, coupling }: JumpBlock, vector: Float64Array, into: Float64Array) {
  let level = 0;
  for (let k = 0; k < jumps.length; k++) level += jumps[k] * vector[k];
  let later = 0;
  for (let k = jumps.length - 1; k >= 0; k--) {
    const change = jumps[k] * vector[k];
    later += curvature[k] * level + coupling[k] * change;
    into[k] += jumps[k] * (later + coupling[k] * level);
    level -= change;
  }
}

/** Gives `undefined` if the information proves not to be positive definite. */
type JumpSolver = (right: Float64Array) => Float64Array | undefined;

/** Solves with the sum of the blocks and a diagonal: exactly for one block, else by iteration. */
export function jumpSolver(blocks: JumpBlock[], diagonal: Float64Array): JumpSolver {
  return blocks.length === 1 ? tridiagonalSolver(blocks[0], diagonal) : (right) => iterate(blocks, diagonal, right);
}

/**
 * In the cumulative values the block is tridiagonal. This is its LDL′ from the last time backwards, written so that the
 * large diagonal term never has to cancel. O(K).
 */
function tridiagonalSolver({ jumps, curvature, coupling }: JumpBlock, diagonal: Float64Array): JumpSolver {
  const count = jumps.length;
  const pivots = new Float64Array(count);
  const ratios = new Float64Array(count);
  for (let k = count - 1, later = 0; k >= 0; k--) {
    later += curvature[k];
    pivots[k] = diagonal[k] / jumps[k] ** 2 + 2 * coupling[k] + later;
    if (!(pivots[k] > 0)) return () => undefined;
    ratios[k] = (coupling[k] + later) / pivots[k];
    later -= ratios[k] * (coupling[k] + later);
  }
  return (right) => {
    const solution = new Float64Array(count);
    for (let k = count - 1, later = 0; k >= 0; k--) {
      solution[k] = right[k] / jumps[k] + later;
      later -= ratios[k] * solution[k];
    }
    for (let k = 0, level = 0; k < count; k++) {
      const change = solution[k] / pivots[k] - ratios[k] * level;
      level += change;
      solution[k] = change / jumps[k];
    }
    return solution;
  };
}

const MAX_ITERATIONS = 500;
const SOLVED = 1e-22;

/** Conjugate gradients, scaled by the diagonal. The blocks are smooth, so the steps are few however many the jumps. */
function iterate(blocks: JumpBlock[], diagonal: Float64Array, right: Float64Array): Float64Array | undefined {
  const floor = 1e-6 * maximum(diagonal);
  const scaled = (vector: Float64Array) => vector.map((value, k) => value / Math.max(Math.abs(diagonal[k]), floor));
  const solution = new Float64Array(right.length);
  const residual = right.slice();
  let direction = scaled(residual);
  let size = dot(residual, direction);
  const goal = SOLVED * size;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    if (size <= goal) return solution;
    const product = direction.map((value, k) => value * diagonal[k]);
    for (const block of blocks) addBlockProduct(block, direction, product);
    const length = size / dot(direction, product);
    if (!(length > 0)) break;
    for (let k = 0; k < solution.length; k++) {
      solution[k] += length * direction[k];
      residual[k] -= length * product[k];
    }
    const next = scaled(residual);
    const previous = size;
    size = dot(residual, next);
    direction = direction.map((value, k) => next[k] + (size / previous) * value);
  }
  return undefined;
}
