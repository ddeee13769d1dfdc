import type { Block, Figure } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import {
  type Estimate,
  formatCount,
  formatFixed,
  formatLevel,
  formatNumber,
  formatPercent,
} from "../../../document/numbers.js";
import { listOf } from "../../../faults/suggest.js";
import { maximum, minimum } from "../../../math/arrays.js";
import { inSentence, testsTable } from "../../shared/blocks.js";
import { estimatesTable, MOST_BANDS } from "../../shared/curves.js";
import { differenceForest, differenceTable } from "../../shared/differences.js";
import { formatTime, timeAxis } from "../../shared/times.js";
import { factorsOf, missingTable } from "../counts.js";
import { missingnessTable } from "../missingness.js";
import { profileFootnotes, profilesOf } from "../profiles.js";
import { ESTIMATORS, type Results } from "./shape.js";

const CHECKS: Record<string, string> = {
  missingness: "Whether a cause is known depends on no term (likelihood ratio)",
  agreement: "Failures of known and of unknown cause agree",
};

export function present(results: Results): Block[] {
  const { tables, inputs, options } = results;
  const { outcome, design, missingness } = inputs;
  const labelOf = (code: string) => outcome.fitted.find((level) => level.code === code)?.label ?? code;
  const isPartial = tables.fit[0].unknown > 0 && missingness !== undefined;
  const byProfile = <Row extends { profile: string }>(rows: Row[]) =>
    profilesOf(design).map(({ name }) => ({ label: name, rows: rows.filter(({ profile }) => profile === name) }));
  const incidences = outcome.shown.map((j) => {
    const { code, label } = outcome.fitted[j];
    const series = byProfile(tables.incidence.filter(({ cause }) => cause === code));
    const table = estimatesTable(`Cumulative incidence of ${inSentence(label)}`, options.level, series, outcome);
    return { ...table, footnotes: [...(table.footnotes ?? []), ...profileFootnotes(design)] };
  });
  return [
    ...(isPartial
      ? [missingTable("Failures of unknown cause", "Failures", tables.missing, factorsOf(design, missingness))]
      : []),
    ...(tables.coefficients.length > 0 ? effectBlocks(results) : []),
    ...(tables.tests.length > 0
      ? [
          testsTable(
            isPartial ? "Tests of no effect, and that causes are missing completely at random" : "Tests of no effect",
            tables.tests,
            ({ test, cause }) => CHECKS[test] ?? `No term acts on ${inSentence(labelOf(cause))} (Wald)`,
            "Hypothesis",
          ),
        ]
      : []),
    ...(isPartial ? [missingnessTable(tables.missingness, missingness.layout, "a failure's cause is known")] : []),
    ...incidences,
    curveFigure(results, "hazard", "Cumulative hazard", tables.hazardCurve),
    curveFigure(results, "incidence", "Cumulative incidence", tables.incidenceCurve),
  ];
}

function effectBlocks({ tables, inputs: { outcome, design }, options: { level } }: Results): Block[] {
  const largest = maximum(tables.coefficients.map(({ estimate }) => Math.abs(estimate ?? 0)));
  const per = largest > 0 ? 10 ** Math.min(Math.max(Math.ceil(-Math.log10(largest)) + 1, 0), 9) : 1;
  const scaled = <Row extends Estimate>(rows: Row[]) =>
    rows.map((row) => ({
      ...row,
      estimate: row.estimate && per * row.estimate,
      lower: row.lower && per * row.lower,
      upper: row.upper && per * row.upper,
    }));
  const unit = outcome.unit ? `person-${outcome.unit}` : "units of person-time";
  const exposure =
    per === 1 ? unit.replace(/^units|s$/, (plural) => plural.slice(0, -1)) : `${formatFixed(per, 0)} ${unit}`;
  const measure = `Extra events per ${exposure}`;
  const causes = outcome.shown.map((j) => outcome.fitted[j]);
  const series = causes.map(({ code, label }) => ({
    label,
    rows: scaled(tables.coefficients.filter(({ cause }) => cause === code)),
  }));
  const caption = `Rate differences: ${inSentence(measure)}`;
  const compared = (tables.comparison.length > 0 ? causes : []).map(({ code, label }) => {
    const estimators = Object.entries(ESTIMATORS).map(([name, words]) => ({
      label: words,
      rows: scaled(tables.comparison.filter(({ estimator, cause }) => estimator === name && cause === code)),
    }));
    return differenceForest(
      `estimators-${code}`,
      `Rate differences for ${inSentence(label)} by each estimator`,
      measure,
      design.layout,
      estimators,
      level,
    );
  });
  return [
    differenceTable(caption, design.layout, series, level),
    differenceForest("forest", caption, measure, design.layout, series, level),
    ...compared,
  ];
}

