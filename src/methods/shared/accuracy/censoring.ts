import { z } from "zod";
import { type Design, design } from "../../../data/inputs/design.js";
import type { Input } from "../../../data/inputs/input.js";
import type { Rows } from "../../../data/rows.js";
import { formatCount, formatFixed, formatGiven, formatNumber } from "../../../document/numbers.js";
import { fitCensoringCox } from "../../../engine/accuracy/censoring-models.js";
import type { CoxFit } from "../../../engine/classic/cox/fit.js";
import { CENSORED, type Survival } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { maximum } from "../../../math/arrays.js";
import type { Matrix } from "../../../math/matrix.js";
import type { Context } from "../../define.js";
import { type TermName, warnOfFit } from "../coefficients.js";
import { columns } from "../options.js";

// The keys, checks and warnings of the methods that weight for censoring at a horizon.

export function censoringOption<const Models extends readonly ["km", ...string[]]>(
  models: Models,
  byDefault = "by default, all the markers",
) {
  return z
    .strictObject({
      model: z
        .enum(models)
        .describe(
          "`km`, the Kaplan-Meier curve, assumes that censoring depends on nothing. The others let it depend on markers or covariates.",
        ),
      covariates: columns.optional().describe(`What a regression of censoring takes; ${byDefault}.`),
      until: z
        .number()
        .positive()
        .optional()
        .describe(
          "A fixed end of study, later than every horizon: censorings from then on are not events of the regression.",
        ),
    })
    .prefault({ model: "km" } as never)
    .describe("How the chance of being uncensored is estimated. One model serves all that are judged.");
}

export interface Censored {
  censoring: { model: string; covariates?: string[]; until?: number };
}

export function censoringDesign({ censoring: { covariates } }: Censored): Input<Design> | undefined {
  return covariates && design({ covariates }, ["censoring", "covariates"]);
}

export function checkCensoring({ censoring }: Censored, lastHorizon: number, rows: Rows): void {
  const isRegression = censoring.model === "cox" || censoring.model === "aalen";
  for (const key of ["covariates", "until"] as const) {
    if (censoring[key] === undefined || isRegression) continue;
    rows.fault(
      ["censoring", key],
      `The censoring model ${censoring.model} takes no \`${key}\`. Remove it, or say \`model: cox\`.`,
    );
  }
  if (censoring.until !== undefined && censoring.until <= lastHorizon) {
    rows.fault(["censoring", "until"], `\`until\` must be later than the last horizon, ${formatGiven(lastHorizon)}.`);
  }
}

/** The Cox model of censoring, with the warnings of any regression. It fails the analysis if it does not converge. */
export function checkedCensoringFit(
  outcome: Survival,
  censoring: { x: Matrix; until: number },
  terms: readonly TermName[],
  context: Context,
): CoxFit {
  const fit = fitCensoringCox(outcome, censoring);
  if (!fit.converged)
    throw new AnalysisError("The Cox model of censoring did not converge. Give it fewer `covariates`.");
  const warn = (message: string) => context.warn(`In the model of censoring: ${message}`);
  warnOfFit({ warn }, terms, fit, "as when nobody in a level is censored");
  return fit;
}

const HEAVY = 20;

export function warnOfWeight(context: Context, largest: number, where = ""): void {
  if (!(largest > HEAVY)) return;
  context.warn(
    `The largest censoring weight${where} is ${formatNumber(largest)}, so a few subjects stand for many and the estimates are unstable. Choose an earlier time.`,
  );
}

/** A mass of censorings at the end of the study says nothing of who drops out, and drags Cox's coefficients to 0. */
export function warnOfFixedEnd(context: Context, { time, status }: Survival, { censoring }: Censored): void {
  const last = maximum(time);
  if (censoring.model !== "cox" || (censoring.until ?? Infinity) <= last) return;
  const censored = time.filter((_, i) => status[i] === CENSORED);
  const atEnd = censored.filter((t) => t === last).length;
  if (atEnd < 2 || atEnd <= 0.1 * censored.length) return;
  context.warn(
    `${formatFixed(atEnd, 0)} of the ${formatCount(censored.length, "censoring")} are at the last time, which draws the censoring model's coefficients towards 0. If the study ended then, say \`until: ${last}\` under \`censoring\`.`,
  );
}
