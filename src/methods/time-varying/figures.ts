import type { Figure } from "../../document/blocks.js";
import type { Axis, Layer, Panel } from "../../document/chart.js";
import { formatLevel, formatPStatement } from "../../document/numbers.js";
import { maximum, minimum } from "../../math/arrays.js";
import { INTERCEPT, type TermName } from "../shared/coefficients.js";
import { MOST_BANDS, percentAxis } from "../shared/curves.js";
import { panelFigures } from "../shared/panels.js";
import { timeAxis } from "../shared/times.js";
import type { Tables } from "../tables.js";
import type { Sample } from "./inputs.js";
import type { Kind, Options, tables } from "./shape.js";

export interface VaryingView {
  tables: Tables<typeof tables>;
  inputs: { sample: Sample };
  options: Options;
}

export function measureOf(kind: Kind): string {
  return kind === "frequency" ? "Ratio of mean counts" : "Ratio of cumulative hazards";
}

export function scaleOf({ inputs: { sample } }: VaryingView, kind: Kind) {
  return { timeLabel: kind === "gap" ? "Gap time" : sample.timeLabel, unit: sample.unit };
}

/** The varying terms and the contrasts, in the order of the tables' rows after the intercept. */
export function effectsOf({ inputs: { sample }, options }: VaryingView): TermName[] {
  return [
    ...sample.layout.terms.slice(0, sample.varying),
    ...Object.keys(options.contrasts).map((name) => ({ name, label: name })),
  ];
}

/** Kept finite, since the ends of a curve can be wild. */
const exp = (value: number | null) => (value === null ? null : Math.exp(Math.max(-50, Math.min(value, 50))));

/** A logarithmic axis that holds 1 and the ratios of these logarithms. */
function ratioAxis(logarithms: (number | null)[]): Axis {
  const held = [0, ...logarithms.map((value) => value ?? 0)];
  const [low, high] = [minimum(held), maximum(held)];
  const margin = (high - low) / 12 || 0.1;
  return { label: "Ratio", scale: "log", domain: [Number(exp(low - margin)), Number(exp(high + margin))] };
}

function timePanel(view: VaryingView, kind: Kind): Pick<Panel, "x" | "riskTable"> {
  const { steps, numbersAtRisk } = view.tables;
  const row = { label: kind === "gap" ? "Gaps" : "All", counts: numbersAtRisk.map(({ atRisk }) => atRisk) };
  return {
    x: timeAxis(scaleOf(view, kind), steps[steps.length - 1].time),
    riskTable: { parts: [{ title: "At risk", rows: [row] }] },
  };
}

export function effectFigures(view: VaryingView, kind: Kind): Figure[] {
  const { tables, options } = view;
  if (tables.steps.length === 0) return [];
  const [{ windowFrom, windowTo }] = tables.fit;
  const panels = effectsOf(view).map(({ name, label }, k): Panel => {
    const rows = tables.steps.filter(({ term }) => term === name);
    const x = rows.map(({ time }) => time);
    const ratios = (column: "estimate" | "lower" | "upper" | "bandLower" | "bandUpper") =>
      rows.map((row) => exp(row[column]));
    const average = exp(tables.average[k + 1].estimate);
    const proportional = exp(tables.proportional.find(({ term }) => term === name)?.estimate ?? null);
    const inside =
      average === null ? rows : rows.filter(({ time }) => time >= Number(windowFrom) && time <= Number(windowTo));
    const y = ratioAxis(inside.flatMap((row) => [row.estimate, row.lower, row.upper, row.bandLower, row.bandUpper]));
    const layers: Layer[] = [
      { mark: "band", series: 0, x, lower: ratios("lower"), upper: ratios("upper"), step: true },
      { mark: "rule", axis: "y", at: 1, faint: true },
      { mark: "line", series: 0, x, y: ratios("bandLower"), step: true, dash: "dashed", faint: true },
      { mark: "line", series: 0, x, y: ratios("bandUpper"), step: true, dash: "dashed", faint: true },
      { mark: "line", series: 1, x: [windowFrom, windowTo], y: [average, average], dash: "solid" },
      { mark: "line", x: [x[0], x[x.length - 1]], y: [proportional, proportional], dash: "dotted" },
      { mark: "line", series: 0, x, y: ratios("estimate"), step: true },
    ];
    const { p } = tables.constancy[k + 1];
    return {
      title: label,
      remark: p === null ? undefined : `Constancy: ${formatPStatement(p)}`,
      ...timePanel(view, kind),
      y,
      layers,
    };
  });
  const caption = [
    `${measureOf(kind)} by each time, with its average over the window (level segment).`,
    options.resamples > 1
      ? `Shading gives ${formatLevel(options.level)} pointwise limits, and the dashed lines the simultaneous band.`
      : "",
    tables.proportional.length > 0 ? "The dotted line is the proportional model's estimate." : "",
    "The vertical range is that of the window.",
  ];
  return panelFigures(
    {
      name: "effects",
      caption: caption.filter(Boolean).join(" "),
      alt: "A panel for each varying term: its ratio as a step curve over time, on a logarithmic axis.",
    },
    panels,
  );
}

