import type { Design } from "../../../data/inputs/design.js";
import type { Input } from "../../../data/inputs/input.js";
import type { Block, TableRow } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import { formatGiven, formatNumber, formatPercent } from "../../../document/numbers.js";
import { capitalized, inSentence, plainTable } from "../../shared/blocks.js";
import { bandLayer, lineLayer, percentAxis } from "../../shared/curves.js";
import { panelFigures } from "../../shared/panels.js";
import { ratioTable } from "../../shared/ratios.js";
import { timeAxis, timeLabel } from "../../shared/times.js";
import { figure, formatSegment, hazardAxis, hazardLabel, lastTime, segmentCorners } from "../shared/blocks.js";
import { type HazardView, isCauseSpecific } from "../shared/hazard-method.js";
import type { lassoOptions, lassoTables } from "./shape.js";
import { type States, transitionWords } from "./states.js";

type View = HazardView<
  typeof lassoOptions,
  { design: Input<Design>; states: Input<States> | undefined },
  typeof lassoTables
>;

const MEASURES: Record<string, string> = {
  survival: "Survival",
  pfs: "Progression-free survival",
  os: "Overall survival",
};
/** A table of more segments than this would fill pages, and is left to the results file. */
const MOST_LISTED = 60;
const BEYOND_WINDOW = 1.25;

export function presentLasso(view: View): Block[] {
  const { tables, inputs } = view;
  const { outcome, design, states } = inputs;
  const whose = design.layout.terms.length > 0 ? " at covariates 0 and reference levels" : "";
  const parts = tables.penalty.map((penalty, k) => {
    const own = <Row extends { transition: string }>(rows: Row[]) =>
      rows.filter(({ transition }) => transition === penalty.transition);
    const label = states && capitalized(transitionWords(states, k));
    return {
      label,
      penalty,
      segments: own(tables.segments),
      cumulative: own(tables.cumulative),
      coefficients: own(tables.coefficients),
    };
  });
  const lines = parts.flatMap(({ label, segments }): TableRow[] => [
    ...(label ? [{ cells: [label], role: "heading" as const }] : []),
    ...segments.map(
      (row): TableRow => ({
        cells: [formatSegment(row), formatNumber(row.estimate), formatNumber(row.refit)],
        role: label ? "item" : undefined,
      }),
    ),
  ]);
  const panels = parts.flatMap(({ label, penalty, segments, cumulative }): Panel[] => {
    const last = Math.min(lastTime(tables.curve), BEYOND_WINDOW * penalty.end);
    const corners = segmentCorners(segments, penalty.end);
    const carried = (edge: (typeof corners)[number] | undefined, time: number): Layer[] =>
      edge ? [lineLayer([edge, { ...edge, time }], { series: 0, dash: "dashed" })] : [];
    const fitted = cumulative.map(({ time, fitted }) => ({ time, estimate: fitted }));
    return [
      {
        title: label,
        x: timeAxis(outcome, last),
        y: hazardAxis(outcome, corners),
        layers: [...carried(corners[0], 0), lineLayer(corners, { series: 0 }), ...carried(corners.at(-1), last)],
      },
      {
        title: label,
        x: timeAxis(outcome, penalty.end),
        y: { label: "Cumulative hazard" },
        layers: [
          bandLayer(cumulative, { series: undefined, step: true }),
          lineLayer(cumulative, { step: true }),
          lineLayer(fitted, { series: 0 }),
        ],
      },
    ];
  });
  const constant = parts.filter(({ penalty }) => penalty.changes === 0);
  return [
    ...constant.map(
      ({ label }): Block => ({
        kind: "paragraph",
        text: `${label ? `${label}: the` : "The"} fitted hazard has no change.`,
      }),
    ),
    ...panelFigures(
      {
        name: "hazard",
        caption: `Left: the step hazard${whose}, dashed where it is carried beyond the window. Right: its integral over the ${whose ? "Breslow" : "Nelson-Aalen"} estimate (grey).`,
        alt: "A step function of time, beside its integral and the observed cumulative hazard.",
      },
      panels,
    ),
    lines.length > MOST_LISTED
      ? {
          kind: "paragraph",
          text: `The ${tables.segments.length} segments are listed in the results' table of segments.`,
        }
      : plainTable(`The segments${whose}`, [timeLabel(outcome), hazardLabel(outcome), "Without shrinkage"], lines),
    ...parts
      .filter(({ coefficients }) => coefficients.length > 0)
      .map(({ label, coefficients }) => coefficientsTable(view, coefficients, label)),
    ...(isCauseSpecific(outcome) ? [] : probabilityBlocks(view, whose)),
  ];
}

function coefficientsTable(
  { inputs: { design }, options }: View,
  rows: View["tables"]["coefficients"],
  label?: string,
): Block {
  const suffix = label ? `: ${inSentence(label)}` : "";
  if (options.coxPenalty === 0)
    return ratioTable(
      { rows, layout: design.layout, measure: "Hazard ratio", level: options.level },
      `Hazard ratios${suffix}`,
    );
  const cells = rows.map((row, j) => [
    design.layout.terms[j].label,
    formatNumber(row.estimate),
    formatNumber(row.ratio),
  ]);
  return plainTable(`Penalised hazard ratios${suffix}`, ["Covariate", "Coefficient", "Hazard ratio"], cells);
}

function probabilityBlocks({ tables, inputs: { outcome, states }, options }: View, whose: string): Block[] {
  const measures = [...new Set(tables.curve.map(({ measure }) => measure))];
  const labels = measures.map((measure, k) =>
    options.state ? (states?.states[k].label ?? measure) : MEASURES[measure],
  );
  const rows = options.state
    ? tables.occupation.map(({ state, ...row }) => ({ measure: state, ...row }))
    : tables.survival;
  const byMeasure = <Row extends { measure: string }>(all: Row[]) =>
    measures.map((own) => all.filter(({ measure }) => measure === own));
  const columns = byMeasure(rows);
  const what = options.state ? "probability of each state" : "survival";
  const table = plainTable(
    `Fitted ${what}${whose}, in per cent`,
    [timeLabel(outcome), ...labels],
    columns[0].map(({ time }, k) => [formatGiven(time), ...columns.map((own) => formatPercent(own[k].estimate))]),
  );
  if (!states) return [table];
  const observed = whose ? [] : byMeasure(tables.observed).filter(({ length }) => length > 0);
  const layers = [
    ...observed.map((own, series) => bandLayer(own, { series, step: true })),
    ...observed.map((own, series) => lineLayer(own, { series, step: true, faint: true, dash: "solid" })),
    ...byMeasure(tables.curve).map((own, series) => lineLayer(own, { series })),
  ];
  const caption = `Fitted ${what}${whose}${observed.length > 0 ? ", over the Kaplan-Meier curves and their pointwise bands" : ""}`;
  const panel = { x: timeAxis(outcome, lastTime(tables.curve)), y: percentAxis("Probability"), layers };
  return [figure("probabilities", caption, "The fitted probabilities against time.", [panel], labels), table];
}
