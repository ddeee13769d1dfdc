import { z } from "zod";
import { wholeFollowUp } from "../../engine/time-varying/episodes.js";
import { defineMethod } from "../define.js";
import { sampleInput } from "./inputs.js";
import { presentVarying, varyingChoices } from "./present.js";
import { runVarying } from "./run.js";
import { options, tables } from "./shape.js";

export default defineMethod({
  title: "Mean frequency with time-varying effects",
  summary: "How do covariates change the mean number of recurrent events by each time?",
  options: options.extend({
    estimator: z
      .enum(["dynamic", "temporal"])
      .default("dynamic")
      .describe(
        "`dynamic` uses all follow-up. `temporal` regresses the count at each time among those still followed, and takes no `constant`.",
      ),
  }),
  tables,

  inputs: (given) => ({ sample: sampleInput(given, "frequency") }),

  check(_, { estimator, constant }, rows) {
    if (estimator === "temporal" && constant.length > 0) {
      rows.fault(
        "constant",
        "The `temporal` estimator has no constant effects. Move these to `covariates`, or use `dynamic`.",
      );
    }
  },

  run({ sample }, given, context) {
    const episodes = wholeFollowUp(sample.histories, given.horizon);
    return runVarying({ sample, episodes, kind: "frequency", estimator: given.estimator }, given, context);
  },

  present: (view) => presentVarying(view, "frequency"),
  choices: (view) => [
    ...varyingChoices(view),
    view.options.estimator === "temporal"
      ? "The temporal estimator is used: each time has its own regression among those still followed."
      : "The dynamic estimator is used: a subject counts until follow-up ends.",
  ],
});
