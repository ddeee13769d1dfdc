import { listOf, quote } from "../../faults/suggest.js";
import { type Column, numbersBy, type TextColumn } from "../column.js";
import { CENTURY_PIVOT, DATE_ORDERS, type DateOrder, type DateReadings, readDate } from "./dates.js";

const ORDER_NAMES = { dmy: "day first", mdy: "month first", ymd: "year first" };

/** Text that is all TRUE and FALSE becomes 1 and 0, and text that is all dates becomes days. `note` hears what was assumed. */
export function interpret(column: TextColumn, order?: DateOrder, note: (assumed: string) => void = () => {}): Column {
  const { texts } = column;
  if (texts.every((text) => /^(true|false)$/i.test(text))) return numbersBy(column, (text) => Number(/^t/i.test(text)));
  if (!texts.slice(0, 50).some(readDate)) return column;
  const dates = texts.map(readDate);
  const others = texts.filter((_, k) => !dates[k]);
  if (others.length > texts.length / 2) return column;
  const fitting = (order ? [order] : DATE_ORDERS).filter((one) =>
    dates.every((date) => !date || Number.isFinite(date[one])),
  );
  if (others.length > 0 || fitting.length === 0) return { ...column, doubt: misfits(column, dates, order) };

  const readings = dates as DateReadings[];
  const [chosen] = fitting;
  const either = readings.findIndex((date) => fitting.some((one) => date[one] !== date[chosen]));
  if (either >= 0) {
    const ways = listOf(
      fitting.map((one) => ORDER_NAMES[one]),
      "or",
    );
    const cure = `Under \`data\`, say ${listOf(
      fitting.map((one) => `\`dateFormat: ${one}\``),
      "or",
    )}.`;
    return { ...column, doubt: { message: `holds dates that could all be read ${ways}. ${cure}`, codes: [either] } };
  }
  if (!order && readings.some((date) => date.dmy !== date.mdy)) note(`Dates read ${ORDER_NAMES[chosen]}`);
  if (readings.some((date) => date.shortYear))
    note(`Two-digit years read as ${1900 + CENTURY_PIVOT} to ${1999 + CENTURY_PIVOT}`);
  return { ...numbersBy(column, (_, k) => readings[k][chosen]), isDate: true };
}

/** The cells that are no date under the order that suits the most. */
function misfits({ texts }: TextColumn, dates: (DateReadings | undefined)[], order?: DateOrder): TextColumn["doubt"] {
  const failing = (one: DateOrder) => [...texts.keys()].filter((k) => !Number.isFinite(dates[k]?.[one]));
  const [codes] = (order ? [order] : DATE_ORDERS).map(failing).sort((a, b) => a.length - b.length);
  const under = order ? ` under \`dateFormat: ${order}\`` : " like the others";
  const cure = `Correct these cells, or list ${quote(texts[codes[0]])} under \`missing\` in \`data\`.`;
  return { message: `holds dates, but not every cell is a date${under}. ${cure}`, codes };
}
