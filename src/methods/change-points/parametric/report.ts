import type { Design } from "../../../data/inputs/design.js";
import type { Input } from "../../../data/inputs/input.js";
import type { Block, Table, TableRow } from "../../../document/blocks.js";
import type { Panel } from "../../../document/chart.js";
import {
  formatFixed,
  formatGiven,
  formatInterval,
  formatLevel,
  formatNumber,
  formatP,
  formatPercent,
  formatRatio,
} from "../../../document/numbers.js";
import { capitalized, plainTable } from "../../shared/blocks.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import { lineLayer, percentAxis } from "../../shared/curves.js";
import { mcmcBlocks } from "../../shared/mcmc-blocks.js";
import { formatTime, timeAxis } from "../../shared/times.js";
import { figure, hazardAxis, lastTime, observedLayer } from "../shared/blocks.js";
import { unseenLayers } from "../shared/extrapolation.js";
import { type HazardView, isCauseSpecific } from "../shared/hazard-method.js";
import { profilesOf } from "../shared/rows.js";
import { LABELS, type parametricOptions, type parametricTables } from "./shape.js";

type View = HazardView<typeof parametricOptions, { design: Input<Design> }, typeof parametricTables>;

/** As many times as fit across a page. */
const MOST_ABREAST = 3;

export function presentParametric(view: View): Block[] {
  const { outcome, design } = view.inputs;
  const predicts = design.layout.terms.length === 0 || design.profiles.length > 0;
  const profiles = predicts ? profilesOf(design).map(({ name }) => name) : [];
  return [
    modelsTable(view),
    ...profiles.flatMap((profile, k) => {
      const [whose, suffix] = design.profiles.length > 0 ? [` for the profile ${profile}`, `-${k + 1}`] : ["", ""];
      const { survival, hazard } = curvePanels(view, profile);
      const legend = view.options.distributions.map((model) => LABELS[model]);
      const behind =
        design.layout.terms.length === 0 && view.tables.smoothed.length > 0 ? ", over a kernel estimate (grey)" : "";
      const hazards = figure(
        `hazard${suffix}`,
        `Fitted hazards${whose}${behind}`,
        "Each distribution's hazard against time.",
        [hazard],
        legend,
      );
      if (isCauseSpecific(outcome)) return [hazards];
      const caption = `Fitted survival${whose}, over the Kaplan-Meier curve of all rows (grey steps)`;
      return [
        figure(`survival${suffix}`, caption, "Each distribution's survival curve against time.", [survival], legend),
        ...survivalTables(view, profile, whose),
        hazards,
      ];
    }),
    coefficientsTable(view),
    ...mcmcBlocks(view.tables, (parameter) => {
      const [model, ...term] = parameter.split(":");
      return `${LABELS[model as keyof typeof LABELS]}: ${termLabel(design, term.join(":"))}`;
    }),
  ];
}

/** `log(scale)` is `Log scale`. */
function termLabel({ layout }: Design, term: string): string {
  const label = [INTERCEPT, ...layout.terms].find(({ name }) => name === term)?.label;
  return label ?? (term === "q" ? "Shape q" : capitalized(term.replace(/\((.*)\)/, " $1")));
}

function limitsWord({ level, estimator }: View["options"]): string {
  return `${formatLevel(level)} ${estimator === "bayes" ? "CrI" : "CI"}`;
}

function modelsTable({ tables, inputs: { outcome, design }, options }: View): Table {
  const { horizon, estimator, distributions } = options;
  const { observedRmst } = tables.fit[0];
  const criteria =
    estimator === "ml"
      ? ({ logLik: "Log-likelihood", aic: "AIC", bic: "BIC" } as const)
      : ({ waic: "WAIC", pml: "−2 log PML" } as const);
  const extrapolates = horizon !== undefined && design.layout.terms.length === 0 && !isCauseSpecific(outcome);
  const isJudged = extrapolates && observedRmst !== null;
  const rows = tables.models.map((row, k) => [
    LABELS[distributions[k]],
    String(row.parameters),
    ...Object.keys(criteria).map((name) => formatFixed(row[name as keyof typeof criteria], 1)),
    ...(extrapolates ? [formatInterval(tables.restrictedMean.filter(({ model }) => model === row.model)[0])] : []),
    ...(isJudged ? [formatNumber(row.distance)] : []),
  ]);
  const footnotes = [
    estimator === "ml"
      ? "A lower AIC or BIC is a better fit."
      : "PML: pseudo-marginal likelihood. Lower values are better fits.",
    ...(extrapolates ? [`The restricted mean runs to ${formatTime(horizon, outcome)}.`] : []),
    ...(isJudged
      ? [
          `Under the Kaplan-Meier curve it is ${formatNumber(observedRmst)}. The distance is the area between the two curves.`,
        ]
      : []),
  ];
  const headings = [
    "Distribution",
    "Terms",
    ...Object.values(criteria),
    ...(extrapolates ? [`Restricted mean\n(${limitsWord(options)})`] : []),
    ...(isJudged ? ["Distance"] : []),
  ];
  return plainTable("The distributions compared", headings, rows, { footnotes });
}

