import { InputError, type Place } from "../faults/errors.js";

/** What riskset refuses to go beyond. docs/data.md states them. */
export const LIMITS = {
  fileBytes: 2 ** 31,
  unpackedBytes: 2 ** 30,
  rows: 10_000_000,
  columns: 200_000,
  cells: 250_000_000,
  cellBytes: 2 ** 20,
  rowBytes: 2 ** 24,
  levels: 1000,
};

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function megabytes(bytes: number): string {
  return `${grouped(Math.ceil(bytes / 2 ** 20))} MB`;
}

export function checkSize(rows: number, columns: number, place: Place): void {
  const past = (["rows", "columns", "cells"] as const).find(
    (what) => ({ rows, columns, cells: rows * columns })[what] > LIMITS[what],
  );
  if (past) {
    throw new InputError(
      `The table has over ${grouped(LIMITS[past])} ${past}, which is the limit. Export only what the analyses use.`,
      place,
    );
  }
}
