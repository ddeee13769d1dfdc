import { countAtMost, tabulate } from "../../math/arrays.js";
import type { Ranks } from "../../math/ranks.js";
import { type CensoringModel, censoringWeights } from "../accuracy/censoring-models.js";
import { type Estimated, UNKNOWN } from "../accuracy/estimated.js";
import { neighbourRisks } from "../accuracy/neighbours.js";
import { drawCaseWeights } from "../resampling/bootstrap.js";
import type { Survival } from "../survival/outcome.js";
import { defineTask } from "../task.js";
import { atHorizon, aucAt, type Controls, type Horizon, meanAt, rolesAt, type WeightedRoles } from "./horizon.js";

/** All rows are in the order of `sortFollowUp`. */
export interface TimeRocData {
  outcome: Survival;
  /** A row is positive above a threshold. */
  markers: { ranks: Ranks; thresholds: number[] }[];
  times: number[];
  controls: Controls[];
  censoring: CensoringModel;
  /** Given for the nearest-neighbour estimator, which uses no censoring weights. */
  nearest?: { span: number };
}

export const POINT_MEASURES = ["sensitivity", "specificity", "ppv", "npv"] as const;

/** What is estimated for one time, kind of control and marker, each given by its index. */
export interface TimeRocCell {
  time: number;
  kind: number;
  marker: number;
  auc: Estimated;
  /** The POINT_MEASURES of each threshold in turn. */
  points: Estimated[];
}

interface Options {
  influence?: boolean;
  caseWeights?: Float64Array;
  /** Sees the weights behind each cell that can be estimated. */
  inspect?(cell: TimeRocCell, roles: WeightedRoles): void;
}

/** Every cell; NaN where there is no case, or nobody beyond the time. O(n) a cell with product-limit weights. */
export function timeRoc(data: TimeRocData, options: Options = {}): TimeRocCell[] {
  const rolesFor = data.nearest ? nearestRoles(data, data.nearest.span, options) : weightedRoles(data, options);
  return data.times.flatMap((t, time) => {
    const horizon = atHorizon(data.outcome, t, options);
    const isUsable = horizon.counts.cases > 0 && horizon.counts.eventFree > 0;
    return data.controls.flatMap((controls, kind) => {
      const rolesOf = isUsable ? rolesFor(time, horizon, controls) : undefined;
      return data.markers.map(({ ranks, thresholds }, marker) => {
        const roles = rolesOf?.(marker);
        const auc = roles ? aucAt(horizon, ranks, roles) : UNKNOWN;
        const points = thresholds.flatMap((threshold) =>
          roles ? pointMeasures(horizon, ranks, threshold, roles) : POINT_MEASURES.map(() => UNKNOWN),
        );
        const cell = { time, kind, marker, auc, points };
        if (roles) options.inspect?.(cell, roles);
        return cell;
      });
    });
  });
}

type RolesFor = (time: number, horizon: Horizon, controls: Controls) => (marker: number) => WeightedRoles;

function weightedRoles({ outcome, censoring, times }: TimeRocData, { caseWeights }: Options): RolesFor {
  const weighting = censoringWeights(outcome, censoring, times, caseWeights);
  return (time, horizon, controls) => {
    const roles = rolesAt(horizon, weighting(time), controls);
    return () => roles;
  };
}

/** Every subject is in part a case and in part a control, by the risks among its neighbours. */
function nearestRoles({ outcome, markers, times }: TimeRocData, span: number, { caseWeights }: Options): RolesFor {
  const everyone = caseWeights ?? new Float64Array(outcome.time.length).fill(1);
  const reached = times.map((t) => countAtMost(outcome.time, t));
  const risks = markers.map(({ ranks }) =>
    neighbourRisks({ status: outcome.status, ranks, span, caseWeights: everyone }, reached),
  );
  return (time, _, controls) => (marker) => {
    const { rank } = markers[marker].ranks;
    const { incidence, survival } = risks[marker][time];
    return {
      everyone,
      cases: everyone.map((weight, i) => weight * incidence[rank[i]]),
      controls: everyone.map((weight, i) => weight * (controls === "all" ? 1 - incidence[rank[i]] : survival[rank[i]])),
    };
  };
}

function pointMeasures(
  horizon: Horizon,
  { rank, distinct }: Ranks,
  threshold: number,
  roles: WeightedRoles,
): Estimated[] {
  const { cases, controls, everyone } = roles;
  const positive = tabulate(rank.length, (i) => Number(distinct[rank[i]] > threshold));
  const negative = positive.map((isPositive) => 1 - isPositive);
  const among = (set: Float64Array) => everyone.map((weight, i) => weight * set[i]);
  const shareAs = (role: Float64Array) => everyone.map((weight, i) => weight && role[i] / weight);
  return [
    meanAt(horizon, cases, positive),
    meanAt(horizon, controls, negative),
    meanAt(horizon, among(positive), shareAs(cases)),
    meanAt(horizon, among(negative), shareAs(controls)),
  ];
}

/** The estimates of the cells, in the order in which a resample returns them. */
export function estimatesOf(cells: readonly TimeRocCell[]): Estimated[] {
  return cells.flatMap(({ auc, points }) => [auc, ...points]);
}

/** One resample, with the censoring model or the neighbourhoods estimated anew. */
export const resampleTimeRoc = defineTask(import.meta.url, "resampleTimeRoc", (data: TimeRocData) => {
  const caseWeights = new Float64Array(data.outcome.time.length);
  return (random) => {
    const cells = timeRoc(data, { caseWeights: drawCaseWeights(random, caseWeights) });
    return estimatesOf(cells).map(({ estimate }) => estimate);
  };
});
