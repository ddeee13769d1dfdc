import { z } from "zod";
import type { Panel } from "../../../document/chart.js";
import { evenIndexes } from "../../../math/arrays.js";
import { defineMethod } from "../../define.js";
import { panelFigures } from "../../shared/panels.js";
import { known } from "../../tables.js";
import { basisInputs, basisKeys, basisTables, checkBasis, fitBasis, splitSample } from "./basis.js";
import { basisChoices, componentTable, modeFigures } from "./basis-report.js";
import { subjectsInput } from "./subjects.js";

const MOST_POINTS = 1000;

export default defineMethod({
  title: "Components of curves",
  summary: "What are the main patterns in which subjects' curves differ?",
  options: z.strictObject(basisKeys),
  tables: {
    ...basisTables,
    fit: { about: "The subjects in training, and the components kept.", keys: {}, values: { components: known } },
  },

  inputs: (given) => ({ sample: subjectsInput(given, basisInputs(given)) }),
  check({ sample }, given, rows) {
    if (sample.curves.length === 0) rows.fault([], "Give `subject` and at least one curve under `curves`.");
    if (given.reference !== undefined && given.basis === "pca")
      rows.fault("reference", "Only `basis: pls` uses a reference.");
    checkBasis(sample, given, rows);
  },

  run({ sample }, given, context) {
    const split = splitSample(sample, given, context);
    const { components, tables } = fitBasis(sample, split, given, context);
    return { ...tables, fit: [{ ...split.fit, components: components.length }] };
  },

  present({ tables, inputs: { sample } }) {
    const size = tables.components.length;
    const x = tables.components.map(({ component }) => component);
    const y = tables.components.map(({ proportion }) => proportion);
    const scree: Panel = {
      x: { label: "Component", domain: [0.5, size + 0.5], ticks: evenIndexes(size, 10).map((k) => k + 1) },
      y: { label: "Variance explained (%)", domain: [0, 1], percent: true },
      layers: [
        { mark: "line", series: 0, x, y },
        { mark: "points", series: 0, x, y },
      ],
    };
    const score = (k: number) =>
      evenIndexes(tables.scores.length / size, MOST_POINTS).map((i) => tables.scores[i * size + k].value);
    const scatter = (): Panel => ({
      x: { label: "Score 1" },
      y: { label: "Score 2" },
      layers: [{ mark: "points", series: 0, faint: true, x: score(0), y: score(1) }],
    });
    const caption = `The variance that each component explains${size > 1 ? ", and the subjects' first two scores" : ""}`;
    return [
      componentTable(tables),
      ...panelFigures(
        { name: "scores", caption, alt: "A scree plot, and a scatter plot of the scores." },
        size > 1 ? [scree, scatter()] : [scree],
      ),
      ...modeFigures(tables, sample.curves),
    ];
  },

  choices: ({ inputs: { sample }, options }) => basisChoices(sample.curves, options),
});
