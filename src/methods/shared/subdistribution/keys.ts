import { z } from "zod";
import { cause, column, columns, covariates, oneOrMore, profiles, times } from "../options.js";

/** The keys of `fine-gray` that other regressions on a subdistribution may take too. */
export const sampleKeys = {
  cause,
  covariates: covariates.default([]),
  censoringBy: columns.optional().describe("The column, or columns, within whose groups censoring is estimated."),
  censoringTime: column
    .optional()
    .describe("The column with the time at which follow-up would have ended. No weights are then needed."),
  variance: z
    .enum(["sandwich", "full", "model"])
    .optional()
    .describe(
      "`sandwich` is cmprsk's, and the default. `full` also counts what a censoring group's curve does to the events of other groups. `model` is the inverse information, and the default with `censoringTime`.",
    ),
  timeEffects: z
    .record(z.string(), oneOrMore(z.string()))
    .optional()
    .describe("A covariate, then expressions in `t`. Each multiplies every column of that covariate."),
  timeCovariates: z
    .record(z.string(), z.string())
    .optional()
    .describe(
      "External covariates that change with time: a name, then an expression in `t` and number columns, as in `{ newWard: admitted + t > 400 }`. Each must be known at all times whatever happens to the subject. A profile gives a value for those columns too.",
    ),
  profiles,
  times,
};
