import type { Binary } from "../../../data/inputs/columns.js";
import { AnalysisError } from "../../../faults/errors.js";
import { sum } from "../../../math/arrays.js";
import type { Context } from "../../define.js";

/** Fails the analysis unless there is a case and a control. */
export function countCases({ name, isCase, caseLabel }: Binary, context: Context): { cases: number; controls: number } {
  const cases = sum(isCase);
  const controls = isCase.length - cases;
  if (cases === 0 || controls === 0) {
    const found = `${name} is ${caseLabel} in ${cases === 0 ? "no" : "every"} analysed row`;
    throw new AnalysisError(
      `There are no ${cases === 0 ? "cases" : "controls"}: ${found}. Check \`case\` and \`where\`.`,
    );
  }
  if (cases === 1 || controls === 1) {
    context.warn(`There is only one ${cases === 1 ? "case" : "control"}, so standard errors cannot be estimated.`);
  }
  return { cases, controls };
}
