/** Coefficients, from the constant term up. */
export type Polynomial = readonly number[];

/** By Horner's rule. */
export function polynomialAt(polynomial: Polynomial, x: number): number {
  let value = 0;
  for (let k = polynomial.length - 1; k >= 0; k--) value = value * x + polynomial[k];
  return value;
}

export function polynomialProduct(...factors: Polynomial[]): Polynomial {
  return factors.reduce((first, second) => {
    const product = new Array<number>(first.length + second.length - 1).fill(0);
    for (let j = 0; j < first.length; j++)
      for (let k = 0; k < second.length; k++) product[j + k] += first[j] * second[k];
    return product;
  });
}

export function derivative(polynomial: Polynomial): Polynomial {
  return polynomial.slice(1).map((coefficient, k) => coefficient * (k + 1));
}

export function polynomialIntegral(polynomial: Polynomial, from: number, to: number): number {
  const primitive = [0, ...polynomial.map((coefficient, k) => coefficient / (k + 1))];
  return polynomialAt(primitive, to) - polynomialAt(primitive, from);
}
