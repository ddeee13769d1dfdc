import type { Rows } from "../../data/rows.js";
import { fitCauseSpecific } from "../../engine/fine-gray/cause-specific.js";
import type { ExternalCovariates } from "../../engine/fine-gray/external.js";
import { COMPETING, EVENT } from "../../engine/survival/outcome.js";
import { quote, suggest } from "../../faults/suggest.js";
import type { Matrix } from "../../math/matrix.js";
import type { Context } from "../define.js";
import { coefficientRows, warnOfFit } from "../shared/coefficients.js";
import { changingTerms, type Sample } from "../shared/subdistribution/sample.js";
import { withoutSpaces } from "../shared/time-functions.js";
import type { Options } from "./shape.js";

/** The covariates of the model for the other causes, if they are not all. */
export function otherCovariates({ causeSpecific }: Options): string[] | undefined {
  return typeof causeSpecific === "object" ? causeSpecific.other.map(withoutSpaces) : undefined;
}

export function checkCauseSpecific({ design, timeCovariates }: Sample, options: Options, rows: Rows): void {
  const names = [...design.layout.covariates, ...(timeCovariates?.terms ?? [])].map(({ name }) => withoutSpaces(name));
  for (const [k, name] of (otherCovariates(options) ?? []).entries()) {
    if (names.includes(name)) continue;
    rows.fault(
      ["causeSpecific", "other", k],
      `${quote(name)} is not a covariate. ${suggest(name, names, "covariates")}`,
    );
  }
}

/** The model of the cause, then that of the others if there are any. */
export function causeSpecificModels(sample: Sample, options: Options, context: Context) {
  const { outcome, design, timeCovariates } = sample;
  const { names, timeTerms, external } = changingTerms(sample, options);
  const terms = [...design.layout.terms, ...names];
  const models = [
    { cause: outcome.cause?.code as string, status: EVENT, words: "the cause", chosen: undefined },
    { cause: "other", status: COMPETING, words: "the other causes", chosen: otherCovariates(options) },
  ];
  return models
    .filter(({ status }) => outcome.status.includes(status))
    .map(({ cause, status, words, chosen }) => {
      const isChosen = ({ name }: { name: string }) => chosen?.includes(withoutSpaces(name)) ?? true;
      const columns = design.layout.covariates.flatMap((covariate) => covariate.terms.map(() => isChosen(covariate)));
      const externals = timeCovariates?.terms.map(isChosen) ?? [];
      const isKept = [...columns, ...timeTerms.map(({ column }) => columns[column]), ...externals];
      const fit = fitCauseSpecific(outcome, status, keeping(design.x, columns), {
        timeTerms,
        external: external && keepingExternal(external, externals),
      });
      const aliased = fit.aliased.map((isAliased, j) => isAliased && isKept[j]);
      const warn = (message: string) => context.warn(`Cause-specific model of ${words}: ${message}`);
      warnOfFit({ warn }, terms, { ...fit, aliased });
      const rows = coefficientRows(terms, fit, options.level).filter((_, j) => isKept[j]);
      return { fit, rows: rows.map((row) => ({ cause, ...row })) };
    });
}

/** A term that is left out becomes 0. Its coefficient is then 0, and the profiles fit the model as they are. */
function keeping(x: Matrix, isKept: boolean[]): Matrix {
  return isKept.includes(false)
    ? { ...x, values: x.values.map((value, at) => (isKept[at % x.columns] ? value : 0)) }
    : x;
}

function keepingExternal({ sources, pathOf }: ExternalCovariates, isKept: boolean[]): ExternalCovariates {
  return { sources, pathOf: (own) => (times) => keeping(pathOf(own)(times), isKept) };
}
