import { type MonotoneModel, MonotonePosterior } from "../../../engine/bayesian/monotone/posterior.js";
import { monotoneChains } from "../../../engine/bayesian/monotone/sampler.js";
import { addPrior, type NormalPrior, scaledPrior } from "../../../engine/bayesian/normal-prior.js";
import { rateLikelihood } from "../../../engine/bayesian/rates.js";
import { standardize, standardizeRow, unscale } from "../../../engine/regression/standardize.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf } from "../../../faults/suggest.js";
import { countOf, indexes, maximum, sum } from "../../../math/arrays.js";
import { tabulateMatrix } from "../../../math/matrix.js";
import { newton } from "../../../math/newton.js";
import { significant } from "../../../math/rounding.js";
import { type Context, defineMethod } from "../../define.js";
import { coefficientRows, INTERCEPT, warnOfLayout } from "../../shared/coefficients.js";
import { censorsOtherCauses, OVERSTATED_RISK } from "../../shared/follow-up.js";
import { mcmcRows } from "../../shared/mcmc.js";
import { formatTime, roundTimes } from "../../shared/times.js";
import { refuseFailureAtZero } from "../baselines.js";
import { ascending, checkKept } from "../posteriors.js";
import { checkPrior, improperPosterior, normalPriorOf } from "../priors.js";
import { curveTables, fitTables, parameterTables } from "./estimates.js";
import { choices, present } from "./present.js";
import { type Data, inputs, type Options, options, tables } from "./shape.js";

export default defineMethod({
  title: "Proportional hazards with an unknown baseline and link",
  summary: "Does a free baseline, or a free link, predict better than the parametric model?",
  options,
  tables,
  inputs,

  check({ outcome, design, potential }, given, rows) {
    checkPrior(given.prior, design.layout.terms, rows);
    if (given.shape !== 1) refuseFailureAtZero(outcome, given, "shape", "shape: 1", rows);
    if (given.spacing !== 1) refuseFailureAtZero(outcome, given, "spacing", "spacing: 1", rows);
    if (modelsOf(given, design.x.columns).length === 0) {
      rows.fault("models", "An unknown link needs `covariates`. Add some, or ask for EE or NE.");
    }
    if (!potential) return;
    if (given.prior !== "jeffreys")
      rows.fault("potential", "`potential` is for `prior: jeffreys`. Remove it, or say that.");
    const message = "A row cannot be followed beyond its censoring time. Correct these rows:";
    rows.refuse("potential", [potential.name], (i) => potential.values[i] < outcome.time[i] * (1 - 1e-9), message);
  },

  async run(data, given, context) {
    const { outcome, design } = data;
    const { chains, warmup, iterations, level } = given;
    const { common, mode, parametric, scaling, scale } = prepare(data, given, context);
    const last = maximum(outcome.time);
    const times = given.times ?? roundTimes(last, outcome.unit);
    const profiles = (design.profiles.length > 0 ? design.profiles : [{ name: "average", x: scaling.centre }]).map(
      ({ name, x }) => ({ name, x: Float64Array.of(1, ...standardizeRow(x, scaling)) }),
    );
    checkKept(chains * iterations, 2 * times.length + 4 * (scale.length + 2 * given.components), "iterations");
    warnOfLayout(context, design.layout);
    if (censorsOtherCauses(outcome)) context.warn(OVERSTATED_RISK);
    if (times.some((time) => time > last)) {
      context.warn(
        `Follow-up ends at ${formatTime(significant(last, 4), outcome)}. Later estimates rest on the model's form alone.`,
      );
    }

    const fits = [];
    for (const name of modelsOf(given, design.x.columns)) {
      const model = { ...common, free: { baseline: name[0] === "N", link: name[1] === "N" } };
      const runs = await context.repeat(monotoneChains, { model, mode, warmup, iterations }, chains, name);
      const sampled = { model: name, posterior: new MonotonePosterior(model), runs, scale };
      fits.push({
        ...parameterTables(data, given, sampled),
        ...curveTables(sampled, profiles, times, level),
        ...fitTables(data, given, sampled, context),
      });
    }
    if (given.models.every((name) => name[1] === "N")) {
      context.warn(
        "Under an unknown link a slope trades off against the link's own steepness, so its interval is too wide if the link is exponential. Read the predictions, or add EE or NE to `models`.",
      );
    }
    warnOfOrdinates(context, ascending(...fits.map(({ unstable }) => unstable)));
    return {
      coefficients: fits.flatMap((fit) => fit.coefficients),
      weights: fits.flatMap((fit) => fit.weights),
      predictions: fits.flatMap((fit) => fit.predictions),
      baseline: fits.flatMap((fit) => fit.baseline),
      baselineCurve: fits.flatMap((fit) => fit.baselineCurve),
      link: fits.flatMap((fit) => fit.link),
      cpo: fits.flatMap((fit) => fit.cpo),
      models: fits.map((fit) => fit.summary),
      correlations: fits.flatMap((fit) => fit.correlations),
      densities: fits[fits.length - 1].densities,
      residualCurve: fits.flatMap((fit) => fit.residualCurve),
      parametric,
      ...mcmcRows(
        context,
        fits.flatMap((fit) => fit.monitored),
      ),
      fit: [{ events: countOf(outcome.status, EVENT), timeScale: common.timeScale, chains, iterations }],
    };
  },

  present,
  choices,
});

