import { formatCount } from "../../../document/numbers.js";
import { climbs } from "../../../engine/subdistribution/parametric/climb.js";
import { countImpossible, fitParametric, type ParametricFit } from "../../../engine/subdistribution/parametric/fit.js";
import { isDirect } from "../../../engine/subdistribution/parametric/predict.js";
import type { Climber } from "../../../engine/subdistribution/parametric/search.js";
import { subsetOf } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf } from "../../../faults/suggest.js";
import { indexesWhere, minimum, sum } from "../../../math/arrays.js";
import { gatherRows } from "../../../math/matrix.js";
import { type Context, defineMethod } from "../../define.js";
import { warnOfLayout } from "../../shared/coefficients.js";
import { groupWords } from "../../shared/groups.js";
import { curveRows, observedRows } from "./curves.js";
import { estimateRows, peakRows } from "./estimates.js";
import { causesOf, check, type Inputs, inputs, lambdaOf, type Options } from "./inputs.js";
import { choices, present } from "./present.js";
import { options, tables } from "./shape.js";

const aicOf = ({ free, logLik }: ParametricFit) => 2 * free.length - 2 * logLik;

export default defineMethod({
  title: "Parametric cumulative incidence",
  summary: "What smooth curves describe the incidence of every cause, and where do they level off?",
  options,
  tables,
  inputs,
  check,

  async run(inputs, options, context) {
    const { groups, design } = inputs;
    const fits = await fitGroups(inputs, options, context);
    const aics = options.distribution.map((_, d) => sum(fits.map((own) => aicOf(own[d]))));
    const best = aics.indexOf(minimum(aics));
    warnOfLayout(context, design.layout);
    if (options.joint === "clayton" && options.lambda === "estimate") {
      context.warn(
        "The dependence is identified by the assumed distributions alone: any other fits the same data with other margins. Treat it as a sensitivity analysis, and try fixed values of `lambda`.",
      );
    }
    for (const [g, own] of fits.entries()) warnOfGroup(context, own[best], g, inputs);
    const estimates = fits.map((own, g) => ({
      ...estimateRows(own[best], groups.names[g], inputs, options),
      peaks: peakRows(own[best], groups.names[g], inputs, options),
    }));
    const curves = fits.flatMap((own, g) =>
      curveRows({ fit: own[best], rivals: own.toSpliced(best, 1), g }, inputs, options, context),
    );
    return {
      parameters: joined(estimates, "parameters"),
      coefficients: joined(estimates, "coefficients"),
      predictions: joined(curves, "predictions"),
      curve: joined(curves, "curve"),
      alternatives: joined(curves, "alternatives"),
      observed: design.layout.variables.length === 0 ? observedRows(inputs, context) : undefined,
      cure: joined(curves, "cure"),
      peaks: joined(estimates, "peaks"),
      dependence: joined(estimates, "dependence"),
      likelihood: joined(estimates, "likelihood"),
      tests: joined(estimates, "tests"),
      models: fits.flatMap((own, g) =>
        own.map((fit) => {
          const keys = { group: groups.names[g], distribution: fit.model.distribution };
          return { ...keys, logLik: fit.logLik, parameters: fit.free.length, aic: aicOf(fit) };
        }),
      ),
      fit: [
        { distribution: options.distribution[best], logLik: sum(fits.map((own) => own[best].logLik)), aic: aics[best] },
      ],
    };
  },

  present,
  choices,
});

/** One table from its parts, or none if they have no rows. */
function joined<Name extends string, Part extends Record<Name, unknown[]>>(parts: Part[], name: Name) {
  const rows = parts.flatMap((part): Part[Name][number][] => part[name]);
  return rows.length > 0 ? rows : undefined;
}

/** For each group, a fit of each distribution. */
async function fitGroups(inputs: Inputs, options: Options, context: Context): Promise<ParametricFit[][]> {
  const { outcome, groups, design } = inputs;
  const { phi, joint } = options;
  const settings = { causes: causesOf(inputs).length, phi, lambda: lambdaOf(options), profile: joint === "clayton" };
  const climbAll: Climber = (problem, starts) => context.repeat(climbs, { problem, starts }, starts.length);
  const fits: ParametricFit[][] = [];
  for (let g = 0; g < groups.count; g++) {
    const rows = indexesWhere(outcome.time.length, (i) => groups.index[i] === g);
    const [own, x] = groups.count === 1 ? [outcome, design.x] : [subsetOf(outcome, rows), gatherRows(design.x, rows)];
    fits.push([]);
    for (const distribution of options.distribution) {
      const fit = await fitParametric(own, x, distribution, settings, climbAll);
      if (!Number.isFinite(fit.logLik)) {
        throw new AnalysisError(
          `No parameters of ${distribution} fit ${groupWords(groups, g)}. Try a \`phi\` of 0 or more.`,
        );
      }
      fits[g].push(fit);
    }
  }
  return fits;
}

function warnOfGroup(context: Context, fit: ParametricFit, g: number, { groups, design }: Inputs): void {
  const whose = groupWords(groups, g);
  const { distribution } = fit.model;
  const aliased = design.layout.terms.filter((_, j) => !fit.kept.includes(j)).map(({ name }) => name);
  if (aliased.length > 0) {
    context.warn(
      `In ${whose}, no coefficient can be estimated for ${listOf(aliased)}: constant there, or a combination of earlier terms. Predictions take it as 0.`,
    );
  }
  if (!fit.covariance) {
    const simpler = distribution === "gompertz" ? "" : "the simpler form `gompertz`, ";
    context.warn(
      `In ${whose}, the parameters of ${distribution} are not identified: the likelihood is flat, or rises as one of them runs off. The curves and the log-likelihood stand, but nothing has an error or a test. Try ${simpler}fixed values of \`phi\` and \`lambda\`, or merging levels that have no events.`,
    );
  }
  const impossible = isDirect(fit) ? countImpossible(fit) : 0;
  if (impossible > 0) {
    context.warn(
      `In ${whose}, the incidences of ${formatCount(impossible, "subject")} add to more than 1 at their own time. \`joint: cause-specific\` cannot do that.`,
    );
  }
}
