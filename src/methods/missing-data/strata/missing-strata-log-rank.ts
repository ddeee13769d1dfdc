import { formatCount } from "../../../document/numbers.js";
import { logRank } from "../../../engine/classic/log-rank.js";
import { localStrata } from "../../../engine/missing-data/local-strata.js";
import { type StrataTest, strataTest } from "../../../engine/missing-data/strata-test.js";
import { fitNuisance } from "../../../engine/regression/nuisance.js";
import { CENSORED, EVENT, groupsAmong, subsetOf } from "../../../engine/survival/outcome.js";
import { productLimit } from "../../../engine/survival/product-limit.js";
import { AnalysisError } from "../../../faults/errors.js";
import { countBelow, countOf, gather, indexesWhere, maximum, sum } from "../../../math/arrays.js";
import { histogram } from "../../../math/histogram.js";
import { column, gatherRows, row, tabulateMatrix } from "../../../math/matrix.js";
import { standardDeviation } from "../../../math/summary.js";
import { type Context, defineMethod } from "../../define.js";
import { groupRiskTables, numbersAtRisk } from "../../shared/at-risk.js";
import { warnOfRank } from "../../shared/follow-up.js";
import { groupWords } from "../../shared/groups.js";
import { timeTicks } from "../../shared/times.js";
import { chiSquaredRow } from "../../shared/wald.js";
import { separationMessage, warnOfAliased, warnOfWeight } from "../missingness.js";
import { choices, present } from "./present.js";
import { check, type Inputs, inputs, type Options, options, tables } from "./shape.js";

export default defineMethod({
  title: "Log-rank test with missing strata",
  summary: "Do randomised groups differ within strata, when the stratum is unknown for some subjects?",
  options,
  tables,
  inputs,
  check,

  async run(inputs, options, context) {
    const { outcome, groups, strata } = inputs;
    const { horizon = Infinity } = options;
    const stratumOf = new Int32Array(outcome.time.length).fill(-1);
    for (const [k, i] of strata.present.entries()) stratumOf[i] = strata.value.index[k];
    const unknown = indexesWhere(stratumOf.length, (i) => stratumOf[i] < 0);
    const fitted =
      unknown.length > 0
        ? await (options.stratumModel === "local" ? localChances : logisticChances)(
            stratumOf,
            inputs,
            context,
            unknown,
            options,
          )
        : [];
    const membership = strata.value.names.map((_, l) =>
      Float64Array.from(stratumOf, (own, i) => (own < 0 ? fitted[l][i] : Number(own === l))),
    );
    const test = strataTest(outcome, groups, membership, options.censoringWeights, horizon);
    const counted = {
      time: outcome.time,
      status: outcome.status.map((status, i) => (outcome.time[i] > horizon ? CENSORED : status)),
    };
    const complete = logRank(subsetOf(counted, strata.present), groupsAmong(groups, strata.present), {
      strata: strata.value,
    });

    const countIn = (g: number, isCounted: (row: number) => boolean) =>
      indexesWhere(stratumOf.length, (i) => groups.index[i] === g && isCounted(i)).length;
    const groupRows = groups.names.map((group, g) => {
      const [n, events, missing] = [
        () => true,
        (i: number) => counted.status[i] === EVENT,
        (i: number) => stratumOf[i] < 0,
      ].map((isCounted) => countIn(g, isCounted));
      if (missing === n)
        context.warn(
          `No stratum is known in ${groupWords(groups, g)}, so its strata are taken wholly from the other groups.`,
        );
      return { group, n, events, missing, score: test.scores[g], se: test.se[g] };
    });
    warnOfRank(context, "The calibrated test", test, groups);
    warnOfRank(context, "The complete-case test", complete, groups);
    warnOfWeight(context, test.maxWeight, "That costs power: set an earlier `horizon`.");
    const { p } = chiSquaredRow(test);
    if (options.censoringWeights && p < 1 - options.level && p > (1 - options.level) / 2)
      context.warn(
        "Large late weights make the calibrated test slightly liberal, and its p-value is only just significant. Read it as borderline, or set a `horizon`.",
      );
    return {
      tests: Object.entries({ calibrated: test, "complete-case": complete }).map(([name, result]) => ({
        test: name,
        ...chiSquaredRow(result),
      })),
      groups: groupRows,
      strata: strata.value.names.map((stratum, l) => ({
        stratum,
        known: countOf(stratumOf, l),
        expected: sum(membership[l]),
      })),
      ...curveTables(test, inputs, context),
      ...(inputs.auxiliary.x.columns > 0 && unknown.length > 0 && { chances: chanceRows(fitted, unknown, inputs) }),
      fit: [{ missing: unknown.length, events: countOf(counted.status, EVENT), maxWeight: test.maxWeight }],
    };
  },

  present,
  choices,
});