function modelsOf({ models }: Options, terms: number): string[] {
  return [...new Set(models)].filter((name) => terms > 0 || name[1] === "E");
}

/** What the models share, and the parametric fit at which their chains start. */
function prepare({ outcome, design, potential }: Data, given: Options, context: Context) {
  const { time, status, entry } = outcome;
  const { components, spacing, concentration, shape } = given;
  const terms = [INTERCEPT, ...design.layout.terms];
  const events = countOf(status, EVENT);
  const intercept = typeof given.prior === "object" ? given.prior.intercept : undefined;
  if (events === 0 && !(intercept && given.timeScale)) {
    throw new AnalysisError(
      "No row has the event, so the posterior is improper. Give `timeScale` and `prior.intercept`.",
    );
  }
  const exposureIn = (unit: number) => time.map((t, i) => (t / unit) ** shape - ((entry?.[i] ?? 0) / unit) ** shape);
  const last = maximum(time);
  if (last === 0) throw new AnalysisError("Every time is 0, so there is no follow-up. Check `outcome.time`.");
  const timeScale = given.timeScale ?? last * (sum(exposureIn(last)) / events) ** (1 / shape);

  const { x, ...scaling } = standardize(design.x);
  const scale = [1, ...scaling.scale];
  const slopes = normalPriorOf(given.prior, design.layout.terms);
  const unscaled = {
    mean: Float64Array.of(intercept?.mean ?? 0, ...slopes.mean),
    sd: Float64Array.of(intercept?.sd ?? Infinity, ...slopes.sd),
  };
  const prior = scaledPrior(unscaled, scale);
  const spells = { row: indexes(x.rows), cell: new Int32Array(x.rows), exposure: exposureIn(timeScale), event: status };
  const start = Float64Array.from(scale, (_, j) => (j === 0 ? Math.log((events || 1) / sum(spells.exposure)) : 0));
  const maximise = (penalty?: NormalPrior) =>
    newton((point) => {
      const likelihood = rateLikelihood(spells, x, point);
      return penalty ? addPrior(likelihood, penalty, point) : likelihood;
    }, start);
  const { estimate, covariance, aliased, infinite, converged } = maximise(prior);
  const unbounded = terms.filter((_, j) => j > 0 && (aliased[j] || infinite[j] || !converged));
  if (unbounded.length > 0) throw improperPosterior(unbounded.map(({ name }) => name));
  const parametric = coefficientRows(terms, unscale(maximise(), { scale: Float64Array.from(scale) }), given.level).map(
    ({ term, estimate, se }) => ({ term, estimate: Number.isFinite(se) ? estimate : null, se }),
  );
  if (parametric.some(({ estimate }) => estimate === null)) {
    context.warn("The likelihood alone has no finite maximum, so some estimates rest on the prior.");
  }

  const censoring = potential?.values ?? time.map((t, i) => (status[i] === EVENT ? Infinity : t));
  const common: Omit<MonotoneModel, "free"> = {
    outcome: { time, status, entry },
    x: tabulateMatrix(x.rows, scale.length, (i, j) => (j === 0 ? 1 : x.values[i * x.columns + j - 1])),
    components,
    spacing,
    concentration,
    shape,
    timeScale,
    prior,
    potential: given.prior === "jeffreys" ? censoring : undefined,
  };
  return { common, mode: { estimate, covariance }, parametric, scaling, scale };
}

const NAMED_ROWS = 10;

function warnOfOrdinates(context: Context, rows: number[]): void {
  if (rows.length === 0) return;
  const more = rows.length > NAMED_ROWS ? [`${rows.length - NAMED_ROWS} more`] : [];
  const named = listOf([...rows.slice(0, NAMED_ROWS).map(String), ...more]);
  context.warn(
    `The predictive ordinate of ${rows.length > 1 ? "rows" : "row"} ${named} rests on fewer than 100 effective draws, as is usual for an outlier. LPML may then be off by a few units: do not choose a model on so small a gap.`,
  );
}
