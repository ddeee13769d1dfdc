import { z } from "zod";
import type { Key, Rows } from "../../data/rows.js";
import type { Layer, Panel } from "../../document/chart.js";
import { formatGiven } from "../../document/numbers.js";
import type { NormalPrior } from "../../engine/bayesian/normal-prior.js";
import { AnalysisError } from "../../faults/errors.js";
import { listOf, quote, suggest } from "../../faults/suggest.js";
import { normalDensity } from "../../math/distributions.js";
import { histogram } from "../../math/histogram.js";
import { interpolatedQuantile } from "../../math/summary.js";
import type { TermName } from "../shared/coefficients.js";
import { known, number } from "../tables.js";

// Priors on coefficients: their keys, their words, and their picture beside the posterior.

export type ByTerm = number | Record<string, number>;

export const positive = z.number().min(1e-100).max(1e100);

export function byTerm(value: z.ZodNumber) {
  return z.union([value, z.record(z.string(), value)]);
}

export const normalKeys = {
  mean: byTerm(z.number()).default(0).describe("The prior mean: a number, or a mapping by term."),
  sd: byTerm(positive).describe("The prior standard deviation: a number, or a mapping by term."),
};

/** A mapping must name each of `names`, and nothing else. */
export function checkMapping(given: ByTerm | undefined, names: string[], what: string, key: Key, rows: Rows): void {
  if (typeof given !== "object") return;
  const unknown = Object.keys(given).filter((name) => !names.includes(name));
  for (const name of unknown) rows.fault(key, `${quote(name)} is not among the ${what}. ${suggest(name, names, what)}`);
  const absent = names.filter((name) => !Object.hasOwn(given, name));
  if (unknown.length === 0 && absent.length > 0) {
    rows.fault(key, `This lacks ${listOf(absent)}. Give a value for each of the ${what}, or one number for all.`);
  }
}

type Given = string | { mean: ByTerm; sd: ByTerm };

export function checkPrior(prior: Given, terms: readonly TermName[], rows: Rows): void {
  if (typeof prior === "string") return;
  const names = terms.map(({ name }) => name);
  for (const part of ["mean", "sd"] as const) checkMapping(prior[part], names, "terms", ["prior", part], rows);
}

export function valueFor(given: ByTerm, name: string): number {
  return typeof given === "number" ? given : given[name];
}

/** In the units of the data. A prior that is only named is flat. */
export function normalPriorOf(prior: Given, terms: readonly TermName[]): NormalPrior {
  const each = (given: ByTerm) => Float64Array.from(terms, ({ name }) => valueFor(given, name));
  return typeof prior === "string"
    ? { mean: each(0), sd: each(Infinity) }
    : { mean: each(prior.mean), sd: each(prior.sd) };
}

export function priorChoices(prior: Given, terms: readonly TermName[]): string[] {
  if (terms.length === 0) return [];
  if (typeof prior === "string") return ["The coefficients have flat priors."];
  const { mean, sd } = normalPriorOf(prior, terms);
  const each = terms.map(({ label }, j) => `mean ${formatGiven(mean[j])} and SD ${formatGiven(sd[j])} for ${label}`);
  return [`The coefficients have independent normal priors: ${each.join("; ")}.`];
}

export function improperPosterior(names: string[]): AnalysisError {
  return new AnalysisError(
    `The posterior is improper: the data do not bound the coefficient of ${listOf(names)}, as when a level has no events or a column depends on others. Give a proper \`prior\`, such as { mean: 0, sd: 2 }, or drop the term.`,
  );
}

/** NaN for a flat prior. */
export function properNormalDensity(value: number, mean: number, sd: number): number {
  return sd === Infinity ? Number.NaN : normalDensity((value - mean) / sd) / sd;
}

export const densityColumns = { posterior: known, prior: number } as const;

const BARS = 30;

/** A histogram of the draws, by default of their central 99.8%, with the prior's density at the middle of each bar. */
export function densityRows(draws: Float64Array, prior: (value: number) => number, range?: [number, number]) {
  const sorted = draws.toSorted();
  const [first, last] = range ?? [0.001, 0.999].map((p) => interpolatedQuantile(sorted, p));
  const inside = sorted.filter((value) => value >= first && value <= last);
  return histogram(inside, BARS, [first, last]).map(({ from, to, density }) => ({
    value: (from + to) / 2,
    posterior: (density * inside.length) / sorted.length,
    prior: prior((from + to) / 2),
  }));
}

export interface DensityRow {
  value: number;
  posterior: number;
  prior: number | null;
}

/** Rows without a `prior` have a flat one, drawn as a level line. */
export function densityPanel(title: string, label: string, rows: readonly DensityRow[], withPrior = true): Panel {
  const x = rows.map(({ value }) => value);
  const y = rows.map(({ posterior }) => posterior);
  const isFlat = rows.every(({ prior }) => prior === null);
  const prior: Layer = { mark: "line", series: 1, x, y: rows.map(({ prior }) => prior ?? Math.max(...y) / 10) };
  return {
    title,
    x: { label },
    y: { label: "Density" },
    legend: ["Posterior", ...(withPrior ? [isFlat ? "Prior (improper, at any height)" : "Prior"] : [])],
    layers: [
      { mark: "band", series: 0, x, lower: y.map(() => 0), upper: y },
      { mark: "line", series: 0, x, y },
      ...(withPrior ? [prior] : []),
    ],
  };
}
