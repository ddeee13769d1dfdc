import { z } from "zod";
import { gapTimes } from "../../engine/time-varying/episodes.js";
import { defineMethod } from "../define.js";
import { sampleInput } from "./inputs.js";
import { presentVarying, varyingChoices } from "./present.js";
import { runVarying } from "./run.js";
import { options, tables } from "./shape.js";

export default defineMethod({
  title: "Gap times with time-varying effects",
  summary: "How do covariates change the time from one recurrent event to the next?",
  options: options.extend({
    gaps: z
      .enum(["complete", "first"])
      .default("complete")
      .describe(
        "All complete gaps, with a total weight of 1 a subject, or the first gap alone. `times`, `window` and `horizon` are gap times.",
      ),
  }),
  tables,

  inputs: (given) => ({ sample: sampleInput(given, "gap") }),

  run({ sample }, given, context) {
    const episodes = gapTimes(sample.histories, given.gaps, given.horizon);
    return runVarying({ sample, episodes, kind: "gap" }, given, context);
  },

  present: (view) => presentVarying(view, "gap"),
  choices: (view) => [
    ...varyingChoices(view),
    view.options.gaps === "first"
      ? "Only the first gap of each subject is used."
      : "The complete gaps of a subject share a weight of 1. A censored gap is used only where it is the first.",
  ],
});