/** Soh's Figure 4.2: each term in this model and in the one where all vary. */
export function comparisonFigures(view: VaryingView, kind: Kind): Figure[] {
  const { tables, inputs, options } = view;
  if (tables.fullyVarying.length === 0 || tables.steps.length === 0) return [];
  const [{ windowFrom, windowTo }] = tables.fit;
  const ends = [0, tables.steps[tables.steps.length - 1].time];
  const panels = inputs.sample.layout.terms.map(({ name, label }): Panel => {
    const ofTerm = <Row extends { term: string }>(rows: Row[]) => rows.filter(({ term }) => term === name);
    const free = ofTerm(tables.fullyVarying);
    const constant = ofTerm(tables.coefficients).flatMap(({ estimate }) => ends.map((time) => ({ time, estimate })));
    const own = [...ofTerm(tables.steps), ...constant];
    const proportional = exp(ofTerm(tables.proportional)[0]?.estimate ?? null);
    const inside = free.filter(({ time }) => time >= Number(windowFrom) && time <= Number(windowTo));
    const x = free.map(({ time }) => time);
    const ratios = (column: "estimate" | "lower" | "upper") => free.map((row) => exp(row[column]));
    const layers: Layer[] = [
      { mark: "band", series: 1, x, lower: ratios("lower"), upper: ratios("upper"), step: true },
      { mark: "rule", axis: "y", at: 1, faint: true },
      { mark: "line", x: ends, y: [proportional, proportional], dash: "dotted" },
      { mark: "line", series: 1, x, y: ratios("estimate"), step: true, dash: "solid", faint: true },
      {
        mark: "line",
        series: 0,
        x: own.map(({ time }) => time),
        y: own.map(({ estimate }) => exp(estimate)),
        step: true,
      },
    ];
    const y = ratioAxis((inside.length > 0 ? inside : free).flatMap((row) => [row.estimate, row.lower, row.upper]));
    return { title: label, x: timePanel(view, kind).x, y, layers, legend: ["This model", "All effects vary"] };
  });
  const limits = options.resamples > 1 ? `, shaded with its ${formatLevel(options.level)} pointwise limits` : "";
  const dotted = tables.proportional.length > 0 ? " The dotted line is the proportional model's estimate." : "";
  const words = {
    name: "comparison",
    caption: `${measureOf(kind)} by each time in this model, and in the one where all effects vary${limits}. An effect taken as constant should stay near that curve.${dotted}`,
    alt: "A panel for each term: its ratio over time in two models, on a logarithmic axis.",
  };
  return panelFigures(words, panels);
}

/** The profiles' curves, or without profiles the baseline. */
export function profileFigures(view: VaryingView, kind: Kind): Figure[] {
  const { steps, profileSteps } = view.tables;
  if (steps.length === 0) return [];
  const names = [...new Set(profileSteps.map(({ profile }) => profile))];
  const baseline = steps
    .filter(({ term }) => term === INTERCEPT.name)
    .map(({ time, estimate, lower, upper }) => ({
      time,
      estimate: exp(estimate),
      lower: exp(lower),
      upper: exp(upper),
    }));
  const curves =
    names.length > 0 ? names.map((name) => profileSteps.filter(({ profile }) => profile === name)) : [baseline];
  const layers = curves.flatMap((rows, series): Layer[] => {
    const [x, y, lower, upper] = (["time", "estimate", "lower", "upper"] as const).map((column) =>
      rows.map((row) => row[column]),
    );
    const line: Layer = { mark: "line", series, x, y, step: true };
    return curves.length <= MOST_BANDS ? [{ mark: "band", series, x, lower, upper, step: true }, line] : [line];
  });
  const isChance = kind !== "frequency" && names.length > 0;
  const label =
    kind === "frequency" ? "Mean number of events" : isChance ? "Chance of no event yet" : "Cumulative hazard";
  const top = 1.5 * maximum(curves.flat().map(({ estimate }) => estimate ?? 0));
  const y: Axis = isChance ? percentAxis(label) : { label, domain: [0, top || 1] };
  const whom =
    names.length === 0 ? " with all terms at 0" : view.inputs.sample.profiles.length > 0 ? " for each profile" : "";
  const limits =
    view.options.resamples > 1 && curves.length <= MOST_BANDS
      ? `, with ${formatLevel(view.options.level)} pointwise limits`
      : "";
  return [
    {
      kind: "figure",
      name: "predictions",
      caption: `${label}${whom}${limits}`,
      alt: `Step curves over time: ${label.toLowerCase()}${whom}.`,
      chart: {
        type: "panels",
        panels: [{ ...timePanel(view, kind), y, layers }],
        legend: names.length > 1 ? names : undefined,
      },
    },
  ];
}
