import type { Block } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import { formatFixed, formatGiven, formatInterval, formatLevel, formatNumber } from "../../../document/numbers.js";
import { maximum } from "../../../math/arrays.js";
import { capitalized, plainTable } from "../../shared/blocks.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import { estimatesTable, lineLayer } from "../../shared/curves.js";
import { outcomeChoices, survivalWord } from "../../shared/follow-up.js";
import { mcmcChoice } from "../../shared/mcmc.js";
import { mcmcBlocks } from "../../shared/mcmc-blocks.js";
import { panelFigures } from "../../shared/panels.js";
import { formatTime, timeAxis } from "../../shared/times.js";
import { asCredible, bandLayers, CREDIBLE, credibleHeading, where } from "../posteriors.js";
import { densityPanel, priorChoices } from "../priors.js";
import { residualFigures } from "../residuals.js";
import type { MonotoneView } from "./shape.js";

const MEANINGS: Record<string, string> = {
  EE: "EE: parametric",
  NE: "NE: unknown baseline",
  EN: "EN: unknown link",
  NN: "NN: both unknown",
};

export function present(view: MonotoneView): Block[] {
  const { tables, inputs, options } = view;
  const models = tables.models.map(({ model }) => model);
  const terms = [INTERCEPT, ...inputs.design.layout.terms];
  const label = (parameter: string) =>
    terms.find(({ name }) => name === parameter)?.label ?? capitalized(parameter).replace(/\[(\d+)\]/, " weight $1");
  const comparison = tables.models.map((row) => [
    MEANINGS[row.model],
    formatNumber(row.parameters),
    formatFixed(row.deviance, 1),
    formatFixed(row.lpml, 1),
  ]);
  const coefficients = models.flatMap((model) => [
    { cells: [MEANINGS[model]], role: "heading" as const },
    ...where(tables.coefficients, { model }).map((row) => ({
      cells: [label(row.term), formatInterval(row), formatNumber(row.se)],
      role: "item" as const,
    })),
  ]);
  const series = [...new Set(tables.predictions.map(({ profile }) => profile))].flatMap((profile) =>
    models.map((model) => ({ label: `${profile}, ${model}`, rows: where(tables.predictions, { model, profile }) })),
  );
  const densities = [...new Set(tables.densities.map(({ parameter }) => parameter))].map((parameter) => {
    const isSlope = terms.some(({ name }) => name === parameter);
    // Jeffreys's prior is neither flat nor a product, so a slope has no curve of its own under it.
    const withPrior = !(isSlope && options.prior === "jeffreys");
    const rows = where(tables.densities, { parameter });
    return densityPanel(label(parameter), isSlope ? "Coefficient" : "Weight", rows, withPrior);
  });
  const survival = `Posterior mean of ${survivalWord(inputs.outcome).toLowerCase()}`;
  return [
    plainTable("Fit of the models", ["Model", "Parameters", "Mean deviance", "LPML"], comparison, {
      footnotes: [
        "LPML: the sum of the log leave-one-out predictive ordinates. Higher is better; a few units are noise.",
      ],
    }),
    plainTable("Posterior of the coefficients", ["Term", credibleHeading("Mean", options.level), "SD"], coefficients, {
      footnotes: [
        CREDIBLE,
        "Under an unknown link a coefficient is not a log hazard ratio, and its interval holds the doubt about the link.",
      ],
    }),
    asCredible(estimatesTable(survival, options.level, series, inputs.outcome)),
    ...curveFigures(view, models),
    ...ordinateFigures(view, models),
    ...residualFigures([{ rows: tables.residualCurve }], models),
    ...panelFigures(
      {
        name: "densities",
        caption: `Priors and posteriors under ${models.at(-1)}`,
        alt: "Two density curves for each parameter.",
      },
      densities,
    ),
    ...mcmcBlocks(tables, (parameter) => `${parameter.slice(0, 2)}: ${label(parameter.slice(3))}`),
  ];
}