/** For each stratum, each row's fitted chance of it. */
function logisticChances(
  stratumOf: Int32Array,
  { auxiliary: { x, layout }, strata }: Inputs,
  context: Context,
): Float64Array[] {
  const model = fitNuisance(x, stratumOf, strata.value.count);
  if (model.separating.length > 0) throw new AnalysisError(separationMessage("auxiliary", model.separating, layout));
  warnOfAliased(context, "auxiliary", model, layout);
  return model.probabilities;
}

/** The same, with NaN for the rows of known stratum. Unknown rows with the same values share one fit. */
async function localChances(
  stratumOf: Int32Array,
  { auxiliary: { x }, strata }: Inputs,
  context: Context,
  unknown: Int32Array,
  { span, degree }: Options,
): Promise<Float64Array[]> {
  const spreads = Array.from({ length: x.columns }, (_, j) => standardDeviation(gather(column(x, j), strata.present)));
  const scaled = tabulateMatrix(x.rows, x.columns, (i, j) =>
    spreads[j] > 0 ? x.values[i * x.columns + j] / spreads[j] : 0,
  );
  const keyOf = (i: number) => row(scaled, i).join();
  const points = new Map(Array.from(unknown, (i) => [keyOf(i), i]));
  const model = {
    known: gatherRows(scaled, strata.present),
    points: gatherRows(scaled, [...points.values()]),
    stratumOf: strata.value.index,
    strata: strata.value.count,
    span,
    degree,
  };
  const fits = await context.repeat(localStrata, model, points.size);
  const byKey = new Map([...points.keys()].map((key, k) => [key, fits[k]]));
  const own = Array.from(stratumOf, (stratum, i) => (stratum < 0 ? byKey.get(keyOf(i)) : undefined));
  const lowered = own.filter((fit) => fit?.lowered).length;
  if (lowered > 0)
    context.warn(
      `For ${formatCount(lowered, "row")} the neighbours could not bear degree ${degree}, so it was lowered. A larger \`span\` avoids that.`,
    );
  return strata.value.names.map((_, l) => Float64Array.from(own, (fit) => fit?.chances[l] ?? Number.NaN));
}

function chanceRows(fitted: Float64Array[], unknown: Int32Array, { strata }: Inputs) {
  return strata.value.names.flatMap((stratum, l) =>
    Object.entries({ known: strata.present, unknown }).flatMap(([rows, among]) => {
      const chances = gather(fitted[l], among);
      return Number.isNaN(chances[0])
        ? []
        : histogram(chances, 20, [0, 1]).map(({ from, to, count }) => ({
            stratum,
            rows,
            from,
            to,
            share: count / among.length,
          }));
    }),
  );
}

function curveTables({ times, running, uncensored }: StrataTest, { outcome, groups }: Inputs, context: Context) {
  const riskTables = groupRiskTables(outcome, groups);
  const curve = riskTables.flatMap((table, g) => {
    const survival = productLimit(table);
    return context.thin(table.times.length).map((k) => {
      const cell = countBelow(times, table.times[k]) * groups.count + g;
      return {
        group: groups.names[g],
        time: table.times[k],
        estimate: survival[k],
        uncensored: uncensored.values[cell],
        score: running.values[cell],
      };
    });
  });
  return { curve, numbersAtRisk: numbersAtRisk(riskTables, groups, timeTicks(maximum(outcome.time), outcome.unit)) };
}
