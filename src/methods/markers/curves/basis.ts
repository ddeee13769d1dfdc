import { z } from "zod";
import { numbers } from "../../../data/inputs/columns.js";
import { condition } from "../../../data/inputs/condition.js";
import type { ValuesOf } from "../../../data/inputs/input.js";
import type { Rows } from "../../../data/rows.js";
import { formatCount } from "../../../document/numbers.js";
import {
  centre,
  partialLeastSquares,
  principalComponents,
  type Sampled,
  takeComponents,
} from "../../../engine/markers/curves/components.js";
import { type Estimate, estimateCurve, readingsOf } from "../../../engine/markers/curves/features.js";
import { AnalysisError } from "../../../faults/errors.js";
import { evenPoints, gather, indexesWhere, maximum, minimum, sum } from "../../../math/arrays.js";
import { gatherRows, zeros } from "../../../math/matrix.js";
import type { Context } from "../../define.js";
import { column } from "../../shared/options.js";
import { known, text } from "../../tables.js";
import { type Curve, curvesOption } from "./readings.js";
import { dropSubjects, type Subjects, subject } from "./subjects.js";

const MOST_COMPONENTS = 100;
const MOST_TIMES = 1000;
const share = z.number().gt(0).max(1);

export const basisKeys = {
  subject,
  curves: curvesOption("none", MOST_TIMES),
  basis: z
    .enum(["pca", "pls"])
    .default("pca")
    .describe("Principal components, or for one curve partial least squares on `reference`."),
  reference: column
    .optional()
    .describe("A number column, such as an expert's rating. Subjects outside training need none."),
  components: z
    .int()
    .min(1)
    .max(MOST_COMPONENTS)
    .optional()
    .describe("How many to keep; by default the fewest that reach `explained`."),
  explained: share.default(0.9).describe("The share of the total variance to explain."),
  explainedEach: share
    .default(0.99)
    .describe("With several curves, the share of each to keep before they are combined."),
  train: z
    .string()
    .optional()
    .describe("An expression true of the subjects to estimate on; the others are only scored. By default everyone."),
};

export type BasisOptions = z.output<z.ZodObject<typeof basisKeys>>;

export const basisTables = {
  components: {
    about: "The variance of each score in training, and the share of the curves' total variance that it explains.",
    keys: { component: known },
    values: { variance: known, proportion: known, cumulative: known },
  },
  basis: {
    about: "The basis functions.",
    keys: { component: known, curve: text, time: known },
    values: { value: known },
  },
  means: { about: "The mean curves in training.", keys: { curve: text, time: known }, values: { value: known } },
  scores: { about: "Every subject's scores.", keys: { subject: text, component: known }, values: { value: known } },
} as const;

export const basisInputs = ({ reference, train }: BasisOptions) => ({
  reference: reference === undefined ? undefined : numbers(reference, "reference", { optional: true }),
  train: train === undefined ? undefined : condition(train, "train"),
});

type Sample = Subjects & ValuesOf<ReturnType<typeof basisInputs>>;

export function checkBasis({ curves, ids }: Sample, { basis, reference }: BasisOptions, rows: Rows): void {
  if (basis === "pls" && (reference === undefined || curves.length !== 1))
    rows.fault("basis", "`pls` needs one curve and a `reference` column.");
  for (const curve of curves.filter(({ smoother }) => smoother === "none")) {
    const measured = indexesWhere(ids.length, (i) => curve.starts[i + 1] > curve.starts[i]);
    if (measured.length === 0) continue;
    const { time } = readingsOf(curve, measured[0]);
    const other = measured.find((i) => {
      const [from, to] = [curve.starts[i], curve.starts[i + 1]];
      let g = 0;
      while (g < time.length && curve.time[from + g] === time[g]) g++;
      return g < time.length || to - from !== time.length;
    });
    const fault = (message: string) => rows.fault(["curves", curve.name], message);
    if (other !== undefined)
      fault(
        `Subjects ${ids[measured[0]]} and ${ids[other]} were read at different times. Use \`smoother: kernel\` to put the curves on one grid.`,
      );
    else if (time.length < 2) fault("This curve is read at one time only, so it has no shape.");
    else if (Math.min(time.length, measured.length) > MOST_TIMES)
      fault(`There are over ${MOST_TIMES} subjects and times. Use \`smoother: kernel\` with a coarser \`grid\`.`);
  }
}

