/** F = 1 − exp(−g(x)), with g = log(1 + rx)/r or ((1 + x)^ρ − 1)/ρ (Bellach et al. 2019, section 3.1). */
export interface Link {
  family: "logarithmic" | "box-cox";
  parameter: number;
}

/** Both families have g′ = (1 + rate × x)^power. */
export interface Slope {
  rate: number;
  power: number;
}

export function slopeOf({ family, parameter }: Link): Slope {
  return family === "logarithmic" ? { rate: parameter, power: -1 } : { rate: 1, power: parameter - 1 };
}

/** g(x). */
export function transform({ rate, power }: Slope, x: number): number {
  if (rate === 0) return x;
  const log = Math.log1p(rate * x);
  return (power === -1 ? log : Math.expm1((power + 1) * log) / (power + 1)) / rate;
}

/** The x at which g is `hazard`. */
export function untransform({ rate, power }: Slope, hazard: number): number {
  if (rate === 0) return hazard;
  return Math.expm1(power === -1 ? rate * hazard : Math.log1p((power + 1) * rate * hazard) / (power + 1)) / rate;
}

/** g′(x). */
export function firstDerivative({ rate, power }: Slope, x: number): number {
  return power === -1 ? 1 / (1 + rate * x) : Math.exp(power * Math.log(1 + rate * x));
}
