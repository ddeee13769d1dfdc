/**
 * Rounds half away from zero, on the decimal value, as SAS does: 1.005 becomes 1.01, although the nearest double lies
 * just below it. Fifteen significant digits recover the decimal that was meant.
 */
export function roundDecimal(value: number, decimals = 0): number {
  const shifted = Math.abs(value) * 10 ** decimals;
  if (!(shifted < 1e14)) return value;
  const nearHalf = Math.abs((shifted % 1) - 0.5) < 1e-13 * shifted;
  const whole = Math.round(nearHalf ? Number(shifted.toPrecision(15)) : shifted);
  return Math.sign(value) * (decimals >= 0 ? whole / 10 ** decimals : whole * 10 ** -decimals) + 0;
}

export function significant(value: number, digits: number): number {
  return Number(value.toPrecision(digits)) + 0;
}
