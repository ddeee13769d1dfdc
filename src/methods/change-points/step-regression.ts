import { defineMethod } from "../define.js";
import { warnOfLayout } from "../shared/coefficients.js";
import { checkSteps, stepInputs } from "./steps/inputs.js";
import { fitThresholdLine } from "./steps/line.js";
import { fitRandomThresholds } from "./steps/random.js";
import { presentSteps, stepChoices } from "./steps/report.js";
import { stepOptions, stepTables } from "./steps/shape.js";
import { fitThresholds } from "./steps/thresholds.js";

export default defineMethod({
  title: "Step regression",
  summary: "At which thresholds of a covariate does the mean of a response shift?",
  options: stepOptions,
  tables: stepTables,

  inputs: stepInputs,
  check: checkSteps,

  run(inputs, options, context) {
    warnOfLayout(context, inputs.design.layout);
    if (inputs.subjects) return fitRandomThresholds(inputs, inputs.subjects, options, context);
    if (inputs.along) return fitThresholdLine(inputs, inputs.along, options, context);
    return fitThresholds(inputs, options, context);
  },

  present: presentSteps,
  choices: stepChoices,
});
