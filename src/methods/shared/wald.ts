import { chiSquaredP, criticalValue, twoSidedP } from "../../math/distributions.js";

/** estimate ± z·se, cut to `bounds` if they are given. */
export function waldInterval(estimate: number, se: number, level: number, [least, most] = [-Infinity, Infinity]) {
  const margin = criticalValue(level) * se;
  return { estimate, se, lower: Math.max(estimate - margin, least), upper: Math.min(estimate + margin, most) };
}

/** The interval, with the two-sided test that the quantity is 0. Without an error there is no test. */
export function waldRow(estimate: number, se: number, level: number) {
  const statistic = se > 0 ? estimate / se : Number.NaN;
  return { ...waldInterval(estimate, se, level), statistic, p: twoSidedP(statistic) };
}

/** As `waldRow` for a logarithm: `lower` and `upper` bound the ratio. */
export function ratioRow(estimate: number, se: number, level: number) {
  const row = waldRow(estimate, se, level);
  return { ...row, ratio: Math.exp(estimate), lower: Math.exp(row.lower), upper: Math.exp(row.upper) };
}

export function chiSquaredRow({ statistic, df }: { statistic: number; df: number }) {
  return { statistic, df, p: chiSquaredP(statistic, df) };
}