function curveFigure(
  { inputs: { outcome, design }, options: { level } }: Results,
  name: string,
  measure: string,
  rows: Results["tables"]["hazardCurve"],
): Figure {
  const profiles = profilesOf(design).map((profile) => profile.name);
  const percent = name === "incidence";
  const panels = outcome.shown.map((j): Panel => {
    const { code, label } = outcome.fitted[j];
    const curves = profiles.map((profile) => rows.filter((row) => row.profile === profile && row.cause === code));
    const values = (own: typeof rows, column: "time" | "estimate" | "lower" | "upper") => [
      0,
      ...own.map((row) => row[column]),
    ];
    const bands = curves.map(
      (own, series): Layer => ({
        mark: "band",
        series,
        x: values(own, "time"),
        lower: values(own, "lower"),
        upper: values(own, "upper"),
      }),
    );
    const lines = curves.map(
      (own, series): Layer => ({ mark: "line", series, x: values(own, "time"), y: values(own, "estimate") }),
    );
    const x = timeAxis(outcome, maximum(rows.map(({ time }) => time)));
    // A curve that dips just below 0 must not cost the axis a whole tick.
    const held = [
      0,
      ...curves.flat().flatMap((row) => [row.estimate, row.lower, row.upper].map((value) => value ?? 0)),
    ];
    const domain: [number, number] = [minimum(held), 1.05 * maximum(held) || 1];
    return {
      title: label,
      x,
      y: { label: percent ? `${measure} (%)` : measure, percent, domain },
      layers: [...(profiles.length <= MOST_BANDS ? bands : []), ...lines],
    };
  });
  const points = new Set(rows.map(({ time }) => time)).size;
  const caption = `${measure} with pointwise ${formatLevel(level)} limits, at ${formatCount(points, "time")} of failure joined by lines`;
  return {
    kind: "figure",
    name,
    caption,
    alt: `${measure} against time, a panel for each cause and a curve for each profile.`,
    chart: { type: "panels", panels, legend: profiles.length > 1 ? profiles : undefined },
  };
}

export function choices({ tables, inputs, options }: Results): string[] {
  const { events, unknown, knownShare, maxWeight } = tables.fit[0];
  const horizon =
    options.horizon === undefined ? [] : [`Follow-up is censored at ${formatTime(options.horizon, inputs.outcome)}.`];
  const plain = "Limits of curves are symmetric, and those of probabilities are cut to 0 to 1.";
  if (unknown === 0) {
    const variance = options.variance === "robust" ? "the robust variance" : "their model-based variance";
    return [...horizon, `No cause is unknown, so this is the estimator of Lin and Ying, with ${variance}.`, plain];
  }
  const termsOf = (key: "missingness" | "causeModel") =>
    listOf(inputs[key]?.layout.covariates.map(({ label }) => inSentence(label)) ?? []) || "nothing";
  const atRandom = `whether it is known may depend on ${termsOf("missingness")}, but not otherwise on the cause`;
  const completely = "every failure is assumed to have the same chance of a known cause. Errors are model-based";
  const assumed = {
    "doubly-robust": `The estimator is doubly robust: ${atRandom}, and either that logistic model or the one of the cause on ${termsOf("causeModel")} must be right. Errors are robust and allow for both fits.`,
    ipw: `Known causes are weighted by the inverse of their chance: ${atRandom}, and that logistic model must be right. Errors are robust and allow for its fit.`,
    optimal: `The estimator is the optimal one: ${completely}.`,
    "known-cause": `The estimator scales up the known causes: ${completely}.`,
  };
  const lacking = `The cause is unknown for ${formatFixed(unknown, 0)} of ${formatCount(events, "failure")} (${formatPercent(1 - (knownShare ?? 0))}%), and the largest weight is ${formatNumber(maxWeight)}.`;
  return [...horizon, lacking, assumed[options.estimator], plain];
}
