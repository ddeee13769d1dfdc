import { codeOf } from "../../data/codes.js";
import type { Design } from "../../data/inputs/design.js";
import type { Code, Rows } from "../../data/rows.js";
import { formatPStatement } from "../../document/numbers.js";
import { standardError } from "../../engine/accuracy/estimated.js";
import { binormalImprovements, mahalanobis } from "../../engine/discrimination/binormal.js";
import {
  type Comparison,
  type Improvement,
  improvements,
  refitter,
  resampleImprovements,
} from "../../engine/discrimination/reclassification.js";
import { expit, fitLogistic } from "../../engine/regression/logistic.js";
import { waldTest } from "../../engine/regression/wald.js";
import { replicatesOf } from "../../engine/resampling/bootstrap.js";
import { listOf, quote } from "../../faults/suggest.js";
import { column, type Matrix, tabulateMatrix } from "../../math/matrix.js";
import { type Context, defineMethod } from "../define.js";
import { countCases } from "../shared/accuracy/cases.js";
import { mayTest } from "../shared/accuracy/comparisons.js";
import { warnOfSkipped } from "../shared/bootstrap.js";
import { addedTerms, areNested, type Marker, scoresOf, warnOfOptimism } from "../shared/markers.js";
import { chiSquaredRow, waldRow } from "../shared/wald.js";
import { presentReclassification, reclassificationChoices } from "./reclassification-report.js";
import { inputs, type Options, options, tables } from "./reclassification-shape.js";
import { describeRisks, histogramRows } from "./reclassification-tables.js";

export default defineMethod({
  title: "Reclassification",
  summary: "By how much does a new risk model beat an old one for a binary outcome?",
  options,
  tables,
  inputs,

  check({ markers }, options, rows) {
    for (const marker of markers) checkRisks(marker, options, rows);
    const [old, next] = markers;
    if (old.name === next.name && !old.model === !next.model)
      rows.fault("new", "`old` and `new` are the same. Name two models.");
    checkSameRows(markers, rows);
    if (options.unnest !== undefined && !nestingOf(markers, options)) {
      rows.fault(
        "unnest",
        "`unnest` is for nested logistic models, both fitted on the rows of this analysis. Remove it.",
      );
    }
  },

  async run({ response, markers }, options, context) {
    const { isCase } = response;
    const { cutoffs, stratified, variance } = options;
    const { cases } = countCases(response, context);
    const rate = cases / isCase.length;
    const models = markers.map((marker) => ({
      risk: marker.values ?? scoresOf(marker, context).map(expit),
      x: isRefittable(marker, options) ? designOf(marker).x : undefined,
    }));
    const comparison = { isCase, models, cutoffs, stratified };
    const nesting = nestingOf(markers, options);
    const added = nesting && testAdded(nesting, isCase, context);
    const isRefitted = models.some(({ x }) => x);
    const trusts = (measure: string) =>
      added ? added.isStrong && FLAT_IN_COEFFICIENTS.includes(measure) : !isRefitted;
    warnOfOptimism(context, markers);
    if (variance === "formula" && isRefitted) {
      const which = added?.isStrong ? "the IDI and the indices with cutoffs" : "any of the measures";
      context.warn(
        `The formula ignores that the models were fitted, and cannot be trusted here for ${which}. Say \`variance: auto\`.`,
      );
    }
    const { rows, replicates } = await improvementRows(comparison, options, context, {
      name: "improvement",
      resample: variance === "bootstrap" || (variance === "auto" && isRefitted),
      usesFormula: (measure) => variance === "formula" || (variance === "auto" && trusts(measure)),
      test: nesting ? false : mayTest(context, markers[1], markers[0]),
    });
    warnOfNarrowFormula(rows, context);
    const histograms = rows.flatMap((row, k) =>
      replicates && row.component === "overall" ? histogramRows(row, replicates[k]) : [],
    );
    return {
      improvement: rows,
      added: added?.rows,
      ...describeRisks(comparison, markers, context),
      binormal: nesting && binormalRows(markers, comparison, rate),
      unnested: options.unnest === undefined ? undefined : await unnestedRows(markers, comparison, options, context),
      ...(histograms.length > 0 && { replicates: histograms }),
      fit: [{ cases, rate, nested: nesting ? 1 : 0 }],
    };
  },

  present: presentReclassification,
  choices: reclassificationChoices,
});

