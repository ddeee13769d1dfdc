import { type Groups, strataOf } from "../../../data/inputs/columns.js";
import type { Input } from "../../../data/inputs/input.js";
import { formatCount } from "../../../document/numbers.js";
import { regroup } from "../../../engine/markers/ordering.js";
import type { Context } from "../../define.js";
import { groupingWords } from "../../shared/groups.js";

const FEW_CLUSTERS = 15;

export function clustersInput(cluster: string | undefined): Input<Groups> | undefined {
  return cluster === undefined ? undefined : strataOf([cluster], "cluster");
}

/** The clusters of these subjects. */
export function clustersAmong(clusters: Groups | undefined, subjects: Int32Array, context: Context) {
  const own = clusters && regroup(clusters, subjects);
  if (own && own.count < FEW_CLUSTERS)
    context.warn(`Standard errors that rest on ${formatCount(own.count, "cluster")} are unreliable.`);
  return own;
}

/** What a jackknife leaves out, or a bootstrap draws. */
export function unitWords(clusters: Groups | undefined): string {
  return clusters ? `cluster (${groupingWords(clusters)})` : "subject";
}
