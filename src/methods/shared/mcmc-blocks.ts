import type { Block, Table } from "../../document/blocks.js";
import type { Layer, Panel } from "../../document/chart.js";
import { formatFixed, formatNumber } from "../../document/numbers.js";
import { plainTable } from "./blocks.js";
import { LEAST_ESS, type McmcRows, MOST_RHAT, RANK_BINS } from "./mcmc.js";

/** The table of diagnostics, and the traces and rank histograms of the worst parameters. Nothing without chains. */
export function mcmcBlocks(rows: McmcRows, label: (parameter: string) => string = (name) => name): Block[] {
  if (rows.diagnostics.length === 0) return [];
  const table = diagnosticsTable(rows, label);
  const parameters = [...new Set(rows.traces.map(({ parameter }) => parameter))];
  if (parameters.length === 0) return [table];
  const chains = [...new Set(rows.traces.map(({ chain }) => chain))];
  const panels = parameters.flatMap((parameter): Panel[] => {
    const byChain = <Row extends { parameter: string; chain: number }>(all: Row[]) =>
      chains.map((chain) => all.filter((row) => row.parameter === parameter && row.chain === chain));
    return [tracePanel(label(parameter), byChain(rows.traces)), rankPanel(label(parameter), byChain(rows.ranks))];
  });
  return [
    table,
    {
      kind: "figure",
      name: "traces",
      caption:
        "Thinned traces and rank histograms of the parameters with the largest R-hat. Chains that have mixed overlap, and their histograms are flat.",
      alt: "For each parameter, the draws of each chain against the iteration, and each chain's histogram of ranks.",
      chart: { type: "panels", panels, legend: chains.map((chain) => `Chain ${chain}`) },
    },
  ];
}

function diagnosticsTable({ diagnostics }: McmcRows, label: (parameter: string) => string): Table {
  return plainTable(
    "Convergence of the chains",
    ["Parameter", "R-hat", "Bulk ESS", "Tail ESS", "Monte Carlo error"],
    diagnostics.map(({ parameter, rhat, essBulk, essTail, mcse }) => [
      label(parameter),
      formatFixed(rhat, 3),
      formatFixed(essBulk, 0),
      formatFixed(essTail, 0),
      formatNumber(mcse, 2),
    ]),
    {
      footnotes: [
        `ESS: effective sample size. R-hat should be at most ${MOST_RHAT}, and each ESS at least ${LEAST_ESS}.`,
      ],
    },
  );
}

function tracePanel(title: string, chains: McmcRows["traces"][]): Panel {
  const layers = chains.map(
    (rows, series): Layer => ({
      mark: "line",
      series,
      faint: true,
      x: rows.map(({ iteration }) => iteration),
      y: rows.map(({ value }) => value),
    }),
  );
  return { title, x: { label: "Iteration" }, y: { label: "Draw" }, layers };
}

function rankPanel(title: string, chains: McmcRows["ranks"][]): Panel {
  const layers = chains.map(
    (rows, series): Layer => ({
      mark: "line",
      series,
      step: true,
      x: [0, ...rows.map(({ bin }) => bin / RANK_BINS)],
      y: [...rows, ...rows.slice(-1)].map(({ share }) => share),
    }),
  );
  const top = Math.max(2 / RANK_BINS, ...chains.flat().map(({ share }) => share));
  return {
    title,
    x: { label: "Rank among all draws (%)", percent: true, domain: [0, 1] },
    y: { label: "Draws (%)", percent: true, domain: [0, top] },
    layers: [{ mark: "rule", axis: "y", at: 1 / RANK_BINS, faint: true }, ...layers],
  };
}
