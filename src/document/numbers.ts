import { roundDecimal } from "../math/rounding.js";

// Numbers as a reader sees them, the same in every locale. Halves round away from zero.

type Value = number | null | undefined;

export interface Estimate {
  estimate: number | null;
  lower: number | null;
  upper: number | null;
}

export const NOT_ESTIMABLE = "NE";

const isKnown = (value: Value): value is number => Number.isFinite(value);
const magnitude = (value: number) => Math.floor(Math.log10(Math.abs(value)));

/** With this many decimals, a true minus sign, and thousands grouped from 10,000 up, so that a year stays 1985. */
export function formatFixed(value: Value, decimals: number): string {
  if (!isKnown(value)) return NOT_ESTIMABLE;
  const rounded = roundDecimal(value, decimals);
  const [whole, fraction] = Math.abs(rounded).toFixed(Math.max(decimals, 0)).split(".");
  const grouped = whole.length > 4 ? whole.replace(/\B(?=(\d{3})+$)/g, ",") : whole;
  return `${rounded < 0 ? "−" : ""}${grouped}${fraction ? `.${fraction}` : ""}`;
}

/** A whole number as it is, any other to this many significant digits; with a power of ten if tiny or huge. */
export function formatNumber(value: Value, digits = 3): string {
  if (!isKnown(value)) return NOT_ESTIMABLE;
  if (Number.isInteger(value) && Math.abs(value) < 1e12) return formatFixed(value, 0);
  const power = magnitude(roundDecimal(value, digits - 1 - magnitude(value)));
  if (power >= -4 && power < 9) return formatFixed(value, Math.max(digits - 1 - power, 0));
  return `${formatFixed(value / 10 ** power, digits - 1)} × ${powerOfTen(power)}`;
}

/** `10⁻⁵`. */
export function powerOfTen(power: number): string {
  return `10${String(power).replace(/./g, (character) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(character)] ?? "⁻")}`;
}

/** A number that the user gave, such as a time or a threshold: up to seven digits, none added. */
export function formatGiven(value: Value): string {
  return formatNumber(value, 7)
    .replace(/(\.\d*?)0+( |$)/, "$1$2")
    .replace(/\.( |$)/, "$1");
}

/** A proportion in per cent, without the sign: 0.1234 is 12.3. */
export function formatPercent(value: Value, decimals = 1): string {
  return formatFixed(isKnown(value) ? 100 * value : value, decimals);
}

export function formatP(p: Value): string {
  if (!isKnown(p)) return NOT_ESTIMABLE;
  if (p < 0.001) return "<0.001";
  if (p > 0.999) return ">0.999";
  // 0.0496 and 0.0504 lie on different sides of the usual level.
  return formatFixed(p, decimalsToTell(p, 0.05, 3));
}

/** From `least` decimals, up to three more until the value no longer rounds to a threshold that it is not equal to. */
function decimalsToTell(value: number, threshold: number, least: number): number {
  let decimals = least;
  while (decimals < least + 3 && value !== threshold && roundDecimal(value, decimals) === threshold) decimals++;
  return decimals;
}

/** `p = 0.023` or `p < 0.001`, for a sentence. */
export function formatPStatement(p: Value): string {
  if (!isKnown(p)) return "p not estimable";
  const text = formatP(p);
  return /^[<>]/.test(text) ? `p ${text[0]} ${text.slice(1)}` : `p = ${text}`;
}

/** `95%`. */
export function formatLevel(level: number): string {
  return `${formatGiven(100 * level)}%`;
}

/** `−0.37 (−0.61 to −0.14)`. By default the digits are those that show the half-width to two places. */
export function formatInterval(row: Estimate, format: (value: Value) => string = fitting(row)): string {
  if (!isKnown(row.estimate) && !isKnown(row.lower) && !isKnown(row.upper)) return NOT_ESTIMABLE;
  return `${format(row.estimate)} (${formatLimits(row, format)})`;
}

/** `−0.61 to −0.14`. */
export function formatLimits(row: Estimate, format: (value: Value) => string = fitting(row)): string {
  return isKnown(row.lower) || isKnown(row.upper) ? `${format(row.lower)} to ${format(row.upper)}` : NOT_ESTIMABLE;
}

function fitting({ lower, upper }: Estimate): (value: Value) => string {
  if (!isKnown(lower) || !isKnown(upper) || !(upper > lower)) return formatNumber;
  const decimals = Math.max(1 - magnitude((upper - lower) / 2), 0);
  return (value) => (decimals > 6 || Math.abs(value ?? 0) >= 1e9 ? formatNumber(value) : formatFixed(value, decimals));
}

type Ratio = Omit<Estimate, "estimate"> & { ratio: number | null };

/** `1.92 (1.14 to 3.23)`. */
export function formatRatio(row: Ratio): string {
  return formatInterval({ ...row, estimate: row.ratio }, ratioFormat(row));
}

/** Two decimals; more for a narrow interval, or in a limit that would round to 1 and hide on which side it lies. */
export function ratioFormat({ lower, upper }: Omit<Estimate, "estimate">): (value: Value) => string {
  const width = isKnown(lower) && isKnown(upper) && upper > lower ? upper - lower : 1;
  const needed = Math.min(Math.max(2, 1 - magnitude(width)), 9);
  return (value) => {
    if (!isKnown(value)) return NOT_ESTIMABLE;
    if (value >= 1e4) return ">9999";
    if (value < 1e-4) return "<0.0001";
    if (value >= 10 && width >= 1) return formatNumber(value);
    const decimals = value === lower || value === upper ? decimalsToTell(value, 1, needed) : needed;
    return formatFixed(value, Math.max(decimals, 1 - magnitude(value)));
  };
}

/** `1 row`, `12 rows`. */
export function formatCount(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatFixed(count, 0)} ${count === 1 ? singular : plural}`;
}
