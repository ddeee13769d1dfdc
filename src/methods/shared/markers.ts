import { z } from "zod";
import { numbers } from "../../data/inputs/columns.js";
import type { Design } from "../../data/inputs/design.js";
import { all, type Input, mapInput } from "../../data/inputs/input.js";
import type { Key, ModelUse, Rows } from "../../data/rows.js";
import type { CoxModel } from "../../engine/classic/cox/predict.js";
import type { FineGrayModel } from "../../engine/fine-gray/model.js";
import { linearPredictor } from "../../engine/regression/standardize.js";
import { AnalysisError } from "../../faults/errors.js";
import { listOf, quote } from "../../faults/suggest.js";
import type { LogisticModel } from "../classic/logistic.js";
import type { Context } from "../define.js";
import { inSentence } from "./blocks.js";
import type { CoxScoring } from "./cox-inputs.js";
import { column, oneOrMore } from "./options.js";

const MOST_MARKERS = 50;

const label = z.string().optional().describe("Its name in the report.");

export const modelMarker = z.strictObject({
  model: z.string().min(1).describe("The `id` of an analysis whose fit scores the rows of this one."),
  label,
});

export const columnMarker = z.strictObject({
  column: column.describe("A number column."),
  direction: z
    .enum(["higher", "lower"])
    .default("higher")
    .describe("Which values mean more risk. It is never chosen from the data."),
  label,
});

export const marker = z.union([column, columnMarker, modelMarker]);

export const markers = oneOrMore(marker)
  .refine((list) => list.length > 0 && list.length <= MOST_MARKERS, `Give between 1 and ${MOST_MARKERS} markers.`)
  .describe("What ranks the subjects: each a column, `{ column, direction, label }` or `{ model, label }`.");

type MarkerOption = z.output<typeof marker>;

/** A column with its `values`, or a `model`. */
export interface Marker {
  /** For results: the column, or the model's id. */
  name: string;
  label: string;
  key: Key;
  /** −1 where low values mean more risk. */
  sign: 1 | -1;
  values?: Float64Array;
  model?: ModelUse;
}

export function markerInput(option: MarkerOption, key: Key, asked: { training?: boolean } = {}): Input<Marker> {
  if (typeof option === "string") return markerInput({ column: option, direction: "higher" }, key);
  if ("column" in option) {
    return mapInput(numbers(option.column, key), ({ name, label, values }) => {
      return { name, label: option.label ?? label, key, sign: option.direction === "lower" ? -1 : 1, values };
    });
  }
  const id = option.model;
  return {
    columns: [],
    models: [{ id, key }],
    read: (rows) => ({ name: id, label: option.label ?? id, key, sign: 1, model: rows.model(id, asked) }),
  };
}

/** The `markers` of an analysis. A model must have one linear predictor for all rows, unless only its `risks` are used. */
export function markersInput(options: readonly MarkerOption[], { risks = false } = {}): Input<Marker[]> {
  return mapInput(all(options.map((option, k) => markerInput(option, ["markers", k]))), (read, rows) => {
    for (const [k, one] of read.entries()) {
      if (read.findIndex(({ name }) => name === one.name) < k) {
        rows.fault(
          one.key,
          `${quote(one.name)} is among the markers twice. Remove one, or copy the column with \`derive\`.`,
        );
      }
      if (!risks) checkLinearPredictor(one, rows);
    }
    return read;
  });
}

function checkLinearPredictor({ name, key, model }: Marker, rows: Rows): void {
  if (!model) return;
  if (!["logistic", "cox", "fine-gray"].includes(model.method)) {
    const cure = "Judge its predictions with `dynamic-accuracy`.";
    rows.fault(key, `${quote(name)} is a ${model.method} model, which has no linear predictor. ${cure}`);
  } else if ((model.inputs as CoxScoring).strata) {
    const cure = "Fit it without `strata`, or judge its predicted risks with `dynamic-accuracy`.";
    rows.fault(key, `${quote(name)} is stratified, so its linear predictor does not compare across strata. ${cure}`);
  }
}

