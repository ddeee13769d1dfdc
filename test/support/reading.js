import { cellText } from "../../dist/data/column.js";
import { readDataFile } from "../../dist/data/read/index.js";
import { project } from "./project.js";

/** A function that writes a file and reads it back. In `cells`, numbers are numbers, dates ISO text, and missing is null. */
export function fileReader() {
  const folder = project();
  return async (content, settings, name = "data.csv") => {
    folder.write(name, content);
    const reading = await readDataFile(folder.path(name), settings);
    return { ...reading, cells: cellsOf(reading.table) };
  };
}

export function cellsOf({ columns, rowCount }) {
  const cell = (column, row) => {
    const text = cellText(column, row);
    return text === "" ? null : column.kind === "number" && !column.isDate ? Number(text) : text;
  };
  return Object.fromEntries(
    [...columns].map(([name, column]) => [name, Array.from({ length: rowCount }, (_, row) => cell(column, row))]),
  );
}
