import type { Block, Figure, Table } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import { formatCount, formatLevel, formatPercent } from "../../../document/numbers.js";
import { maximum } from "../../../math/arrays.js";
import { percentAxis } from "../../shared/curves.js";
import { eventWords } from "../../shared/follow-up.js";
import { panelFigures } from "../../shared/panels.js";
import { ratioTable } from "../../shared/ratios.js";
import { countsParagraph, predictionTable } from "../../shared/subdistribution/prediction-table.js";
import { aboutData, aboutEvent } from "../../shared/subdistribution/wording.js";
import { formatSpan, formatTime, timeAxis } from "../../shared/times.js";
import { approachOf, type Results, type Row } from "./shape.js";

const APPROACHES = { wild: "Wild bootstrap", imputation: "Multiple imputation", bootstrap: "Bootstrap" };

export function present(results: Results): Block[] {
  const { tables, inputs, options } = results;
  const { layout } = inputs.design;
  const ratios = { rows: tables.coefficients, layout, measure: "Subdistribution hazard ratio", level: options.level };
  const caption = `Subdistribution hazard ratios for ${eventWords(inputs.outcome)}`;
  return [
    countsParagraph(tables.fit[0]),
    ...(tables.coefficients.length > 0 ? [ratioTable(ratios, caption)] : []),
    bandTable(results),
    ...bandFigures(results),
    ...censoringFigures(results),
  ];
}

const asLimits = (row: Row<"curve">) => ({ ...row, lower: row.bandLower, upper: row.bandUpper });

function bandTable({ tables, inputs, options }: Results): Table {
  const table = predictionTable(tables.predictions.map(asLimits), inputs, options.level);
  const widths = tables.bands.map(({ profile, halfWidth }) => `${formatPercent(halfWidth)} (${profile})`);
  const { failed, resamples } = tables.fit[0];
  return {
    ...table,
    columns: table.columns.map((column) => ({ ...column, label: column.label.replace(/CI\)$/, "band)") })),
    footnotes: [
      ...(table.footnotes ?? []),
      `There is a band only ${formatSpan(tables.bands[0], inputs.outcome)}. Its half-width in percentage points: ${widths.join(", ")}.`,
      ...(failed > 0 ? [`Left out, having no finite fit: ${formatCount(failed, "resample")} of ${resamples}.`] : []),
    ],
  };
}

/** Dietrich et al.'s Figures 1 and 2. */
function bandFigures({ tables, inputs: { outcome }, options }: Results): Figure[] {
  const [range] = tables.bands;
  const lastEvent = maximum(tables.curve.map(({ time }) => time));
  const end = Math.min(
    maximum(outcome.time),
    maximum([1.25 * Math.min(range.to, lastEvent), ...(options.times ?? [])]),
  );
  const shown = [...tables.curve, ...tables.benchmark].filter(({ time }) => time <= end);
  const y = percentAxis("Cumulative incidence", shown.map(asLimits));
  const hasBenchmark = tables.benchmark.length > 0;
  const panels = tables.bands.map(({ profile }): Panel => {
    const own = (rows: Row<"curve">[]) => rows.filter((row) => row.profile === profile);
    const curve = own(tables.curve);
    const steps = [{ time: 0, estimate: 0 }, ...curve, { ...curve[curve.length - 1], time: maximum(outcome.time) }];
    const benchmark = limitsOf(own(tables.benchmark), Math.min(range.to, end));
    const edge = (values: (number | null)[]): Layer => ({
      mark: "line",
      series: 1,
      step: true,
      x: benchmark.x,
      y: values,
    });
    const layers: Layer[] = [
      { mark: "band", series: 0, step: true, ...limitsOf(curve, Math.min(range.to, end)) },
      ...(hasBenchmark ? [edge(benchmark.lower), edge(benchmark.upper)] : []),
      { mark: "line", series: 0, step: true, x: steps.map((row) => row.time), y: steps.map((row) => row.estimate) },
    ];
    const legend = hasBenchmark ? [APPROACHES[approachOf(options)], "Known censoring times"] : undefined;
    return { title: profile, x: timeAxis(outcome, end), y, layers, legend };
  });
  const benchmark = hasBenchmark ? ", and the edges of the band that the known censoring times give" : "";
  const words = {
    name: "bands",
    caption: `Predicted cumulative incidence of ${eventWords(outcome)}, with a simultaneous ${formatLevel(options.level)} band ${formatSpan(range, outcome)}${benchmark}`,
    alt: "For each profile, a step curve of cumulative incidence against time inside a band of constant width.",
  };
  return panelFigures(words, panels);
}

function limitsOf(curve: Row<"curve">[], end: number) {
  const inside = curve.filter(({ bandLower }) => bandLower !== null);
  const rows = [...inside, ...inside.slice(-1).map((row) => ({ ...row, time: end }))];
  return {
    x: rows.map((row) => row.time),
    lower: rows.map((row) => row.bandLower),
    upper: rows.map((row) => row.bandUpper),
  };
}

function censoringFigures({ tables: { censoring }, inputs: { outcome }, options }: Results): Figure[] {
  if (censoring.length === 0) return [];
  const x = censoring.map(({ time }) => time);
  const words = {
    name: "censoring",
    caption: "The law from which censoring times were imputed, over the Kaplan-Meier estimate of censoring",
    alt: "A smooth curve and a step curve of the chance of being still uncensored, against time.",
  };
  const layers: Layer[] = [
    { mark: "line", series: 0, step: true, x, y: censoring.map(({ observed }) => observed) },
    { mark: "line", series: 1, x, y: censoring.map(({ fitted }) => fitted) },
  ];
  const legend = ["Kaplan-Meier", options.censoringModel === "weibull" ? "Weibull" : "Uniform"];
  return panelFigures(words, [{ x: timeAxis(outcome, maximum(x)), y: percentAxis("Uncensored"), layers, legend }]);
}

const LAWS = {
  "kaplan-meier": "the Kaplan-Meier estimate of censoring",
  cox: "a Cox model for censoring with the same covariates",
  weibull: "a Weibull law fitted to the censorings",
};

export function choices({ tables, inputs, options }: Results): string[] {
  const { censoringModel: model, subset } = options;
  const draws = formatCount(options.resamples, "draw");
  const law =
    typeof model === "string" ? LAWS[model] : `a uniform law up to ${formatTime(model.uniform, inputs.outcome)}`;
  const ofApproach = {
    wild: [aboutData(inputs), `The bands come from ${draws} of normal multipliers. The variance is model-based.`],
    bootstrap: [
      aboutData({ ...inputs, censoringTime: undefined }),
      `The bands come from ${draws} of the subjects, with the weights estimated afresh in each. The variance is the sandwich.`,
    ],
    imputation: [
      `After a competing event, a censoring time was drawn from ${law}, in each of ${formatCount(tables.fit[0].imputations, "imputation")}. The coefficients are pooled by Rubin's rules.`,
      `The estimate is the mean curve of ${options.centre === "all" ? "them all" : `${subset} of them, picked at random`}.`,
      `The bands come from ${draws} of normal multipliers, each averaged over ${formatCount(subset, "imputation")}.`,
    ],
  };
  return [...aboutEvent(inputs), ...ofApproach[approachOf(options)], "Tied events follow Breslow's method."];
}
