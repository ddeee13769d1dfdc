/**
 * A method declares its result tables. That one declaration gives their types, the order of their columns, the check of
 * `{{ }}` references before anything is computed, and the manual.
 */
export interface TableShape {
  /** What a row is, for the manual. */
  about: string;
  /** The columns that tell the rows apart. None for a table of one row. */
  keys: Columns;
  values: Columns;
}

export type Columns = Readonly<Record<string, Kind>>;

/**
 * A `number` is `null` where it cannot be estimated. One that is `known`, such as a count or a time, never is.
 * One that is `optional` is a number that some analyses of the method do not have at all.
 */
export type Kind = "text" | "number" | "known" | "optional";

export const text = "text";
export const number = "number";
export const known = "known";
export const optional = "optional";

export const intervalColumns = { estimate: number, se: number, lower: number, upper: number } as const;
export const testColumns = { statistic: number, df: number, p: number } as const;

export type TableShapes = Readonly<Record<string, TableShape>>;

type ValueOf<K extends Kind> = K extends "text" ? string : K extends "known" ? number : number | null;
type Flat<C extends Columns> = {
  -readonly [Name in keyof C as C[Name] extends "optional" ? never : Name]: ValueOf<C[Name]>;
} & {
  -readonly [Name in keyof C as C[Name] extends "optional" ? Name : never]?: number | null;
};

export type RowOf<Shape extends TableShape> = Flat<Shape["keys"] & Shape["values"]>;

/** The pipeline adds these to `fit`. A method may give its own, as where `n` counts subjects. */
const fitColumns = { n: known, dropped: known } as const;

/** What `run` returns. NaN and ±Infinity become `null`. A table that does not apply is left out. */
export type Computed<Shapes extends TableShapes> = {
  [Name in keyof Shapes]?: (RowOf<Shapes[Name]> & (Name extends "fit" ? Partial<Flat<typeof fitColumns>> : unknown))[];
};

/** What `present` reads: a table that was left out is empty. */
export type Tables<Shapes extends TableShapes> = { [Name in Exclude<keyof Shapes, "fit">]: RowOf<Shapes[Name]>[] } & {
  fit: (Flat<typeof fitColumns> & (Shapes extends { fit: infer Own extends TableShape } ? RowOf<Own> : unknown))[];
};

/** All the tables of a method, `fit` among them, with all their columns. */
export function completeShapes(shapes: TableShapes): TableShapes {
  const { about = "The rows analysed and those left out.", values = {} } = shapes.fit ?? {};
  return { ...shapes, fit: { about, keys: {}, values: { ...fitColumns, ...values } } };
}
