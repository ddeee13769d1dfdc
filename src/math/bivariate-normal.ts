import { normalQuantile } from "./distributions.js";
import { integrate } from "./quadrature.js";

/** The normal copula at the probabilities u and v, by Sheppard's integral over the angle whose sine is the correlation. */
export function normalCopula(u: number, v: number, correlation: number): number {
  if (Number.isNaN(u + v + correlation)) return Number.NaN;
  if (u === 0 || v === 0 || u === 1 || v === 1) return u * v;
  const [a, b] = [normalQuantile(u), normalQuantile(v)];
  const [sign, angle] = [Math.sign(correlation), Math.asin(Math.abs(correlation))];
  const density = (t: number) => Math.exp(-(a * a + b * b - 2 * sign * a * b * Math.sin(t)) / (2 * Math.cos(t) ** 2));
  const excess = angle === 0 ? 0 : (sign * integrate(density, 0, angle)) / (2 * Math.PI);
  return Math.max(u * v + excess, 0);
}
