import gammaln from "@stdlib/math-base-special-gammaln";

const PRECISION = 1e-16;
const MOST_TERMS = 100_000;
/** From this shape on, Stirling's series has all the digits. */
const LARGE = 15;

export const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

/** log Γ(a) less Stirling's approximation to it. */
export function stirlingError(a: number): number {
  if (a < LARGE) return gammaln(a) - (a - 0.5) * Math.log(a) + a - LOG_ROOT_TWO_PI;
  const square = a * a;
  return (1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - 1 / (1188 * square)) / square) / square) / square) / a;
}

/**
 * Prepares the logarithm of either tail of the gamma law of rate 1, which never underflows: by the power series below
 * shape + 1, and Legendre's continued fraction above (DLMF 8.7.1 and 8.9.2). O(√shape) terms at worst.
 * (The gammainc of stdlib 0.3.1 is off by up to 2% for shapes in the thousands.)
 */
export function logGammaTails(shape: number): (x: number, isUpper: boolean) => number {
  const constant = Math.log(shape) / 2 - LOG_ROOT_TWO_PI - stirlingError(shape);
  return (x, isUpper) => {
    if (Number.isNaN(x + constant)) return Number.NaN;
    if (x <= 0 || x === Infinity) return x <= 0 === isUpper ? 0 : -Infinity;
    // log(xᵃ e⁻ˣ/Γ(a)), in a form that does not cancel for a large shape.
    const excess = (x - shape) / shape;
    const front = constant + shape * ((excess > -0.5 ? Math.log1p(excess) : Math.log(x / shape)) - excess);
    const isAbove = x > shape + 1;
    const near = front + Math.log(isAbove ? upperFraction(shape, x) : lowerSeries(shape, x));
    return isAbove === isUpper ? near : Math.log1p(-Math.exp(near));
  };
}

function lowerSeries(shape: number, x: number): number {
  let term = 1 / shape;
  let total = term;
  for (let k = 1; k < MOST_TERMS; k++) {
    term *= x / (shape + k);
    total += term;
    if (term < PRECISION * total) return total;
  }
  return Number.NaN;
}

/** By Lentz's method. */
function upperFraction(shape: number, x: number): number {
  let forward = Infinity;
  let backward = 1 / (x + 1 - shape);
  let value = backward;
  for (let k = 1; k < MOST_TERMS; k++) {
    const numerator = k * (shape - k);
    const denominator = x + 1 - shape + 2 * k;
    backward = 1 / (denominator + numerator * backward);
    forward = denominator + numerator / forward;
    value *= forward * backward;
    if (Math.abs(forward * backward - 1) < 4 * PRECISION) return value;
  }
  return Number.NaN;
}
