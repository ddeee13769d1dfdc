import { z } from "zod";
import { type Numbers, numbers } from "../../../data/inputs/columns.js";
import { type Design, design, designLike } from "../../../data/inputs/design.js";
import { all, combine, type Input, mapInput } from "../../../data/inputs/input.js";
import { allCauses } from "../../../data/inputs/outcome.js";
import { type Layout, layoutOf } from "../../../data/layout.js";
import type { Key } from "../../../data/rows.js";
import type { Visits } from "../../../engine/discrimination/joint/model.js";
import { CENSORED } from "../../../engine/survival/outcome.js";
import { listOf, quote } from "../../../faults/suggest.js";
import { gather } from "../../../math/arrays.js";
import { gatherRows, zeros } from "../../../math/matrix.js";
import type { OptionsOf } from "../../define.js";
import { column, columns, oneOrMore } from "../../shared/options.js";
import { type FollowedSubjects, followedSubjects } from "../visits.js";

const MOST_CLASSES = 10;

export const options = z.strictObject({
  visit: column.describe(
    "The column of the time of each measurement; it needs `outcome.id`. Rows after the end of follow-up are dropped.",
  ),
  marker: column.describe("The repeated measurement. Transform it, and make powers of time, with `derive`."),
  covariates: columns.default([]).describe("The covariates whose effects on the marker are common to the classes."),
  byClass: columns
    .optional()
    .describe("Those whose effects differ by class, besides the intercept; by default the `visit` column."),
  random: columns
    .optional()
    .describe("Those with a random effect, besides the intercept; by default the `visit` column."),
  hazards: z
    .record(z.string(), columns)
    .default({})
    .describe("For a cause's status code, the baseline covariates of its hazard. Their effects differ by class."),
  classes: oneOrMore(z.int().min(1).max(MOST_CLASSES))
    .refine((list) => list.length > 0, "Give a number of classes.")
    .transform((list) => [...new Set(list)].sort((a, b) => a - b))
    .prefault([1, 2, 3])
    .describe("The number of classes, or a list from which the lowest BIC is chosen."),
  scaled: z
    .boolean()
    .default(true)
    .describe("Whether the covariance of the random effects has a factor for each class."),
  starts: z
    .int()
    .min(1)
    .max(1000)
    .default(20)
    .describe("How many starts are tried for two or more classes. The best five are finished."),
});

export type Options = OptionsOf<typeof options>;

/** What the model reads from each row, to be fitted or to predict. */
export interface JointScoring {
  marker: Numbers;
  common: Design;
  byClass: Design;
  random: Design;
  /** The status codes of the causes, and the covariates of each. */
  causes: string[];
  hazards: Design[];
}

export function jointInput(given: Options): Input<JointScoring & { data: FollowedSubjects }> {
  const { visit, byClass = [visit], random = [visit] } = given;
  const listed = Object.keys(given.hazards);
  const read = combine({
    data: followedSubjects(allCauses(given, { repeats: true }), given),
    marker: numbers(given.marker, "marker"),
    common: design(given),
    byClass: design({ covariates: byClass }, "byClass"),
    random: design({ covariates: random }, "random"),
    hazards: all(listed.map((code) => design({ covariates: given.hazards[code] }, ["hazards", code]))),
  });
  return mapInput(read, (values, rows) => {
    const { outcome, subject, rows: byVisit, starts } = values.data;
    const causes = outcome.causes.map(({ code }) => code);
    const { id = "", time = "" } = given.outcome;
    const isInstant = (i: number) => outcome.time[i] === 0 && outcome.status[i] !== CENSORED;
    const cure = `Correct these rows, or leave them out with \`where: ${time} > 0\`:`;
    rows.refuse(["outcome", "time"], [id, time], isInstant, `A Weibull hazard allows no event at time 0. ${cure}`);
    for (const [k, name] of given.covariates.entries()) {
      if (byClass.includes(name))
        rows.fault(["covariates", k], `${quote(name)} is in \`byClass\` too. Keep it in one of the two.`);
    }
    for (const [k, code] of listed.entries()) {
      const key = ["hazards", code];
      if (!causes.includes(code))
        rows.fault(key, `No analysed row has the cause ${quote(code)}. The causes are ${listOf(causes) || "none"}.`);
      for (const [v, cells] of values.hazards[k].values.entries()) {
        const { name } = values.hazards[k].layout.variables[v];
        const message = `${quote(name)} must be a baseline covariate, but in these rows it differs from the subject's first visit:`;
        rows.refuse(key, [id, name], (i) => cells[i] !== cells[byVisit[starts[subject[i]]]], message);
      }
    }
    const none = { layout: layoutOf([], []), x: zeros(rows.count, 0), values: [], profiles: [] };
    return { ...values, causes, hazards: causes.map((code) => values.hazards[listed.indexOf(code)] ?? none) };
  });
}

export function jointLike(fitted: JointScoring, key: Key): Input<JointScoring> {
  const like = ({ layout }: { layout: Layout }) => designLike(layout, key);
  const read = combine({
    marker: numbers(fitted.marker.name, key),
    common: like(fitted.common),
    byClass: like(fitted.byClass),
    random: like(fitted.random),
    hazards: all(fitted.hazards.map(like)),
  });
  return mapInput(read, (values) => ({ ...values, causes: fitted.causes }));
}

/** The marker's model on all rows, or on those `kept`; `subject` has an element for each of the rows returned. */
export function visitsOf(
  { marker, common, byClass, random }: JointScoring,
  subject: Int32Array,
  kept?: Int32Array,
): Visits {
  const rowsOf = ({ x }: Design) => (kept ? gatherRows(x, kept) : x);
  const values = kept ? gather(marker.values, kept) : marker.values;
  return { subject, marker: values, common: rowsOf(common), byClass: rowsOf(byClass), random: rowsOf(random) };
}
