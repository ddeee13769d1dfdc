import type { Input } from "../../../data/inputs/input.js";
import { labelWithUnit } from "../../../data/layout.js";
import type { Block, Figure, Table, TableRow } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import {
  formatCount,
  formatFixed,
  formatInterval,
  formatNumber,
  formatP,
  formatPercent,
} from "../../../document/numbers.js";
import { listOf } from "../../../faults/suggest.js";
import { maximum } from "../../../math/arrays.js";
import type { View } from "../../define.js";
import { withLevel } from "../../shared/accuracy/blocks.js";
import { inSentence, plainTable } from "../../shared/blocks.js";
import { INTERCEPT, type TermName } from "../../shared/coefficients.js";
import { percentAxis } from "../../shared/curves.js";
import { panelFigures } from "../../shared/panels.js";
import { timeAxis } from "../../shared/times.js";
import type { options } from "./inputs.js";
import { type JointInput, LOG_RATE, type tables, WEIBULL_TERMS } from "./tables.js";

type JointView = View<typeof options, { joint: Input<JointInput> }, typeof tables>;

export function presentJoint(view: JointView): Block[] {
  const { tables, inputs } = view;
  const [{ classes: chosen, sigma }] = tables.fit;
  const randomTerms = [INTERCEPT, ...inputs.joint.random.layout.terms];
  const label = (term: string) => randomTerms.find(({ name }) => name === term)?.label ?? term;
  return [
    plainTable(
      "Choice of the number of classes",
      ["Classes", "Log-likelihood", "Parameters", "BIC", "Starts at the maximum"],
      tables.selection.map(({ classes, logLik, parameters, bic, hits }) => [
        classes === chosen ? `${classes} (chosen)` : String(classes),
        formatFixed(logLik, 2),
        String(parameters),
        formatFixed(bic, 1),
        String(hits),
      ]),
    ),
    plainTable(
      "The latent classes",
      ["Class", "Share (%)", "Scale of random effects", "Most likely members", "Their mean probability"],
      tables.classes.map((row) => [
        String(row.class),
        formatPercent(row.share),
        formatFixed(row.scale, 2),
        formatFixed(row.n, 0),
        formatFixed(row.posterior, 2),
      ]),
    ),
    ...coefficientTables(view),
    plainTable(
      "Random effects in class 1",
      ["Parameter", "Estimate"],
      tables.random.map(({ term, other, estimate }) => [
        term === other ? `Variance: ${label(term)}` : `Covariance: ${label(term)}, ${label(other)}`,
        formatNumber(estimate),
      ]),
      { footnotes: [`The noise has a standard deviation of ${formatNumber(sigma)}.`] },
    ),
    ...figures(view),
  ];
}

function coefficientTables({ tables, inputs: { joint }, options: { level } }: JointView): Table[] {
  const group = (
    title: string,
    terms: readonly TermName[],
    rows: JointView["tables"]["trajectory" | "hazards"],
  ): TableRow[] => {
    const items = rows.map(
      (row, j): TableRow => ({
        role: "item",
        cells: [
          terms[j].label,
          formatInterval(row),
          formatNumber(row.se, 2),
          terms[j] === LOG_RATE ? "" : formatP(row.p),
        ],
      }),
    );
    return rows.length > 0 ? [{ role: "heading", cells: [title] }, ...items] : [];
  };
  const numbers = tables.classes.map((row) => row.class);
  const ofClass = (name: string) => tables.trajectory.filter((row) => row.class === name);
  const trajectory = [
    ...numbers.flatMap((g) => group(`Class ${g}`, [INTERCEPT, ...joint.byClass.layout.terms], ofClass(String(g)))),
    ...group("All classes", joint.common.layout.terms, ofClass("all")),
  ];
  const hazards = joint.data.outcome.causes.flatMap(({ code, label }, k) =>
    numbers.flatMap((g) => {
      const rows = tables.hazards.filter((row) => row.cause === code && row.class === g);
      return group(`${label}, class ${g}`, [...WEIBULL_TERMS, ...joint.hazards[k].layout.terms], rows);
    }),
  );
  const headings = ["Term", withLevel("Estimate", level), "Standard error", "p"];
  return [
    plainTable(`Effects on ${inSentence(labelWithUnit(joint.marker))}`, headings, trajectory),
    plainTable("Weibull hazards", headings, hazards, {
      footnotes: ["A covariate's estimate is a log hazard ratio. A log shape of 0 is a constant hazard."],
    }),
  ];
}

function figures({ tables, inputs: { joint } }: JointView): Figure[] {
  const { outcome, visitLabel } = joint.data;
  const legend = tables.classes.map((row) => `Class ${row.class} (${formatPercent(row.share, 0)}%)`);
  const byClass = <Row extends { class: number }>(rows: Row[]) =>
    tables.classes.map((one) => rows.filter((row) => row.class === one.class));
  const means: Panel = {
    x: { label: labelWithUnit({ label: visitLabel, unit: outcome.unit }) },
    y: { label: labelWithUnit(joint.marker) },
    layers: byClass(tables.means).flatMap((rows, series): Layer[] => {
      const x = rows.map(({ visit }) => visit);
      return [
        { mark: "line", series, x, y: rows.map(({ fitted }) => fitted) },
        { mark: "points", series, x, y: rows.map(({ observed }) => observed) },
      ];
    }),
  };
  const incidences = outcome.causes.map(
    ({ code, label }): Panel => ({
      title: label,
      x: timeAxis(outcome, maximum(outcome.time)),
      y: percentAxis("Cumulative incidence"),
      layers: byClass(tables.incidence.filter(({ cause }) => cause === code)).map((rows, series) => {
        return { mark: "line", series, x: rows.map(({ time }) => time), y: rows.map(({ estimate }) => estimate) };
      }),
    }),
  );
  const ofMeans = {
    name: "trajectories",
    caption:
      "Each class's fitted mean (lines) and the observed mean, weighted by the probability of belonging to it (points)",
    alt: "The mean marker of each class against the time of the visit.",
  };
  const ofIncidence = {
    name: "incidence",
    caption: "Fitted cumulative incidence in each class, at the mean covariates",
    alt: "The cumulative incidence of each class against time, a panel for each cause.",
  };
  return [...panelFigures(ofMeans, [means], legend), ...panelFigures(ofIncidence, incidences, legend)];
}

export function jointChoices({ tables, options: { classes, starts, scaled } }: JointView): string[] {
  const chosen = tables.fit[0].classes;
  const size = `The model has ${formatCount(chosen, "class", "classes")}`;
  return [
    classes.length > 1
      ? `${size}, which has the lowest BIC of ${listOf(classes.map(String))}.`
      : `${size}, as specified.`,
    ...(maximum(classes) > 1 ? [`Each fit with several classes had ${formatCount(starts, "start")}.`] : []),
    ...(chosen > 1
      ? [`The covariance of the random effects ${scaled ? "has a factor for each class" : "is common to the classes"}.`]
      : []),
    "Standard errors come from the observed information, and take the number of classes as known.",
  ];
}