/** Keeps the subjects that can be scored, and says which of them train. */
export function splitSample(sample: Sample, { basis }: BasisOptions, context: Context) {
  const estimates = sample.curves.map((curve) =>
    Array.from(sample.ids as string[], (_, i) => estimateCurve(readingsOf(curve, i), curve, 0)),
  );
  const trains = (i: number) => !sample.train || sample.train[i] === 1;
  const reasonOf = (i: number) => {
    const lacking = estimates.findIndex((own) => !own[i]);
    if (lacking >= 0) return `with no or too few readings of the curve ${sample.curves[lacking].name}`;
    return basis === "pls" && trains(i) && Number.isNaN(sample.reference?.values[i])
      ? `in training without ${sample.reference?.name}`
      : undefined;
  };
  const { kept, fit } = dropSubjects(sample, reasonOf, context);
  const train = indexesWhere(kept.length, (k) => trains(kept[k]));
  if (train.length < 2)
    throw new AnalysisError(
      `Training needs at least 2 subjects, and has ${train.length}. Check \`train\` and \`where\`.`,
    );
  return {
    kept,
    train,
    fit: { ...fit, n: train.length },
    estimates: estimates.map((own) => Array.from(kept, (i) => own[i] as Estimate)),
  };
}

function onOneGrid(curve: Curve, kept: Int32Array, estimates: readonly Estimate[]): Sampled {
  if (curve.smoother === "none") {
    // All who have readings have them at the same times, so those lie as the rows of a matrix.
    const { time } = readingsOf(curve, kept[0]);
    const all = { rows: curve.value.length / time.length, columns: time.length, values: curve.value };
    const rows = kept.map((i) => curve.starts[i] / time.length);
    return { time, values: rows.length < all.rows ? gatherRows(all, rows) : all };
  }
  const [from, to] = [maximum(estimates.map(({ first }) => first)), minimum(estimates.map(({ last }) => last))];
  if (!(from < to))
    throw new AnalysisError(
      `No stretch of time is covered by every subject's curve ${curve.name}. Leave out the shortest with \`where\`.`,
    );
  const time = evenPoints(from, to, curve.grid);
  const values = zeros(estimates.length, time.length);
  for (const [i, estimate] of estimates.entries()) values.values.set(estimate.at(time), i * time.length);
  return { time, values };
}

export function fitBasis(
  sample: Sample,
  { kept, train, estimates }: ReturnType<typeof splitSample>,
  given: BasisOptions,
  context: Context,
) {
  const sampled = sample.curves.map((curve, c) => onOneGrid(curve, kept, estimates[c]));
  const centred = sampled.map((one) => centre(one, train));
  const total = sum(centred.map(({ variance }) => variance));
  if (!Number.isFinite(total))
    throw new AnalysisError("The readings are too large to square. Change their unit with `derive`.");
  const dominant = centred.findIndex(({ variance }) => variance > 0.95 * total);
  if (centred.length > 1 && dominant >= 0)
    context.warn(
      `The curve ${sample.curves[dominant].name} holds over 95% of the variance, so the others hardly count. Rescale them with \`derive\`.`,
    );
  const source =
    given.basis === "pls" && sample.reference
      ? partialLeastSquares(centred[0], train, gather(sample.reference.values, gather(kept, train)))
      : principalComponents(centred, given.explainedEach);
  const components = takeComponents(source, given.explained, given.components);
  if (components.length === 0)
    throw new AnalysisError(
      `The training curves do not vary${given.basis === "pls" ? " with the reference" : ""}, so they have no components.`,
    );
  if (components.length < (given.components ?? 0))
    throw new AnalysisError(
      `The training curves have only ${formatCount(components.length, "component")}. Lower \`components\`.`,
    );
  const cumulative = (k: number) => sum(components.slice(0, k + 1).map(({ proportion }) => proportion));
  if (given.components === undefined && cumulative(components.length) < given.explained - 1e-9)
    context.warn("All the components together fall short of `explained`, and all are kept.");
  const alongCurves = (functions: readonly Float64Array[]) =>
    sample.curves.flatMap(({ name }, c) =>
      Array.from(functions[c], (value, g) => ({ curve: name, time: sampled[c].time[g], value })),
    );
  const tables = {
    components: components.map(({ variance, proportion }, k) => ({
      component: k + 1,
      variance,
      proportion,
      cumulative: cumulative(k),
    })),
    basis: components.flatMap(({ shapes }, k) => alongCurves(shapes).map((row) => ({ component: k + 1, ...row }))),
    means: alongCurves(centred.map(({ mean }) => mean)),
    scores: Array.from(kept).flatMap((i, place) =>
      components.map(({ scores }, k) => ({ subject: String(sample.ids[i]), component: k + 1, value: scores[place] })),
    ),
  };
  /** The curves of a subject with these scores. */
  const rebuild = (scores: readonly number[]) =>
    alongCurves(
      centred.map(({ mean }, c) =>
        mean.map((value, g) => value + sum(components.map(({ shapes }, k) => scores[k] * shapes[c][g]))),
      ),
    );
  return { components, tables, rebuild };
}
