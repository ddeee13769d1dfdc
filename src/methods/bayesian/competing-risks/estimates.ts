import { betaProcess, nadarayaWatson } from "../../../engine/bayesian/smoothing/comparators.js";
import { cumulativeHazard, smoothed } from "../../../engine/bayesian/smoothing/curves.js";
import type { SmoothExtra, SmoothPrior } from "../../../engine/bayesian/smoothing/sampler.js";
import { type ChainRun, drawsOf } from "../../../engine/mcmc/chains.js";
import { aalenJohansen } from "../../../engine/survival/aalen-johansen.js";
import { curveAt } from "../../../engine/survival/curve.js";
import type { RiskTable } from "../../../engine/survival/risk-table.js";
import { sum } from "../../../math/arrays.js";
import { mean } from "../../../math/summary.js";
import type { Monitored } from "../../shared/mcmc.js";
import { credibleRow } from "../posteriors.js";

/** The measure and cause of each curve, in the order in which the chains record them. */
function curveKeys(causes: string[]) {
  return [
    { measure: "hazard", cause: "all" },
    { measure: "cumulativeHazard", cause: "all" },
    ...["probability", "incidence"].flatMap((measure) => causes.map((cause) => ({ measure, cause }))),
  ];
}

export function posteriorTables(
  runs: ChainRun<SmoothExtra>[],
  causes: string[],
  times: number[],
  drawn: number[],
  level: number,
) {
  const keys = curveKeys(causes);
  const drawsAt = (curve: number, t: number) => drawsOf(runs, 2 + curve * times.length + t);
  const specific = (i: number, t: number) => {
    const hazards = drawsAt(0, t);
    return drawsAt(2 + i, t).map((shares, c) => shares.map((share, k) => share * hazards[c][k]));
  };
  const extras = runs.flatMap(({ extra }) => extra ?? []);
  const figures = extras.flatMap(({ figures }) => figures);
  const processes = (["cause", "hazard"] as const)
    .map((process, j) => ({ process, name: `cells[${process}]`, chains: drawsOf(runs, j) }))
    .slice(causes.length > 1 ? 0 : 1);
  // Under a tiny intensity there is always one cell, and nothing to diagnose.
  const varying = processes.filter(({ chains }) => chains.some((counts) => counts.some((count) => count > 1)));
  const monitored: Monitored[] = [
    ...varying,
    ...times.map((time, t) => ({ name: `hazard[${time}]`, chains: drawsAt(0, t) })),
    ...(causes.length > 1 ? causes : []).flatMap((cause, i) =>
      times.map((time, t) => ({ name: `probability[${cause}, ${time}]`, chains: drawsAt(2 + i, t) })),
    ),
  ];
  return {
    monitored,
    estimates: [
      ...keys.flatMap((key, c) => times.map((time, t) => ({ ...key, time, ...credibleRow(drawsAt(c, t), level) }))),
      ...causes.flatMap((cause, i) =>
        times.map((time, t) => ({ measure: "hazard", cause, time, ...credibleRow(specific(i, t), level) })),
      ),
    ],
    curves: keys.flatMap((key, c) =>
      drawn.map((time, t) => {
        const draws = Float64Array.from(figures, (draw) => draw[c * drawn.length + t]);
        return { ...key, time, ...credibleRow(draws, level) };
      }),
    ),
    cells: processes.map(({ process, chains }) => {
      const { estimate, se } = credibleRow(chains, level);
      return { process, estimate, se, acceptance: mean(extras.map(({ acceptance }) => acceptance[process])) };
    }),
  };
}

export function comparatorRows(table: RiskTable, prior: SmoothPrior, causes: string[], times: number[]) {
  const { bandwidth, concentration } = prior;
  const rows = (estimator: string, measure: string, cause: string, value: (t: number) => number) =>
    times.map((time, t) => ({ estimator, measure, cause, time, estimate: value(t) }));
  const shares = times.map((time) => nadarayaWatson(table, time, bandwidth));
  const flat = { points: [0], edges: prior.range, levels: [[prior.rate]] };
  const expected = {
    hazard: smoothed(flat, times, bandwidth)[0],
    cumulativeHazard: cumulativeHazard(flat, times, bandwidth),
  };
  const classic = times.map(betaProcess(table, { ...prior, weight: 0 }));
  const hjort = times.map(betaProcess(table, prior));
  return [
    ...causes.flatMap((cause, i) => {
      const incidence = aalenJohansen(table, i + 1);
      return [
        ...rows("nadaraya-watson", "probability", cause, (t) => shares[t][i]),
        ...rows("prior", "probability", cause, () => concentration[i] / sum(concentration)),
        ...rows("aalen-johansen", "incidence", cause, (t) => curveAt(incidence, times[t]).estimate),
      ];
    }),
    ...(["hazard", "cumulativeHazard"] as const).flatMap((measure) => [
      ...rows("nelson-aalen", measure, "all", (t) => classic[t][measure]),
      ...rows("beta-process", measure, "all", (t) => hjort[t][measure]),
      ...rows("prior", measure, "all", (t) => expected[measure][t]),
    ]),
  ];
}