function curveFigures({ tables, inputs: { outcome }, options: { level } }: MonotoneView, models: string[]): Block[] {
  const banded = models.findLast((model) => model[0] === "N") ?? models[0];
  const baselines = Object.entries({ hazard: "Hazard", cumulativeHazard: "Cumulative hazard" }).map(
    ([measure, label]): Panel => ({
      x: timeAxis(outcome, maximum(outcome.time)),
      y: { label },
      legend: models,
      layers: models.flatMap((model, k) => {
        const rows = where(tables.baselineCurve, { model, measure });
        return model === banded ? bandLayers(rows, k) : [lineLayer(rows, { series: k })];
      }),
    }),
  );
  const links = models
    .filter((model) => model[1] === "N")
    .map((model): Panel => {
      const rows = where(tables.link, { model }).map((row) => ({ ...row, time: row.index }));
      const layers: Layer[] = [{ mark: "rule", axis: "y", at: 1 }, ...bandLayers(rows, 0)];
      return {
        title: MEANINGS[model],
        x: { label: "Linear index" },
        y: { label: "Link over exponential", scale: "log" },
        layers,
      };
    });
  const band = `pointwise ${formatLevel(level)} credible band`;
  return [
    ...panelFigures(
      {
        name: "baseline",
        caption: `Posterior mean of the hazard at the mean covariates, with the ${band} of ${banded}`,
        alt: "The hazard and the cumulative hazard against time, a line for each model.",
      },
      baselines,
    ),
    ...panelFigures(
      {
        name: "link",
        caption: `The unknown link relative to the exponential, with its ${band}. The prior is centred on the line at 1.`,
        alt: "The ratio of the fitted link to the exponential, against the linear index.",
      },
      links,
    ),
  ];
}

function ordinateFigures({ tables: { cpo } }: MonotoneView, models: string[]): Block[] {
  if (models.length < 2 || cpo.length === 0) return [];
  const first = where(cpo, { model: models[0] });
  const layers = models.slice(1).map((model, series): Layer => {
    const y = where(cpo, { model }).map((row, k) => (row.cpo && first[k].cpo ? row.cpo / first[k].cpo : null));
    return { mark: "points", series, x: first.map(({ row }) => row), y };
  });
  const panel: Panel = {
    x: { label: "Row" },
    y: { label: `Ordinate over that of ${models[0]}`, scale: "log" },
    legend: models.slice(1),
    layers: [{ mark: "rule", axis: "y", at: 1 }, ...layers],
  };
  const caption = `How well each row is predicted from the others. Above 1, a model does better than ${models[0]}.`;
  return panelFigures({ name: "cpo", caption, alt: "Ratios of conditional predictive ordinates by row." }, [panel]);
}

export function choices({ inputs: { outcome, design }, options, tables: { fit } }: MonotoneView): string[] {
  const { prior, components, spacing, concentration, shape } = options;
  const intercept = typeof prior === "object" ? prior.intercept : undefined;
  const scale = formatTime(Number(fit[0].timeScale?.toPrecision(4)), outcome);
  const censoring = options.potential
    ? `the censoring times in ${options.potential}`
    : "no censoring of the rows that failed";
  const priors = [
    ...priorChoices(prior, design.layout.terms),
    intercept
      ? `The intercept has a normal prior of mean ${formatGiven(intercept.mean)} and SD ${formatGiven(intercept.sd)}.`
      : "The intercept has a flat prior.",
  ];
  return [
    ...outcomeChoices(outcome),
    `An unknown function mixes ${components} beta distributions of spacing ${formatGiven(spacing)}, whose weights have a symmetric Dirichlet prior of concentration ${formatGiven(concentration)}.`,
    `The baseline is centred on a Weibull of shape ${formatGiven(shape)}, whose scale, ${scale}, was ${options.timeScale ? "given" : "taken from these data"}.`,
    ...(prior === "jeffreys" ? [`The coefficients have Jeffreys's prior, with ${censoring}.`] : priors),
    mcmcChoice(options),
  ];
}
