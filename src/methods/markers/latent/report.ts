import type { Block, Figure } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import { formatGiven, formatNumber, formatPercent } from "../../../document/numbers.js";
import { listOf } from "../../../faults/suggest.js";
import { evenIndexes } from "../../../math/arrays.js";
import { formatAccuracy, rocFigure, rocPanel, withLevel } from "../../shared/accuracy/blocks.js";
import { capitalized, inSentence, plainTable } from "../../shared/blocks.js";
import { panelFigures } from "../../shared/panels.js";
import { ratioTable } from "../../shared/ratios.js";
import { basisChoices, componentTable, modeFigures } from "../curves/basis-report.js";
import type { LatentView } from "./shape.js";

const MOST_POINTS = 1000;
const CLASSES = ["Not diseased", "Diseased"];
/** The Mahalanobis radius within which 95% of a bivariate normal law lies. */
const RADIUS = Math.sqrt(-2 * Math.log(0.05));

function labelsOf({ tables, inputs: { sample } }: LatentView): string[] {
  return [...tables.classes.map((_, k) => sample.columns[k]?.label ?? `Score ${k + 1}`), "Combined"];
}

export function present(view: LatentView): Block[] {
  const {
    tables,
    inputs: { sample },
    options: { level },
  } = view;
  const labels = labelsOf(view);
  const rows = tables.auc.map((row, k) => {
    const own = tables.classes[k];
    const laws = own
      ? [
          `${formatNumber(own.mean1)} (${formatNumber(own.sd1)})`,
          `${formatNumber(own.mean0)} (${formatNumber(own.sd0)})`,
          formatNumber(own.weight),
        ]
      : ["", "", ""];
    return [labels[k], ...laws, formatAccuracy(row)];
  });
  const lower = labels.filter((_, k) => tables.auc[k].direction === "lower");
  const footnotes = [
    `The estimated prevalence is ${formatPercent(tables.fit[0].prevalence)}%. The AUCs are for the hidden classes, which need not be the disease.`,
    ...(lower.length > 0
      ? [`Lower in the diseased class, so that low values count as positive: ${listOf(lower.map(inSentence))}.`]
      : []),
  ];
  const ratios = { rows: tables.coefficients, layout: sample.design.layout, measure: "Odds ratio", level };
  const roc = rocPanel(
    tables.auc.map(({ marker }) => ({ curve: tables.curve.filter((row) => row.marker === marker) })),
    { legend: labels },
  );
  return [
    plainTable(
      "Accuracy for the hidden classes",
      ["Marker", "Diseased, mean (SD)", "Others, mean (SD)", "Weight", withLevel("AUC", level)],
      rows,
      { footnotes },
    ),
    ...(ratios.layout.terms.length > 0 ? [ratioTable(ratios, "Prevalence of the diseased class")] : []),
    ...(sample.curves.length > 0
      ? [componentTable(tables), ...modeFigures(tables, sample.curves), ...typicalFigures(view)]
      : []),
    rocFigure("Binormal ROC curves for the hidden classes", roc),
    ...subjectFigures(view),
  ];
}

function typicalFigures({ tables, inputs: { sample } }: LatentView): Figure[] {
  const panels = sample.curves.map(({ name, timeLabel, valueLabel }): Panel => {
    const layers = CLASSES.map((_, series): Layer => {
      const own = tables.typical.filter((row) => row.curve === name && row.class === series);
      return { mark: "line", series, x: own.map(({ time }) => time), y: own.map(({ value }) => value) };
    });
    return { title: capitalized(name), x: { label: timeLabel }, y: { label: valueLabel }, layers };
  });
  return panelFigures(
    {
      name: "classes",
      caption: "Fitted mean curve of each hidden class",
      alt: "The mean curves of the two classes against time.",
    },
    panels,
    CLASSES,
  );
}

function subjectFigures(view: LatentView): Figure[] {
  const {
    tables: { predictions, classes, correlations, scores },
    inputs: { sample },
    options: { cutoff },
  } = view;
  const labels = labelsOf(view);
  const places = new Map(Array.from(sample.ids as string[], (id, i) => [String(id), i]));
  const shown = evenIndexes(predictions.length, MOST_POINTS).map((at) => {
    const place = places.get(predictions[at].subject) as number;
    return {
      ...predictions[at],
      place,
      score: (k: number) => sample.columns[k]?.values[place] ?? scores[at * classes.length + k].value,
    };
  });
  type Shown = (typeof shown)[number];
  const points = (x: (row: Shown) => number, y: (row: Shown) => number) =>
    CLASSES.flatMap((_, series) =>
      ["train", "test"].map((set): Layer => {
        const own = shown.filter((row) => row.predicted === series && row.set === set && Number.isFinite(x(row)));
        return {
          mark: "points",
          series,
          faint: set === "train",
          symbol: set === "test" ? "ring" : undefined,
          x: own.map(x),
          y: own.map(y),
        };
      }),
    );
  const anchor = sample.anchor ?? sample.reference;
  const panels: Panel[] = [
    {
      x: { label: anchor?.label ?? labels[0] },
      y: { label: "Probability of disease", domain: [0, 1] },
      layers: [
        { mark: "rule", axis: "y", at: cutoff, faint: true },
        ...points(
          (row) => anchor?.values[row.place] ?? row.score(0),
          (row) => row.probability,
        ),
      ],
    },
  ];
  if (classes.length > 1) {
    const angles = Array.from({ length: 61 }, (_, k) => (Math.PI * k) / 30);
    const ellipses = ([0, 1] as const).map((d): Layer => {
      const along = (k: number, phase: number) =>
        angles.map((angle) => classes[k][`mean${d}`] + RADIUS * classes[k][`sd${d}`] * Math.cos(angle + phase));
      return { mark: "line", series: d, x: along(0, 0), y: along(1, Math.acos(correlations[0][`correlation${d}`])) };
    });
    panels.unshift({
      x: { label: labels[0] },
      y: { label: labels[1] },
      layers: [
        ...points(
          (row) => row.score(0),
          (row) => row.score(1),
        ),
        ...ellipses,
      ],
    });
  }
  const caption = `Subjects by predicted class${classes.length > 1 ? ", with the ellipse that holds 95% of each class" : ""}${sample.train ? "; those outside training are rings" : ""}`;
  return [
    {
      kind: "figure",
      name: "subjects",
      caption,
      alt: "The subjects' scores, and their probability of disease against the anchor.",
      chart: { type: "panels", panels, legend: CLASSES },
    },
  ];
}

export function choices(view: LatentView): string[] {
  const {
    inputs: { sample },
    options,
    tables,
  } = view;
  return [
    ...basisChoices(sample.curves, options),
    `The class in which ${inSentence((sample.anchor ?? sample.reference)?.label ?? labelsOf(view)[0])} is higher is called diseased, and is predicted above a probability of ${formatGiven(options.cutoff)}.`,
    tables.fit[0].maxima > 1
      ? `The starts of EM reached ${tables.fit[0].maxima} maxima, and the highest is reported.`
      : "The starts of EM found one maximum.",
    `Standard errors come from the ${options.information === "outer" ? "outer product of the scores" : "observed information"}.`,
  ];
}