/** With normal predictors the expectations of these do not move with the coefficients (Demler et al. 2017, section 3.4). */
const FLAT_IN_COEFFICIENTS = ["auc", "nri-continuous", "nri-event-rate"];
/** From this Wald p-value down, the added terms are far enough from useless. */
const STRONG = 1e-5;

const designOf = ({ model }: Marker) => model?.inputs as Design;

function isOfResponse({ model }: Marker, options: Options): boolean {
  return model?.options.response === options.response && codeOf(model.options.case as Code) === codeOf(options.case);
}

const isRefittable = (marker: Marker, options: Options) =>
  marker.model?.rows === "same" && isOfResponse(marker, options);

function checkRisks(marker: Marker, options: Options, rows: Rows): void {
  const { name, key, values, model } = marker;
  if (values) {
    rows.refuse(
      key,
      [name],
      (i) => values[i] < 0 || values[i] > 1,
      `${quote(name)} must hold risks between 0 and 1. Correct these cells:`,
    );
  } else if (model?.method !== "logistic") {
    rows.fail(
      key,
      `${quote(name)} is a ${model?.method} model. Name a logistic analysis, or a column of probabilities.`,
    );
  } else if (!isOfResponse(marker, options)) {
    rows.warn(
      `The model ${name} has another \`response\` or \`case\` than this analysis. Its risks are taken as they are, and it is not refitted.`,
    );
  }
}

/** Nested models must be fitted on the same rows, which a missing value in an added covariate prevents. */
function checkSameRows([old, next]: Marker[], rows: Rows): void {
  const [small, large] = addedTerms(old, next) ? [old, next] : [next, old];
  if (!areNested(old, next) || small.model?.rows !== "overlapping" || large.model?.rows !== "same") return;
  const [inner, outer] = [small, large].map((marker) => designOf(marker).layout.variables.map(({ name }) => name));
  const conditions = outer
    .filter((name) => !inner.includes(name))
    .map((name) => `!missing(${/^\w+$/.test(name) ? name : `\`${name}\``})`);
  const cure =
    conditions.length > 0
      ? ` If missing values are the reason, add to ${small.name}: where: "${conditions.join(" && ")}"`
      : "";
  rows.fault(
    small.key,
    `The nested models ${small.name} and ${large.name} were fitted on different rows. Give both the same \`where\`.${cure}`,
  );
}

interface Nesting {
  small: Matrix;
  large: Matrix;
  /** The columns of `large` that `small` lacks. */
  added: number[];
}

/** Either may be the larger, so that dropping terms is judged as adding them is. */
function nestingOf([old, next]: Marker[], options: Options): Nesting | undefined {
  if (!isRefittable(old, options) || !isRefittable(next, options)) return undefined;
  const [small, large] = addedTerms(old, next) ? [old, next] : [next, old];
  const added = addedTerms(small, large);
  return added && { small: designOf(small).x, large: designOf(large).x, added };
}

function testAdded({ small, large, added }: Nesting, isCase: Uint8Array, context: Context) {
  const [inner, outer] = [fitLogistic(small, isCase), fitLogistic(large, isCase)];
  const [innerRank, outerRank] = [inner, outer].map(({ aliased }) => aliased.filter((isAliased) => !isAliased).length);
  const ratio = chiSquaredRow({ statistic: Math.max(2 * (outer.logLik - inner.logLik), 0), df: outerRank - innerRank });
  const wald = chiSquaredRow(
    waldTest(
      outer,
      added.map((j) => j + 1),
    ),
  );
  if (Number.isNaN(wald.p))
    context.warn("An added coefficient is infinite or cannot be estimated, so there is no Wald test.");
  if (!(ratio.p <= 0.05)) {
    context.warn(
      `The added terms may be useless (likelihood-ratio ${formatPStatement(ratio.p)}). The measures are then not normal, and no interval is reliable, the bootstrap's included.`,
    );
  }
  const hasBinary = added.some((j) => new Set(column(large, j)).size === 2);
  return {
    rows: [
      { test: "likelihood-ratio", ...ratio },
      { test: "wald", ...wald },
    ],
    isStrong: wald.p < STRONG && !hasBinary,
  };
}

