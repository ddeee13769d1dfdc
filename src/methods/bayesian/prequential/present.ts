import type { Block } from "../../../document/blocks.js";
import type { ForestRow, Layer, Panel } from "../../../document/chart.js";
import {
  formatCount,
  formatFixed,
  formatGiven,
  formatInterval,
  formatLevel,
  formatNumber,
  formatP,
} from "../../../document/numbers.js";
import { iteratedLogarithm } from "../../../engine/bayesian/prequential/tests.js";
import { listOf } from "../../../faults/suggest.js";
import { plainTable } from "../../shared/blocks.js";
import { lineLayer, percentAxis } from "../../shared/curves.js";
import { outcomeChoices } from "../../shared/follow-up.js";
import { mcmcChoice } from "../../shared/mcmc.js";
import { mcmcBlocks } from "../../shared/mcmc-blocks.js";
import { panelFigures } from "../../shared/panels.js";
import { timeLabel } from "../../shared/times.js";
import { where } from "../posteriors.js";
import { residualFigures } from "../residuals.js";
import { temperingIterations } from "./forecasts.js";
import { type Data, isBayes, type PrequentialView } from "./inputs.js";
import { priorOf, timelineOf } from "./models.js";
import type { ModelOptions, Options } from "./shape.js";

export function present(view: PrequentialView): Block[] {
  const { tables, inputs } = view;
  const models = tables.models.map(({ model }) => model);
  const label = (group: string) => inputs.groups.labels[inputs.groups.names.indexOf(group)] ?? "All";
  const tests = models.flatMap((model) => [
    { cells: [model], role: "heading" as const },
    ...where(tables.tests, { model }).map(({ group, events, total, pHigh, pLow, p }) => ({
      cells: [label(group), formatNumber(events), formatFixed(total, 1), ...[pHigh, pLow, p].map(formatP)],
      role: "item" as const,
    })),
  ]);
  const residuals = where(tables.tests, { model: models[0] }).map(({ group }) => ({
    title: label(group),
    rows: where(tables.residualCurve, { group }),
  }));
  const scores = tables.models.map(({ model, logScore }) => [model, formatFixed(logScore, 2)]);
  return [
    plainTable(
      "Tests of the forecasts",
      ["Model and group", "Events", "Forecast", "p, later", "p, sooner", "p"],
      tests,
      {
        footnotes: [
          "Forecast: the events expected up to the group's last. Later and sooner: events against their forecasts.",
        ],
      },
    ),
    plainTable("Log predictive likelihood of the monitored data", ["Model", "Log score"], scores, {
      footnotes: ["Higher is better. Between Bayes models, a difference is a log Bayes factor."],
    }),
    ...pathFigures(view, models, label),
    ...residualFigures(residuals, models),
    ...weightFigures(view),
    ...parameterFigures(view),
    ...mcmcBlocks(tables),
  ];
}

function pathFigures(
  { tables: { path } }: PrequentialView,
  models: string[],
  label: (group: string) => string,
): Block[] {
  const panelsOf = (key: "g" | "total", y: Panel["y"], guides: (counts: number[]) => Layer[]) =>
    [...new Set(path.map(({ group }) => group))].map((group): Panel => {
      const counts = where(path, { group, model: models[0] }).map(({ count }) => count);
      const lines = models.map((model, series): Layer => {
        return { mark: "line", series, x: counts, y: where(path, { group, model }).map((row) => row[key]) };
      });
      return {
        title: label(group),
        x: { label: "Events observed" },
        y,
        legend: models,
        layers: [...guides(counts), ...lines],
      };
    });
  const bounds = (counts: number[]) =>
    [-1, 0, 1].map((side): Layer => {
      const y = counts.map((n) => (n < 3 ? null : Math.max(n + side * iteratedLogarithm(n), 0)));
      return { mark: "line", faint: true, dash: side === 0 ? "solid" : "dotted", x: counts, y };
    });
  return [
    ...panelFigures(
      {
        name: "probabilities",
        caption:
          "The forecast probability that each event would have come by when it did. Near 1 events are late, and near 0 early.",
        alt: "For each group, a probability against the number of events, a line for each model.",
      },
      panelsOf("g", { label: "Probability G", domain: [0, 1] }, () => []),
    ),
    ...panelFigures(
      {
        name: "totals",
        caption:
          "Events forecast against events observed. The dotted lines, n ± √(2n log log n), are a guide and not a test.",
        alt: "For each group, the integrated predictive intensity against the number of events, with the diagonal.",
      },
      panelsOf("total", { label: "Events forecast" }, bounds),
    ),
  ];
}

