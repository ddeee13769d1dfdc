import { addMultiple } from "./arrays.js";

// The 15-point Kronrod rule on [−1, 1], from the centre outwards. Its even nodes are those of the 7-point Gauss rule.
const NODES = [
  0, 0.20778495500789848, 0.4058451513773972, 0.5860872354676911, 0.7415311855993945, 0.8648644233597691,
  0.9491079123427585, 0.9914553711208126,
];
const KRONROD = [
  0.20948214108472782, 0.20443294007529889, 0.19035057806478542, 0.1690047266392679, 0.14065325971552592,
  0.10479001032225019, 0.06309209262997856, 0.022935322010529224,
];
const GAUSS = [0.4179591836734694, 0, 0.3818300505051189, 0, 0.27970539148927664, 0, 0.1294849661688697, 0];

const MOST_PIECES = 500;
const TOLERANCE = 1e-10;

interface Piece {
  from: number;
  to: number;
  value: number;
  error: number;
}

/**
 * The integral over a finite range, by adaptive Gauss-Kronrod quadrature (Piessens et al. 1983): the piece with the
 * largest error is halved until the errors sum to less than `tolerance`, times the integral if that is above 1. The ends
 * are never evaluated, so they may be singular. NaN if the tolerance cannot be met.
 */
export function integrate(integrand: (x: number) => number, from: number, to: number, tolerance = TOLERANCE): number {
  if (from === to) return 0;
  const pieces = [kronrod(integrand, from, to)];
  while (pieces.length <= MOST_PIECES) {
    let [value, error, worst] = [0, 0, 0];
    for (let k = 0; k < pieces.length; k++) {
      value += pieces[k].value;
      error += pieces[k].error;
      if (pieces[k].error > pieces[worst].error) worst = k;
    }
    if (!(error > tolerance * Math.max(Math.abs(value), 1))) return value;
    const split = pieces[worst];
    const middle = (split.from + split.to) / 2;
    pieces[worst] = kronrod(integrand, split.from, middle);
    pieces.push(kronrod(integrand, middle, split.to));
  }
  return Number.NaN;
}

/**
 * As `integrate`, for several integrands that are computed together: `integrand` returns their values at x, in an array that it
 * may reuse. One rule serves them all, and only those for which it falls short are then taken one by one.
 */
export function integrateEach(
  integrand: (x: number) => Float64Array,
  count: number,
  from: number,
  to: number,
): Float64Array {
  const [centre, half] = [(from + to) / 2, (to - from) / 2];
  const [fine, coarse] = [new Float64Array(count), new Float64Array(count)];
  for (let k = 1 - NODES.length; k < NODES.length; k++) {
    const node = Math.abs(k);
    const heights = integrand(centre + Math.sign(k) * half * NODES[node]);
    addMultiple(fine, half * KRONROD[node], heights);
    addMultiple(coarse, half * GAUSS[node], heights);
  }
  for (let j = 0; j < count; j++) {
    const isShort = Math.abs(fine[j] - coarse[j]) > TOLERANCE * Math.max(Math.abs(fine[j]), 1);
    if (isShort) fine[j] = integrate((x) => integrand(x)[j], from, to);
  }
  return fine;
}

function kronrod(integrand: (x: number) => number, from: number, to: number): Piece {
  const centre = (from + to) / 2;
  const half = (to - from) / 2;
  let fine = 0;
  let coarse = 0;
  for (let k = 0; k < NODES.length; k++) {
    const offset = half * NODES[k];
    const height = k === 0 ? integrand(centre) : integrand(centre - offset) + integrand(centre + offset);
    fine += KRONROD[k] * height;
    coarse += GAUSS[k] * height;
  }
  return { from, to, value: half * fine, error: Math.abs(half * (fine - coarse)) };
}

/** The nodes and weights of the Gauss-Legendre rule on [0, 1], by Newton's method on the Legendre polynomial. */
export function gaussLegendre(count: number): { node: number; weight: number }[] {
  return Array.from({ length: count }, (_, k) => {
    let x = Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let steps = 0; steps < 8; steps++) {
      let [value, before] = [1, 0];
      for (let n = 1; n <= count; n++) [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return { node: (1 - x) / 2, weight: 1 / ((1 - x * x) * slope ** 2) };
  });
}