interface Plan {
  name: string;
  resample: boolean;
  usesFormula(measure: Improvement["measure"]): boolean;
  test: boolean;
}

async function improvementRows(comparison: Comparison, { level, resamples }: Options, context: Context, plan: Plan) {
  const { isCase, models, cutoffs } = comparison;
  const found = improvements(
    models.map(({ risk }) => risk),
    isCase,
    cutoffs,
  );
  const drawn = plan.resample
    ? await context.repeat(resampleImprovements, comparison, resamples, plan.name)
    : undefined;
  const replicates = drawn && found.map((_, k) => replicatesOf(drawn, k));
  if (replicates)
    warnOfSkipped(context, replicates, "a model was separated or did not converge, or there was no case or no control");
  const rows = found.map(({ measure, component, estimate, se: seFormula }, k) => {
    const seBootstrap = standardError({ estimate, replicates: replicates?.[k] });
    const variance = plan.usesFormula(measure) ? "formula" : "bootstrap";
    const row = waldRow(estimate, variance === "formula" ? seFormula : seBootstrap, level);
    if (row.se === 0 && plan.test)
      context.warn(`A component of ${measure} has a standard error of 0, as when nobody moves, so it has no test.`);
    const errors = { variance, seFormula, seBootstrap, relativeBias: seFormula / seBootstrap - 1 };
    return { measure, component, ...row, ...(!plan.test && { statistic: null, p: null }), ...errors };
  });
  return { rows, replicates };
}

const TOO_SMALL = -0.2;

/** The formulas hold for normal predictors in large samples, which the bootstrap beside them checks. */
function warnOfNarrowFormula(rows: Awaited<ReturnType<typeof improvementRows>>["rows"], context: Context): void {
  const narrow = rows.filter(
    (row) => row.component === "overall" && row.variance === "formula" && row.relativeBias < TOO_SMALL,
  );
  if (narrow.length === 0) return;
  context.warn(
    `For ${listOf(narrow.map(({ measure }) => measure))} the formula's standard error, which makes the interval, is over a fifth below the bootstrap's. To be cautious, say \`variance: bootstrap\`.`,
  );
}

function binormalRows(markers: Marker[], { isCase, cutoffs }: Comparison, rate: number) {
  const [old, next] = markers.map((marker) => mahalanobis(designOf(marker).x, isCase));
  const rows = binormalImprovements([Math.min(old, next), Math.max(old, next)], rate, cutoffs);
  return rows.map(({ measure, estimate }) => ({ measure, estimate: next < old ? -estimate : estimate }));
}

/** Gives each model a weak predictor of its own, so that neither lies within the other (Demler et al. 2017, section 3.7). */
async function unnestedRows(markers: Marker[], comparison: Comparison, options: Options, context: Context) {
  const { isCase } = comparison;
  const random = context.random("unnest");
  const models = markers.flatMap((marker) => {
    const { rows, columns, values } = designOf(marker).x;
    const noise = (i: number) => (options.unnest ?? 0) * isCase[i] + random.normal();
    const x = tabulateMatrix(rows, columns + 1, (i, j) => (j < columns ? values[i * columns + j] : noise(i)));
    const risk = refitter(x, isCase)();
    return risk ? [{ x, risk }] : [];
  });
  if (models.length < 2) {
    context.warn("With the noise added a model is separated, so there is no table of unnested models. Lower `unnest`.");
    return undefined;
  }
  const plan = { name: "unnested", resample: true, usesFormula: () => false, test: true };
  return (await improvementRows({ ...comparison, models }, options, context, plan)).rows;
}
