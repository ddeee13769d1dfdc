import { groups, numbers, rowNumbers } from "../../../data/inputs/columns.js";
import { design } from "../../../data/inputs/design.js";
import { all, combine, type ValuesOf } from "../../../data/inputs/input.js";
import { singleEvent } from "../../../data/inputs/outcome.js";
import type { Rows } from "../../../data/rows.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import { quote, suggest } from "../../../faults/suggest.js";
import { countOf, sum } from "../../../math/arrays.js";
import type { View } from "../../define.js";
import { checkGroupCount } from "../../shared/groups.js";
import { checkMapping } from "../priors.js";
import type { ModelOptions, Options, options, tables } from "./shape.js";

export function inputs(given: Options) {
  const isGaps = given.timescale === "gaps";
  const { time } = given.outcome;
  return {
    outcome: singleEvent(given, { entry: !isGaps, repeats: true }),
    // The outcome's times have had their near ties merged, which would wipe out small gaps.
    gaps: isGaps && time !== undefined ? numbers(time, ["outcome", "time"]) : undefined,
    groups: groups(given.by, "by"),
    models: all(
      Object.entries(given.models).map(([name, { covariates, strata }]) =>
        combine({
          design: design({ covariates }, ["models", name, "covariates"]),
          strata: groups(strata, ["models", name, "strata"]),
        }),
      ),
    ),
    rowNumbers,
  };
}

export type Data = ValuesOf<ReturnType<typeof inputs>>;
export type PrequentialView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;

export const isBayes = ({ forecast = "bayes" }: ModelOptions) => forecast === "bayes";

const MOST_CELLS = 200;

export function check({ outcome, gaps, groups, models }: Data, given: Options, rows: Rows): void {
  checkGroupCount(groups, rows);
  if (groups.by.length > 0 && groups.names.includes("all")) {
    rows.fault("by", "A group is called `all`, the name of the whole sample. Rename it with `derive`.");
  }
  const events = countOf(outcome.status, EVENT);
  if (given.skip > 0 && given.skip >= events) rows.fault("skip", `There are only ${events} events. Lower \`skip\`.`);
  for (const [k, [name, model]] of Object.entries(given.models).entries()) {
    const fault = (key: string, message: string) => rows.fault(["models", name, key], message);
    const terms = models[k].design.layout.terms.map((term) => term.name);
    if (model.mixture) checkMixture(model, given, fault);
    if (model.prior?.sd) checkMapping(model.prior.sd, terms, "terms", ["models", name, "prior", "sd"], rows);
    else if (typeof given.prior?.sd === "object") {
      const own = Object.entries(given.prior.sd).filter(([term]) => terms.includes(term));
      checkMapping(Object.fromEntries(own), terms, "terms", ["prior", "sd"], rows);
    }
    if (model.engine === "exact" && terms.length > 0)
      fault("engine", "With covariates no engine is exact. Say `importance`.");
    if (model.engine && !isBayes(model)) fault("engine", "`engine` is for `forecast: bayes`. Remove it.");
    if (model.breaks && !isBayes(model))
      fault("breaks", "A new piece has no estimate to plug in. Say `forecast: bayes`.");
    if (model.breaks && gaps) fault("breaks", "`breaks` needs `timescale: study`.");
    if (models[k].strata.count * ((model.breaks?.length ?? 0) + 1) > MOST_CELLS) {
      fault("strata", `This makes over ${MOST_CELLS} rates. Merge strata with \`derive\`, or give fewer \`breaks\`.`);
    }
    if (model.previousGap === undefined) continue;
    const message = "A gap of 0 would make the next intensity infinite. Correct these rows:";
    if (gaps) rows.refuse(["models", name, "previousGap"], [gaps.name], (i) => gaps.values[i] === 0, message);
    else fault("previousGap", "`previousGap` needs `timescale: gaps`.");
  }
}

function checkMixture(model: ModelOptions, { models }: Options, fault: (key: string, message: string) => void): void {
  const { mixture = {}, ...others } = model;
  for (const key of Object.keys(others))
    fault(key, `A mixture has no \`${key}\` of its own. Give it to the components.`);
  if (Math.abs(sum(Object.values(mixture)) - 1) > 0.011) fault("mixture", "The prior probabilities must sum to 1.");
  for (const name of Object.keys(mixture)) {
    if (!Object.hasOwn(models, name)) {
      fault("mixture", `There is no model ${quote(name)}. ${suggest(name, Object.keys(models), "models")}`);
    } else if (models[name].mixture || !isBayes(models[name]) || models[name].engine === "tempering") {
      fault(
        "mixture",
        `${quote(name)} cannot be mixed. A component is a single Bayes model, \`exact\` or by \`importance\`.`,
      );
    }
  }
}
