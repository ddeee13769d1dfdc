// What a figure shows, as plain data. Sizes, colours and positions are the renderer's business.

export type Chart = Panels | Forest;

/** `null` is a value that could not be estimated: a line or band breaks there, and a point is left out. */
export type Values = readonly (number | null)[];

export interface Panels {
  type: "panels";
  panels: Panel[];
  /** Panels in a row. By default one panel is alone, and more go two to a row. */
  columns?: number;
  /** The names of the series, for all panels. A layer's `series` is an index into it. */
  legend?: string[];
}

export interface Panel {
  title?: string;
  /** A short remark, such as a p-value, set beside the title. */
  remark?: string;
  x: Axis;
  y: Axis;
  /** Drawn in order, and clipped to the axes. */
  layers: Layer[];
  /** By default a panel is about 8 wide to 5 high. */
  shape?: "square" | "flat";
  /** This panel's own names for the series, where they differ between panels. */
  legend?: string[];
  riskTable?: RiskTable;
}

export interface Axis {
  label: string;
  /** By default, round limits that hold all layers. */
  domain?: [number, number];
  ticks?: number[];
  /** Words in place of the numbers of `ticks`. */
  tickLabels?: string[];
  scale?: "log";
  /** Shows 0.25 as 25. The label says "(%)". */
  percent?: boolean;
}

/** Counts beneath the x axis, each centred under its tick: `counts[k]` belongs to `x.ticks[k]`. */
export interface RiskTable {
  parts: { title: string; rows: { label: string; series?: number; counts: number[] }[] }[];
}

export type Layer = Line | Band | Points | Intervals | Rectangles | Rule | Region | Labels;

interface Styled {
  /** Gives the colour, and a line's dashes or a point's symbol. Without it a layer is dark grey. */
  series?: number;
  /** Thinner and paler, for what stands behind the main thing. */
  faint?: boolean;
}

export interface Line extends Styled {
  mark: "line";
  x: Values;
  y: Values;
  /** Holds each value until the next x. */
  step?: boolean;
  /** Overrules the dashes of the series. */
  dash?: "solid" | "dashed" | "dotted";
}

export interface Band extends Styled {
  mark: "band";
  x: Values;
  lower: Values;
  upper: Values;
  step?: boolean;
  /** In full colour, as for stacked areas. By default a band is pale. */
  solid?: boolean;
}

export interface Points extends Styled {
  mark: "points";
  x: Values;
  y: Values;
  /** A `tick` is the short upright stroke that marks a censored time. */
  symbol?: "tick" | "ring";
}

/** Upright error bars. */
export interface Intervals extends Styled {
  mark: "intervals";
  x: Values;
  lower: Values;
  upper: Values;
}

/** The bars of a histogram, or the rectangles of two intervals. */
export interface Rectangles extends Styled {
  mark: "rectangles";
  x1: Values;
  x2: Values;
  y1: Values;
  y2: Values;
}

/** A reference line across the panel. */
export interface Rule extends Styled {
  mark: "rule";
  axis: "x" | "y";
  at: number;
}

/** A shaded stretch of the x axis, such as the time beyond follow-up. */
export interface Region {
  mark: "region";
  from: number;
  to: number;
  label?: string;
}

export interface Labels extends Styled {
  mark: "labels";
  x: Values;
  y: Values;
  text: string[];
}

/** Estimates with their intervals, a row each, between the rows' labels and columns of text. */
export interface Forest {
  type: "forest";
  axis: Axis;
  /** Where the line of no effect stands. */
  reference?: number;
  /** The headings of the text columns. */
  columns: string[];
  rows: ForestRow[];
  legend?: string[];
}

export interface ForestRow {
  label: string;
  role?: "heading" | "item";
  /** One line of the row each. A reference level has an estimate and no limits. */
  estimates: ForestEstimate[];
}

export interface ForestEstimate {
  estimate: number | null;
  lower: number | null;
  upper: number | null;
  series?: number;
  /** One for each of `columns`. */
  cells: string[];
}
