import { z } from "zod";
import { groups, numbers } from "../../data/inputs/columns.js";
import { all } from "../../data/inputs/input.js";
import { formatCount, formatLevel, formatLimits, formatNumber } from "../../document/numbers.js";
import { listOf } from "../../faults/suggest.js";
import { countOf, gather, indexes } from "../../math/arrays.js";
import { orderByGroup } from "../../math/sort.js";
import { defineMethod } from "../define.js";
import { plainTable } from "../shared/blocks.js";
import { mcmcFitColumns, mcmcRows, mcmcTables, posteriorRow } from "../shared/mcmc.js";
import { mcmcBlocks } from "../shared/mcmc-blocks.js";
import { column, columns } from "../shared/options.js";
import { number, text } from "../tables.js";

const MOST_CHAINS = 64;

export default defineMethod({
  title: "Convergence of Markov chains",
  summary: "Can posterior draws that were made elsewhere be trusted?",
  options: z.strictObject({
    chain: column.optional().describe("The column that names each draw's chain. Without it there is one chain."),
    parameters: columns
      .refine((list) => list.length > 0 && new Set(list).size === list.length, "Name at least one column, each once.")
      .describe("The columns of draws. A chain's rows are in the order of the file, without warmup."),
  }),
  tables: {
    ...mcmcTables,
    summary: {
      about: "The mean, standard deviation, median and equal-tailed limits of the draws of all chains.",
      keys: { parameter: text },
      values: { estimate: number, se: number, median: number, lower: number, upper: number },
    },
    fit: { about: "The draws, the chains and the length of each.", keys: {}, values: mcmcFitColumns },
  },

  // A dropped row would close a gap in its chain, so rows that lack a value are kept, and refused.
  inputs: ({ chain, parameters }) => {
    const chains = groups(chain, "chain", MOST_CHAINS);
    return {
      chains: { ...chains, columns: chains.columns.map((use) => ({ ...use, optional: true })) },
      draws: all(parameters.map((name, k) => numbers(name, ["parameters", k], { optional: true }))),
    };
  },

  check({ chains, draws }, { chain }, rows) {
    const message = "A chain cannot have gaps. Fill in these rows, or drop the parameter:";
    for (const [k, { name, values }] of draws.entries()) {
      rows.refuse(["parameters", k], [name], (i) => Number.isNaN(values[i]), message);
    }
    if (chain && rows.refuse("chain", [chain], (i) => chains.index[i] < 0, "Give each of these rows its chain:"))
      return;
    const lengths = chains.names.map((_, c) => countOf(chains.index, c));
    if (new Set(lengths).size > 1) {
      const found = listOf(lengths.map(String));
      rows.fault("chain", `The chains have ${found} draws. Cut them to one length with \`where\`.`);
    }
  },

  run({ chains, draws }, { level }, context) {
    const { rows, starts } = orderByGroup(indexes(chains.index.length), chains.index, chains.count);
    const members = chains.names.map((_, c) => rows.subarray(starts[c], starts[c + 1]));
    const monitored = draws.map(({ name, values }) => ({ name, chains: members.map((own) => gather(values, own)) }));
    return {
      ...mcmcRows(context, monitored, "Run the sampler for longer, or reparameterise the model."),
      summary: monitored.map(({ name, chains }) => ({ parameter: name, ...posteriorRow(chains, level) })),
      fit: [{ chains: chains.count, iterations: members[0].length }],
    };
  },

  present({ tables, inputs: { draws }, options: { level } }) {
    const label = (parameter: string) => draws.find(({ name }) => name === parameter)?.label ?? parameter;
    const cells = tables.summary.map((row) => [
      label(row.parameter),
      ...[row.estimate, row.se, row.median].map((value) => formatNumber(value)),
      formatLimits(row),
    ]);
    const headings = ["Parameter", "Mean", "SD", "Median", `${formatLevel(level)} interval`];
    return [plainTable("Summary of the draws", headings, cells), ...mcmcBlocks(tables, label)];
  },

  choices: ({ tables: { fit } }) => [
    `The data hold ${formatCount(fit[0].chains ?? 1, "chain")} of ${formatCount(fit[0].iterations ?? 0, "draw")}. None is discarded as warmup.`,
  ],
});