function weightFigures({ tables: { weights, weightPath }, inputs: { outcome } }: PrequentialView): Block[] {
  const panels = [...new Set(weights.map(({ model }) => model))].map((model): Panel => {
    const legend = where(weights, { model }).map(({ component }) => component);
    const layers = legend.map((component, k) => lineLayer(where(weightPath, { model, component }), { series: k }));
    return { title: model, x: { label: timeLabel(outcome) }, y: percentAxis("Probability"), legend, layers };
  });
  const caption = "Probability of each component of a mixture, from its prior at time 0";
  return panelFigures({ name: "weights", caption, alt: "The components' probabilities against time." }, panels);
}

const MOST_PARAMETERS = 16;

/** `rate[m, from 2]` is `Rate: Men, from 2`. */
function parameterLabel({ design, strata }: Data["models"][number], parameter: string): string {
  const term = design.layout.terms.find(({ name }) => parameter === `ratio[${name}]`);
  if (term) return `Ratio: ${term.label}`;
  const inside = parameter.slice("rate[".length, -1);
  const g = strata.names.findIndex((name) => `${inside}, `.startsWith(`${name}, `));
  if (g >= 0) return `Rate: ${strata.labels[g]}${inside.slice(strata.names[g].length)}`;
  return `Rate ${inside}`.trim();
}

function parameterFigures({ tables: { parameters }, inputs, options: { level, models } }: PrequentialView): Block[] {
  const priors = where(parameters, { distribution: "prior" }).slice(0, MOST_PARAMETERS);
  if (priors.length === 0) return [];
  const rows = priors.flatMap(({ model, parameter }, k): ForestRow[] => {
    const estimates = where(parameters, { model, parameter }).map(({ median: estimate, lower, upper }, series) => {
      return {
        estimate,
        lower,
        upper,
        series,
        cells: [formatInterval({ estimate, lower, upper }, (value) => formatNumber(value, 2))],
      };
    });
    const item: ForestRow = {
      label: parameterLabel(inputs.models[Object.keys(models).indexOf(model)], parameter),
      role: "item",
      estimates,
    };
    return model === priors[k - 1]?.model ? [item] : [{ label: model, role: "heading", estimates: [] }, item];
  });
  const columns = [`Median (${formatLevel(level)} interval)`];
  const which = 2 * priors.length < parameters.length ? `the first ${MOST_PARAMETERS}` : "the";
  return [
    {
      kind: "figure",
      name: "parameters",
      caption: `Prior and final posterior of ${which} parameters`,
      alt: "Two intervals for each rate and hazard ratio, on a logarithmic axis.",
      chart: {
        type: "forest",
        axis: { label: "Rate or ratio", scale: "log" },
        columns,
        legend: ["Prior", "Posterior"],
        rows,
      },
    },
  ];
}

export function choices({ inputs, options }: PrequentialView): string[] {
  const isTempered = Object.values(options.models).some(({ engine }) => engine === "tempering");
  return [
    ...outcomeChoices(inputs.outcome),
    ...(inputs.gaps ? ["The rows are the successive gaps of one process."] : []),
    ...(options.skip > 0 ? [`Monitoring starts after ${formatCount(options.skip, "event")}.`] : []),
    ...Object.entries(options.models).map(([name, model]) => `The model ${name} ${modelWords(model, options)}.`),
    ...(isTempered
      ? [mcmcChoice({ ...options, iterations: temperingIterations(options, timelineOf(inputs, options)) })]
      : []),
  ];
}

function modelWords(model: ModelOptions, options: Options): string {
  const pairs = (values: Record<string, number>) =>
    listOf(Object.entries(values).map(([name, value]) => `${formatGiven(value)} for ${name}`));
  if (model.mixture) return `is a mixture, with prior probabilities ${pairs(model.mixture)}`;
  const { strata = [], breaks = [], covariates = [], previousGap } = model;
  const form = [
    strata.length > 0 ? `has a rate for each value of ${listOf(strata)}` : "has one rate",
    ...(breaks.length > 0 ? [`which starts afresh at ${listOf(breaks.map(formatGiven))}`] : []),
    ...(covariates.length > 0
      ? [`with proportional effects of ${listOf(covariates)} (a rate holds at their means)`]
      : []),
    ...(previousGap ? [`divided by the gap before (${formatGiven(previousGap)} for the first)`] : []),
  ].join(", ");
  if (!isBayes(model)) {
    return `${form}, and forecasts from ${model.forecast === "normal" ? "the normal law of " : ""}the latest maximum likelihood estimate`;
  }
  const { shape, rate, sd } = priorOf(model, options);
  const rates = `${form}. A rate's prior is gamma, of shape ${formatGiven(shape)} and rate ${formatGiven(rate)}`;
  if (covariates.length === 0) return rates;
  const spread = typeof sd === "object" ? pairs(sd) : sd ? formatGiven(sd) : "1 over that of its column in these data";
  const engine = model.engine === "tempering" ? "tempering" : formatCount(options.particles, "particle");
  return `${rates}; a slope's is normal about 0 with SD ${spread}, and is followed by ${engine}`;
}
