import { z } from "zod";
import { formatCount } from "../../document/numbers.js";
import { pooled } from "../../engine/mcmc/chains.js";
import { diagnose, rankCounts } from "../../engine/mcmc/diagnostics.js";
import { listOf } from "../../faults/suggest.js";
import { evenIndexes } from "../../math/arrays.js";
import { sortedCopy } from "../../math/sort.js";
import { interpolatedQuantile, mean, standardDeviation } from "../../math/summary.js";
import type { Context } from "../define.js";
import { known, number, type RowOf, text } from "../tables.js";

// What every sampler shares: its keys, its summaries and its tables. The blocks are in mcmc-blocks.ts.

export const mcmcOptions = {
  chains: z.int().min(1).max(16).default(4).describe("The number of Markov chains, each from its own start."),
  warmup: z.int().min(0).max(200_000).default(1000).describe("The iterations discarded at the start of each chain."),
  iterations: z.int().min(10).max(200_000).default(2500).describe("The iterations kept in each chain, after warmup."),
};

export interface McmcOptions {
  chains: number;
  warmup: number;
  iterations: number;
}

/** For `fit`. They are `null` in a run without chains. */
export const mcmcFitColumns = { chains: number, iterations: number } as const;

export const mcmcTables = {
  diagnostics: {
    about: "Rank-normalised split R-hat, bulk and tail effective sample sizes, and the Monte Carlo error of the mean.",
    keys: { parameter: text },
    values: { rhat: number, essBulk: number, essTail: number, mcse: number },
  },
  traces: {
    about: "Evenly thinned draws of the two parameters with the largest R-hat.",
    keys: { parameter: text, chain: known, iteration: known },
    values: { value: number },
  },
  ranks: {
    about: "For the same parameters, the share of a chain's draws in each of 20 equal ranges of rank.",
    keys: { parameter: text, chain: known, bin: known },
    values: { share: known },
  },
} as const;

export type McmcRows = { [Name in keyof typeof mcmcTables]: RowOf<(typeof mcmcTables)[Name]>[] };

export interface Monitored {
  name: string;
  /** Its draws, an array for each chain. */
  chains: readonly Float64Array[];
}

export const MOST_RHAT = 1.01;
export const LEAST_ESS = 400;
export const RANK_BINS = 20;
const TRACED = 2;
const TRACE_POINTS = 125;

/** The posterior mean, standard deviation, median and equal-tailed limits of the draws of all chains. */
export function posteriorRow(draws: Float64Array | readonly Float64Array[], level: number) {
  const sorted = sortedCopy(draws instanceof Float64Array ? draws : pooled(draws));
  const [lower, median, upper] = [(1 - level) / 2, 0.5, (1 + level) / 2].map((p) => interpolatedQuantile(sorted, p));
  return { estimate: mean(sorted), se: standardDeviation(sorted), median, lower, upper };
}

/** The rows of `mcmcTables`, with a warning of poor mixing that ends in `cure`. */
export function mcmcRows(
  context: Pick<Context, "warn">,
  monitored: readonly Monitored[],
  cure = "Raise `iterations`, and `warmup` if the traces drift.",
): McmcRows {
  const diagnostics = monitored.map(({ name, chains }) => ({ parameter: name, ...diagnose(chains) }));
  const names = (test: (row: (typeof diagnostics)[number]) => boolean) =>
    diagnostics.filter(test).map(({ parameter }) => parameter);
  const poor = names(({ rhat, essBulk, essTail }) => rhat > MOST_RHAT || essBulk < LEAST_ESS || essTail < LEAST_ESS);
  if (poor.length > 0) {
    context.warn(
      `The chains have mixed poorly for ${listOf(poor)} (R-hat above ${MOST_RHAT}, or fewer than ${LEAST_ESS} effective draws), so the estimates are not reliable. ${cure}`,
    );
  }
  const undiagnosed = names(({ essBulk }) => Number.isNaN(essBulk));
  if (undiagnosed.length > 0) {
    context.warn(`There are no diagnostics for ${listOf(undiagnosed)}: the draws are constant, not finite or too few.`);
  }
  const tailless = names(({ essBulk, essTail }) => essBulk > 0 && Number.isNaN(essTail));
  if (tailless.length > 0) {
    context.warn(`There is no tail sample size for ${listOf(tailless)}: over 5% of the draws share the largest value.`);
  }
  const worst = [...monitored.keys()]
    .filter((j) => !Number.isNaN(diagnostics[j].rhat))
    .sort((a, b) => diagnostics[b].rhat - diagnostics[a].rhat)
    .slice(0, TRACED)
    .map((j) => monitored[j]);
  return { diagnostics, traces: worst.flatMap(traceRows), ranks: worst.flatMap(rankRows) };
}

function traceRows({ name: parameter, chains }: Monitored): McmcRows["traces"] {
  return chains.flatMap((draws, c) =>
    evenIndexes(draws.length, TRACE_POINTS).map((k) => ({
      parameter,
      chain: c + 1,
      iteration: k + 1,
      value: draws[k],
    })),
  );
}

function rankRows({ name: parameter, chains }: Monitored): McmcRows["ranks"] {
  return rankCounts(chains, RANK_BINS).flatMap((counts, c) =>
    Array.from(counts, (count, bin) => ({ parameter, chain: c + 1, bin: bin + 1, share: count / chains[c].length })),
  );
}

/** A sentence for the note. */
export function mcmcChoice({ chains, warmup, iterations }: McmcOptions): string {
  return `The posterior was sampled by ${formatCount(chains, "chain")} of ${formatCount(iterations, "iteration")}, after ${formatCount(warmup, "iteration")} of warmup.`;
}