/** The fit behind a marker that is a regression. */
export function regressionOf<Model extends { coefficients: Float64Array }>(name: string, context: Context): Model {
  const fit = context.model(name) as Model;
  if (fit.coefficients.every(Number.isFinite)) return fit;
  throw new AnalysisError(`The model ${name} did not converge, so it cannot score rows. Give it fewer covariates.`);
}

/** The marker turned so that large means more risk; for a model, its linear predictor. Never write to the array. */
export function scoresOf({ name, sign, values, model }: Marker, context: Context): Float64Array {
  if (values) return sign > 0 ? values : values.map((value) => -value);
  const { x } = (model as ModelUse).inputs as Design;
  if (model?.method === "logistic") {
    const { coefficients } = regressionOf<LogisticModel>(name, context);
    const slopes = { coefficients: coefficients.subarray(1), centre: new Float64Array(x.columns) };
    return linearPredictor(slopes, x).map((value) => value + coefficients[0]);
  }
  const fit = regressionOf<CoxModel | FineGrayModel>(name, context);
  if ("timeEffects" in fit && fit.timeEffects.length > 0) {
    context.warn(`The model ${name} has effects that change with time. Its linear predictor leaves them out.`);
  }
  return linearPredictor(fit, x);
}

/** Whether the marker is a model that was fitted on some of the rows that it now scores. */
export function isInSample({ model }: Marker): boolean {
  return model !== undefined && model.rows !== "other";
}

/**
 * If two regressions are of one kind and outcome, and the terms of `small` are a proper subset of those of `large`: the
 * indexes of the added terms.
 */
export function addedTerms(small: Marker, large: Marker): number[] | undefined {
  const [inner, outer] = [small, large].map(({ model }) => {
    const terms = (model?.inputs as Partial<Design> | undefined)?.layout?.terms;
    if (!model || !terms) return undefined;
    const { response, case: code, cause, outcome, timeEffects } = model.options;
    const { time, status } = outcome as Record<string, unknown>;
    return {
      kind: [model.method, ...(response === undefined ? [time, status, cause] : [response, code])].join("\n"),
      terms: terms.map(({ name }) => name.split(":").sort().join(":")),
      timeEffects: JSON.stringify(timeEffects),
    };
  });
  if (!inner || !outer || inner.kind !== outer.kind) return undefined;
  if (!inner.terms.every((term) => outer.terms.includes(term))) return undefined;
  const added = [...outer.terms.keys()].filter((j) => !inner.terms.includes(outer.terms[j]));
  return added.length > 0 || inner.timeEffects !== outer.timeEffects ? added : undefined;
}

/** Nested models scored where they were fitted: under the null their difference is not normal (Demler et al. 2017). */
export function areNested(a: Marker, b: Marker): boolean {
  return isInSample(a) && isInSample(b) && (addedTerms(a, b) ?? addedTerms(b, a)) !== undefined;
}

export function warnOfOptimism(context: Context, list: readonly Marker[]): void {
  const names = list.filter(isInSample).map(({ name }) => quote(name));
  if (names.length === 0) return;
  const [subject, own] = names.length > 1 ? ["models", "were"] : ["model", "was"];
  context.warn(
    `The ${subject} ${listOf(names)} ${own} fitted on rows that are scored here, so the accuracy is optimistic. To validate, score other rows with \`data\` or \`where\`.`,
  );
}

/** What the note says of the markers. */
export function markerChoices(list: readonly Marker[]): string[] {
  const labels = (test: (one: Marker) => boolean) =>
    listOf(list.filter(test).map(({ label, model }) => (model ? `“${label}”` : inSentence(label))));
  const [higher, lower] = [1, -1].map((sign) => labels((one) => !one.model && one.sign === sign));
  const validated = labels((one) => one.model?.rows === "other");
  return [
    higher && `High values of ${higher} are taken to mean more risk.`,
    lower && `Low values of ${lower} are taken to mean more risk.`,
    validated && `None of these rows was used to fit ${validated}.`,
    list.some(({ model }) => model) ? "Standard errors treat a model's coefficients as fixed." : "",
  ].filter(Boolean);
}
