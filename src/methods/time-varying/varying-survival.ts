import { wholeFollowUp } from "../../engine/time-varying/episodes.js";
import { defineMethod } from "../define.js";
import { sampleInput } from "./inputs.js";
import { presentVarying, varyingChoices } from "./present.js";
import { runVarying } from "./run.js";
import { options, tables } from "./shape.js";

export default defineMethod({
  title: "Survival with time-varying effects",
  summary: "How do covariates change the cumulative hazard by each time, some with constant effects and some not?",
  options,
  tables,

  inputs: (given) => ({ sample: sampleInput(given, "survival") }),

  run({ sample }, given, context) {
    const episodes = wholeFollowUp(sample.histories, given.horizon);
    return runVarying({ sample, episodes, kind: "survival" }, given, context);
  },

  present: (view) => presentVarying(view, "survival"),
  choices: varyingChoices,
});
