import { z } from "zod";
import { groups } from "../../data/inputs/columns.js";
import { labelWithUnit } from "../../data/layout.js";
import type { Block } from "../../document/blocks.js";
import type { ForestRow } from "../../document/chart.js";
import { formatCount, formatInterval, formatLevel, formatNumber, formatP } from "../../document/numbers.js";
import { weightedMeanCost } from "../../engine/induced-censoring/restricted-cost.js";
import { subsetOf } from "../../engine/survival/outcome.js";
import { gather, indexesWhere, maximum, sum } from "../../math/arrays.js";
import { mean, standardDeviation } from "../../math/summary.js";
import { defineMethod } from "../define.js";
import { plainTable } from "../shared/blocks.js";
import { byWords, checkGroupCount, groupHeading, groupWords } from "../shared/groups.js";
import { by, column } from "../shared/options.js";
import { formatTime } from "../shared/times.js";
import { waldInterval, waldRow } from "../shared/wald.js";
import { intervalColumns, known, number, text } from "../tables.js";
import { withCosts } from "./common.js";

const MODELS = {
  weighted: "Weighted for censoring",
  available: "All accrued costs (biased)",
  complete: "Complete cases (biased)",
};

function plainMean(values: Float64Array) {
  return { estimate: mean(values), se: standardDeviation(values) / Math.sqrt(values.length) };
}

const FEW_AT_HORIZON = 15;

export default defineMethod({
  title: "Mean cost up to a horizon",
  summary: "What is the mean cost accrued by a fixed time, when some follow-up ends sooner?",
  options: z.strictObject({
    cost: column.describe(
      "Each subject's cost up to the event or the `horizon`, whichever is first; nothing is prorated. It may be empty for one censored before the horizon.",
    ),
    horizon: z.number().positive().describe("The time up to which cost is counted."),
    by,
  }),
  tables: {
    costs: {
      about:
        "The `weighted` mean, and two biased ones for contrast: of all `available` costs (`null` if any is missing), and of the `complete` ones.",
      keys: { group: text, model: text },
      values: intervalColumns,
    },
    differences: {
      about: "Each later group's weighted mean minus the first group's.",
      keys: { group: text },
      values: { ...intervalColumns, statistic: number, p: number },
    },
    fit: {
      about: "`complete` counts those who had the event or were followed to the horizon.",
      keys: {},
      values: { complete: known },
    },
  },

  inputs: (options) => ({
    sample: withCosts(
      options,
      { groups: groups(options.by, "by") },
      ({ time, status }, i) => status[i] > 0 || time[i] >= options.horizon,
      ({ outcome, cost, others }) => ({ outcome, cost, ...others }),
    ),
  }),
  check: ({ sample }, _, rows) => checkGroupCount(sample.groups, rows),

  run({ sample: { outcome, cost, groups, costless } }, { horizon, level }, context) {
    const cut = {
      time: outcome.time.map((time) => Math.min(time, horizon)),
      status: outcome.status.map((status, i) => Number(status > 0 || outcome.time[i] >= horizon)),
    };
    const means = groups.names.map((_, g) => {
      const rows = indexesWhere(cut.time.length, (i) => groups.index[i] === g);
      const [own, costs] = [subsetOf(cut, rows), gather(cost.values, rows)];
      const weighted = weightedMeanCost(own, costs);
      if (Number.isNaN(weighted.estimate)) {
        context.warn(
          `Nobody in ${groupWords(groups, g)} was followed to the horizon, so it has no weighted mean. The largest usable \`horizon\` is ${formatTime(maximum(own.time), outcome)}, with costs counted up to then.`,
        );
      } else if (Number.isNaN(weighted.se)) {
        context.warn(`With one complete cost, ${groupWords(groups, g)} has no standard error.`);
      } else if (own.time.filter((time) => time >= horizon).length < FEW_AT_HORIZON && own.status.includes(0)) {
        context.warn(
          `Fewer than ${FEW_AT_HORIZON} in ${groupWords(groups, g)} were followed to the horizon. Their weights are large, and the interval is likely too short. Try an earlier \`horizon\`.`,
        );
      }
      return { weighted, available: plainMean(costs), complete: plainMean(costs.filter((_, i) => own.status[i])) };
    });
    if (cost.values.some(Number.isNaN)) {
      context.warn(
        "Some censored rows have no cost, so there is no mean of all accrued costs. The weighted mean does not need them.",
      );
    }
    const first = means[0].weighted;
    return {
      costs: means.flatMap((own, g) =>
        Object.entries(own).map(([model, { estimate, se }]) => ({
          group: groups.names[g],
          model,
          ...waldInterval(estimate, se, level),
        })),
      ),
      differences: means.slice(1).map(({ weighted }, g) => ({
        group: groups.names[g + 1],
        ...waldRow(weighted.estimate - first.estimate, Math.hypot(weighted.se, first.se), level),
      })),
      fit: [{ n: cut.time.length, dropped: context.dropped + costless, complete: sum(cut.status) }],
    };
  },

  present({ tables, inputs: { sample }, options: { horizon, level } }) {
    const { groups, cost, outcome } = sample;
    const interval = `(${formatLevel(level)} CI)`;
    const caption = `Mean cost up to ${formatTime(horizon, outcome)}${byWords(groups)}`;
    const weighted = tables.costs.filter(({ model }) => model === "weighted");
    const hasDifferences = tables.differences.length > 0;
    const cells = weighted.map((row, g) => {
      const difference = tables.differences[g - 1];
      const compared = difference ? [formatInterval(difference), formatP(difference.p)] : ["Reference", ""];
      return [groups.labels[g], formatInterval(row), formatNumber(row.se), ...(hasDifferences ? compared : [])];
    });
    const headings = [
      groupHeading(groups),
      `Mean ${interval}`,
      "Standard error",
      ...(hasDifferences ? [`Difference ${interval}`, "p"] : []),
    ];
    const rows = groups.names.flatMap((name, g): ForestRow[] => [
      { label: groups.labels[g], role: "heading", estimates: [] },
      ...tables.costs
        .filter(({ group }) => group === name)
        .map(
          ({ model, estimate, lower, upper }, series): ForestRow => ({
            label: MODELS[model as keyof typeof MODELS],
            role: "item",
            estimates: [{ estimate, lower, upper, series, cells: [formatInterval({ estimate, lower, upper })] }],
          }),
        ),
    ]);
    const figure: Block = {
      kind: "figure",
      name: "means",
      caption: `${caption}, beside two means that ignore censoring`,
      alt: "For each group, the weighted mean and two biased means, each with its interval.",
      chart: { type: "forest", axis: { label: labelWithUnit(cost) }, columns: [`Mean ${interval}`], rows },
    };
    return [plainTable(`${caption}, weighted for censoring`, headings, cells), figure];
  },

  choices: ({ tables: { fit }, inputs: { sample }, options }) => [
    `The cost up to ${formatTime(options.horizon, sample.outcome)} is complete for ${fit[0].complete} of ${formatCount(fit[0].n, "subject")}.`,
    `Censoring is estimated by Kaplan–Meier${sample.groups.count > 1 ? " within each group" : ""}, and limits are normal.`,
  ],
});
