// A date is a number of days since 1 January 1970, with the time of day as its fraction.

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Day 0 of the counts that Excel and SAS store. */
export const EPOCHS = { excel: -25_569, excel1904: -24_107, sas: -3653 };

const DAY_MS = 86_400_000;
const MONTHS = "january february march april may june july august september october november december".split(" ");
const CLOCK = /(?:T|:|,? )(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([AP]M)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
const IN_DIGITS = /^(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)$/;
const DAY_FIRST = /^(\d\d?)[-/. ]{0,2}([a-z]{3,9})[-/., ]{0,2}(\d{4}|\d\d)$/i;
const MONTH_FIRST = /^([a-z]{3,9})[-/. ]{1,2}(\d\d?)[-/, ]{1,2}(\d{4})$/i;
/** Two-digit years below this are of the 2000s, as in Excel. */
export const CENTURY_PIVOT = 30;

/** `dmy` from `DD/MM/YYYY`, `%d.%m.%Y`, `day-first` or `dmy`. */
export function dateOrderOf(format: string): DateOrder | undefined {
  const letters = format
    .toLowerCase()
    .replace(/^day.?first$/, "dmy")
    .replace(/^month.?first$/, "mdy")
    .replace(/^iso$/, "ymd");
  return DATE_ORDERS.find((order) => order === letters.replace(/[^a-z]/g, "").replace(/(.)\1+/g, "$1"));
}

export interface DateReadings extends Record<DateOrder, number> {
  shortYear: boolean;
}

/** What the text means under each order of day, month and year: NaN where it is no such date. `undefined` if under none. */
export function readDate(text: string): DateReadings | undefined {
  if (text.length > 48) return undefined;
  const clock = CLOCK.exec(text);
  const date = clock ? text.slice(0, clock.index) : text;
  const time = clock ? fractionOfDay(clock) : 0;
  const always = (year: string, month: number, day: string) => {
    const days = daysOf(year, month, day) + time;
    return { dmy: days, mdy: days, ymd: days, shortYear: year.length === 2 };
  };
  const [digits, dayFirst, monthFirst] = [IN_DIGITS, DAY_FIRST, MONTH_FIRST].map((pattern) => pattern.exec(date));
  let readings: DateReadings | undefined;
  if (dayFirst) readings = always(dayFirst[3], monthOf(dayFirst[2]), dayFirst[1]);
  else if (monthFirst) readings = always(monthFirst[3], monthOf(monthFirst[1]), monthFirst[2]);
  else if (digits?.[1].length === 4) readings = always(digits[1], Number(digits[3]), digits[4]);
  else if (digits) {
    const [, a, separator, b, c] = digits;
    const yearMayLead = separator !== "." && a.length === 2 && b.length === 2 && c.length === 2;
    const [dmy, mdy] = [daysOf(c, Number(b), a) + time, daysOf(c, Number(a), b) + time];
    readings = { dmy, mdy, ymd: yearMayLead ? daysOf(a, Number(b), c) + time : Number.NaN, shortYear: c.length === 2 };
  }
  return DATE_ORDERS.some((order) => Number.isFinite(readings?.[order])) ? readings : undefined;
}

function monthOf(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function daysOf(yearText: string, month: number, dayText: string): number {
  const given = Number(yearText);
  const year = yearText.length === 2 ? given + (given < CENTURY_PIVOT ? 2000 : 1900) : given;
  const date = new Date(Date.UTC(year, month - 1, Number(dayText)));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && dayText.length <= 2;
  return exists ? date.getTime() / DAY_MS : Number.NaN;
}

function fractionOfDay([, hours, minutes, seconds = "0", half, zone = ""]: RegExpExecArray): number {
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const second = Number(seconds.replace(",", "."));
  if (hour > 24 || Number(minutes) > 59 || second >= 61) return Number.NaN;
  const [, sign = "+", zoneHours = 0, zoneMinutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  const offset = (sign === "+" ? 1 : -1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return (60 * (60 * hour + Number(minutes) - offset) + second) / 86_400;
}

/** ISO 8601, with the time only if there is one. */
export function formatDate(days: number): string {
  const date = new Date(Math.round(days * DAY_MS));
  return Number.isNaN(date.getTime()) ? String(days) : date.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
}
