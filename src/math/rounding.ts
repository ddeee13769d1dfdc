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

/** Every power of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** As `Number(value.toPrecision(digits))`, which is slow, and so is kept for the cases that arithmetic cannot settle. */
export function significant(value: number, digits: number): number {
  const power = POWERS[digits - 1 - Math.floor(Math.log10(Math.abs(value)))] ?? Number.NaN;
  const shifted = value * power;
  const whole = Math.round(shifted);
  const isClear = digits <= 12 && Math.abs(shifted - whole) < 0.499 && Math.abs(whole) > POWERS[digits - 1];
  return isClear ? whole / power : Number(value.toPrecision(digits)) + 0;
}
