import type { Block, Table, TableRow } from "../../document/blocks.js";
import {
  formatCount,
  formatGiven,
  formatInterval,
  formatLevel,
  formatNumber,
  formatP,
  formatRatio,
} from "../../document/numbers.js";
import { inSentence, plainTable } from "../shared/blocks.js";
import { INTERCEPT } from "../shared/coefficients.js";
import { estimatesTable } from "../shared/curves.js";
import { forestPlot, ratioTable } from "../shared/ratios.js";
import { refitChoice } from "../shared/resampled.js";
import { formatSpan, formatTime, timeLabel } from "../shared/times.js";
import {
  comparisonFigures,
  effectFigures,
  effectsOf,
  measureOf,
  profileFigures,
  scaleOf,
  type VaryingView,
} from "./figures.js";
import type { Kind } from "./shape.js";

export function presentVarying(view: VaryingView, kind: Kind): Block[] {
  return [
    ...(effectsOf(view).length > 0 ? [averageTable(view, kind), ...effectFigures(view, kind)] : []),
    ...(view.tables.curves.length > 0 ? [curvesTable(view, kind)] : []),
    ...constantBlocks(view, kind),
    ...comparisonFigures(view, kind),
    ...(view.tables.predictions.length > 0 ? [predictionsTable(view, kind)] : []),
    ...profileFigures(view, kind),
  ];
}

function averageTable(view: VaryingView, kind: Kind): Table {
  const { tables, inputs, options } = view;
  const { windowFrom: from, windowTo: to } = tables.fit[0];
  const rows = effectsOf(view).map(({ label }, k) => {
    const [average, constancy] = [tables.average[k + 1], tables.constancy[k + 1]];
    return [label, formatRatio(average), formatP(average.p), formatNumber(constancy.estimate), formatP(constancy.p)];
  });
  return plainTable(
    `${measureOf(kind)}: the average ${from === null || to === null ? "over time" : formatSpan({ from, to }, inputs.sample)}, and the test of constancy`,
    ["Term", `Average ratio (${formatLevel(options.level)} CI)`, "p", "Drift", "p, constancy"],
    rows,
    {
      footnotes: [`The average is geometric. Drift: the slope of the log ratio on ${driftWords(options)}.`],
    },
  );
}

function driftWords({ drift, power }: VaryingView["options"]): string {
  if (drift) return `${drift}, where t is the time`;
  return power === 1 ? "time" : `time to the power ${formatGiven(power)}`;
}

function curvesTable(view: VaryingView, kind: Kind): Table {
  const { tables, options } = view;
  const effects = effectsOf(view);
  const shown = effects.length > 0 ? effects : [{ ...INTERCEPT, label: "Baseline" }];
  const exp = (value: number | null) => (value === null ? null : Math.exp(value));
  const rows = shown.flatMap(({ name, label }): TableRow[] => [
    { cells: [label], role: "heading" },
    ...tables.curves
      .filter(({ term }) => term === name)
      .map(({ time, estimate, se, lower, upper }): TableRow => {
        const ratio = formatRatio({ ratio: exp(estimate), lower: exp(lower), upper: exp(upper) });
        return { cells: [formatGiven(time), formatNumber(estimate), formatNumber(se), ratio], role: "item" };
      }),
  ]);
  const baseline = `${kind === "frequency" ? "Mean number of events" : "Cumulative hazard"} with all terms at 0`;
  return plainTable(
    effects.length > 0 ? `${measureOf(kind)} by each time` : baseline,
    [
      timeLabel(scaleOf(view, kind)),
      "Coefficient",
      "Standard error",
      `${effects.length > 0 ? "Ratio" : "Value"} (${formatLevel(options.level)} CI)`,
    ],
    rows,
  );
}

function constantBlocks({ tables, inputs: { sample }, options }: VaryingView, kind: Kind): Block[] {
  if (tables.coefficients.length === 0) return [];
  const layout = { ...sample.layout, covariates: sample.layout.covariates.slice(options.covariates.length) };
  const ratios = {
    rows: tables.coefficients,
    layout,
    measure: kind === "frequency" ? "Mean ratio" : "Hazard ratio",
    level: options.level,
  };
  const caption = "Effects taken as constant over time";
  return [ratioTable(ratios, caption), forestPlot(ratios, caption)];
}

function predictionsTable(view: VaryingView, kind: Kind): Table {
  const { tables, inputs, options } = view;
  const names = [...new Set(tables.predictions.map(({ profile }) => profile))];
  const footnotes = inputs.sample.profiles.map(({ name, description }) => `${name}: ${description}.`);
  if (kind !== "frequency") {
    const series = names.map((label) => ({
      label,
      rows: tables.predictions.filter(({ profile }) => profile === label),
    }));
    const table = estimatesTable("Predicted chance of no event yet", options.level, series, scaleOf(view, kind));
    return { ...table, footnotes: [...footnotes, ...(table.footnotes ?? [])] };
  }
  return plainTable(
    "Predicted mean number of events",
    ["Profile", timeLabel(inputs.sample), `Mean (${formatLevel(options.level)} CI)`],
    tables.predictions.map((row) => [row.profile, formatGiven(row.time), formatInterval(row)]),
    { footnotes },
  );
}

export function varyingChoices({ tables, inputs: { sample }, options }: VaryingView): string[] {
  const [{ n, events, from, to }] = tables.fit;
  return [
    `The outcome is ${inSentence(sample.eventLabel)}: ${formatCount(events, "event")} in ${formatCount(n, "subject")}.`,
    sample.endedOtherwise > 0
      ? `Follow-up ended with another status, which counts as censoring, in ${formatCount(sample.endedOtherwise, "subject")}.`
      : "",
    from !== null && to !== null
      ? `The curves run ${formatSpan({ from, to }, sample)}: the first and last event times at which the events so far and those still at risk give every coefficient one finite value.`
      : "",
    options.window ? "" : "The window runs from the first to the ninth decile of the event times, within that range.",
    options.horizon === undefined ? "" : `Follow-up is cut at ${formatTime(options.horizon, sample)}.`,
    sample.varying === 0 && tables.coefficients.length > 0
      ? "No effect varies, so the constant effects have sandwich errors, by subject."
      : "",
    refitChoice(options, "with an exponential multiplier for each subject"),
  ].filter(Boolean);
}
