import type { Block } from "../../../document/blocks.js";
import type { Panel } from "../../../document/chart.js";
import { formatFixed, formatGiven } from "../../../document/numbers.js";
import { slopeOf } from "../../../engine/subdistribution/transformation/link.js";
import { maximum, minimum } from "../../../math/arrays.js";
import { plainTable } from "../../shared/blocks.js";
import { eventWords } from "../../shared/follow-up.js";
import { panelFigures } from "../../shared/panels.js";
import { forestPlot, type Ratios, ratioTable } from "../../shared/ratios.js";
import { levelFigures, profileFigures } from "../../shared/subdistribution/incidence-figures.js";
import { countsParagraph, predictionTable } from "../../shared/subdistribution/prediction-table.js";
import { changingTerms, varianceOf } from "../../shared/subdistribution/sample.js";
import { aboutData, aboutEvent, aboutTimeCovariates, aboutVariance } from "../../shared/subdistribution/wording.js";
import { FAMILIES, linkWords, type Results, type Row } from "./shape.js";

const FAMILY_NAMES: Record<string, string> = { logarithmic: "Logarithmic", "box-cox": "Box-Cox" };

/** The two links that have a name of their own. */
function modelName({ family, parameter }: Pick<Row<"models">, "family" | "parameter">) {
  const { rate, power } = slopeOf({ family: family === "box-cox" ? family : "logarithmic", parameter });
  if (rate === 0 || power === 0) return "Fine-Gray";
  return rate === 1 && power === -1 ? "Proportional odds" : "";
}

export function present(results: Results): Block[] {
  const { tables, inputs, options } = results;
  return [
    countsParagraph(tables.fit[0]),
    ...(tables.models.length > 1 ? linkBlocks(results) : []),
    ...(tables.coefficients.length > 0 ? ratioBlocks(results) : []),
    ...(tables.predictions.length > 0
      ? [predictionTable(tables.predictions, inputs, options.level), ...profileFigures(results)]
      : []),
    ...levelFigures(results),
  ];
}

/** With Bellach et al.'s Figure 1. */
function linkBlocks({ tables: { models, fit } }: Results): Block[] {
  const [best] = fit;
  const isBest = ({ family, parameter }: Row<"models">) => family === best.family && parameter === best.parameter;
  const rows = models.map((model) => [
    FAMILY_NAMES[model.family],
    [modelName(model), isBest(model) ? "Best fit" : ""].filter(Boolean).join(". "),
    formatGiven(model.parameter),
    formatFixed(model.logLik, 2),
    formatFixed(model.aic, 2),
  ]);
  const values = models.flatMap(({ logLik }) => logLik ?? []);
  const margin = (maximum(values) - minimum(values)) / 10 || 1;
  const panels = FAMILIES.flatMap((family): Panel[] => {
    const own = models.filter((model) => model.family === family);
    if (own.length < 2) return [];
    const points = { series: 0, x: own.map(({ parameter }) => parameter), y: own.map(({ logLik }) => logLik) };
    return [
      {
        title: FAMILY_NAMES[family],
        x: { label: family === "logarithmic" ? "r" : "ρ" },
        y: { label: "Log-likelihood", domain: [minimum(values) - margin, maximum(values) + margin] },
        layers: [
          { mark: "line", ...points },
          { mark: "points", ...points },
        ],
      },
    ];
  });
  const words = {
    name: "links",
    caption: "Weighted log-likelihood against the parameter of the link",
    alt: "For each family of links, the log-likelihood at each value of its parameter, joined by a line.",
  };
  return [
    plainTable("The links compared", ["Family", "Remark", "Parameter", "Log-likelihood", "AIC"], rows, {
      labels: 2,
      footnotes: ["The likelihood is weighted, so its differences are a guide and not a test."],
    }),
    ...panelFigures(words, panels),
  ];
}

function ratioBlocks({ tables, inputs, options }: Results): Block[] {
  const { outcome, design } = inputs;
  const { layout } = design;
  const measures = { "Fine-Gray": "Subdistribution hazard ratio", "Proportional odds": "Odds ratio" };
  const name = modelName(tables.fit[0]);
  const measure = name ? measures[name] : "Initial hazard ratio";
  const extra = changingTerms(inputs, options).names;
  const ratios: Ratios = { rows: tables.coefficients, layout, extra, measure, level: options.level };
  const caption = `${measure}s for ${eventWords(outcome)}, under the ${linkWords(tables.fit[0])}`;
  return [ratioTable(ratios, caption), forestPlot(ratios, caption)];
}

export function choices({ tables, inputs, options }: Results): string[] {
  const link = linkWords(tables.fit[0]);
  return [
    ...aboutEvent(inputs),
    tables.models.length > 1
      ? `Of ${tables.models.length} links, the ${link} had the highest likelihood. The errors take it as known.`
      : `The model has the ${link}.`,
    aboutData(inputs),
    aboutVariance(inputs, varianceOf(options) === "model" ? "model" : "full"),
    ...aboutTimeCovariates(inputs),
    "Tied events share one jump of the baseline.",
    ...(tables.predictions.length > 0 ? ["Limits for an incidence F are symmetric in log(−log(1 − F))."] : []),
  ];
}