function curvePanels(
  { tables, inputs: { outcome, design }, options }: View,
  profile: string,
): Record<"survival" | "hazard", Panel> {
  const curves = options.distributions.map((model) =>
    tables.curve.filter((row) => row.model === model && row.profile === profile),
  );
  const end = lastTime(curves[0]);
  const x = timeAxis(outcome, end);
  const unseen = unseenLayers(options, lastTime(tables.observed), end);
  const hazards = curves.map((rows) => rows.map(({ time, hazard }) => ({ time, estimate: hazard })));
  const smoothed = design.layout.terms.length === 0 ? tables.smoothed : [];
  // A hazard may be infinite at 0, so the first moments do not set the axis.
  const settled = hazards.flat().filter(({ time }) => time > end / 200);
  return {
    survival: {
      x,
      y: percentAxis("Survival"),
      layers: [
        ...unseen,
        observedLayer(tables.observed, "survival"),
        ...curves.map((rows, series) => lineLayer(rows, { series })),
      ],
    },
    hazard: {
      x,
      y: hazardAxis(outcome, settled, smoothed),
      layers: [...unseen, lineLayer(smoothed), ...hazards.map((rows, series) => lineLayer(rows, { series }))],
    },
  };
}

function survivalTables(
  { tables, inputs: { outcome, design }, options }: View,
  profile: string,
  whose: string,
): Table[] {
  const own = options.distributions.map((model) =>
    tables.survival.filter((row) => row.model === model && row.profile === profile),
  );
  const caption = `Fitted survival${whose}, in per cent (${limitsWord(options)})`;
  const cell = (row: (typeof tables.survival)[number]) => formatInterval(row, (value) => formatPercent(value));
  const labels = options.distributions.map((model) => LABELS[model]);
  const lines = own.flatMap((rows, k): TableRow[] => [
    { cells: [labels[k]], role: "heading" },
    ...rows.map((row): TableRow => ({ cells: [formatGiven(row.time), cell(row)], role: "item" })),
  ]);
  const survival =
    own[0].length > MOST_ABREAST
      ? plainTable(caption, ["Time", "Survival"], lines)
      : plainTable(
          caption,
          ["Distribution", ...own[0].map(({ time }) => formatTime(time, outcome))],
          own.map((rows, k) => [labels[k], ...rows.map(cell)]),
        );
  if (!options.horizon || design.layout.terms.length === 0) return [survival];
  const means = tables.restrictedMean
    .filter((row) => row.profile === profile)
    .map((row, k) => [labels[k], formatInterval(row)]);
  return [
    survival,
    plainTable(
      `Restricted mean to ${formatTime(options.horizon, outcome)}${whose}`,
      ["Distribution", `Mean (${limitsWord(options)})`],
      means,
    ),
  ];
}

function coefficientsTable({ tables, inputs: { design }, options }: View): Table {
  const labels = new Map(design.layout.terms.map(({ name, label }) => [name, label]));
  const isTested = labels.size > 0 && options.estimator === "ml";
  const rows = options.distributions.flatMap((model): TableRow[] => [
    {
      cells: [
        `${LABELS[model]}${labels.size === 0 ? "" : model === "gompertz" ? " (hazard ratios)" : " (time ratios)"}`,
      ],
      role: "heading",
    },
    ...tables.coefficients
      .filter((row) => row.model === model)
      .map((row): TableRow => {
        const label = labels.get(row.term);
        const ratio = labels.size > 0 ? [label ? formatRatio(row) : ""] : [];
        const cells = [
          termLabel(design, row.term),
          formatNumber(row.estimate),
          formatNumber(row.se),
          ...ratio,
          ...(isTested ? [label ? formatP(row.p) : ""] : []),
        ];
        return { cells, role: "item" };
      }),
  ]);
  const headings = [
    "Term",
    "Estimate",
    options.estimator === "ml" ? "Standard error" : "Posterior SD",
    ...(labels.size > 0 ? [`Ratio (${limitsWord(options)})`] : []),
    ...(isTested ? ["p"] : []),
  ];
  return plainTable("The terms of each distribution", headings, rows);
}
