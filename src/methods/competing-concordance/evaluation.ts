import type { Design } from "../../data/inputs/design.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { ModelUse } from "../../data/rows.js";
import { censoringWeights } from "../../engine/accuracy/censoring-models.js";
import { fitCox } from "../../engine/classic/cox/fit.js";
import { type CoxModel, coxModel } from "../../engine/classic/cox/predict.js";
import { classesOf } from "../../engine/competing-concordance/classes.js";
import { combinedRisks } from "../../engine/competing-concordance/cox-risks.js";
import { accuracyOf, type Target } from "../../engine/competing-concordance/measures.js";
import { fitFineGray } from "../../engine/fine-gray/fit.js";
import { type FineGrayModel, incidenceBy, modelOf } from "../../engine/fine-gray/model.js";
import { fitNuisance } from "../../engine/regression/nuisance.js";
import { drawCaseWeights, drawnRows } from "../../engine/resampling/bootstrap.js";
import { sortFollowUp } from "../../engine/survival/censoring-weights.js";
import { EVENT, type Grouping, groupsAmong, type Survival, subsetOf } from "../../engine/survival/outcome.js";
import { defineTask } from "../../engine/task.js";
import { gather, maximum, sum } from "../../math/arrays.js";
import { gatherRows, type Matrix } from "../../math/matrix.js";
import type { CoxScoring, StratifiedDesign } from "../shared/cox-inputs.js";
import { modelledOutcome, type Sample } from "../shared/subdistribution/sample.js";
import { timeTermsOf } from "../shared/subdistribution/time-effects.js";
import type { RiskModel } from "./risk-models.js";

/** All that an evaluation needs, as plain data. Status k + 1 is cause k. */
export interface Study {
  outcome: Survival;
  causes: number;
  times: number[];
  models: RiskModel[];
  /** What each named analysis offered. */
  offered: Map<string, unknown>;
  targets: Target[];
  folds?: Grouping;
  censoring?: { x: Matrix; until: number };
}

/** By time, cause and row. */
type Risks = Float64Array[][];

/** Judges a study's models on its rows, each counted as often as its case weight says. Without case weights, once. */
export class Evaluation {
  readonly #study: Study;
  readonly #sorted: ReturnType<typeof sortFollowUp>;
  /** For each time, each row's class if it has one: its cause, or the last for the event-free. */
  readonly classOf: Int32Array[];
  /** The predictions of the models as they were offered, which a model that is not refitted keeps. */
  readonly #fixed = new Map<RiskModel, Risks>();
  /** The multinomial models that met separation. */
  readonly separated = new Set<string>();

  constructor(study: Study) {
    const { outcome, times, causes } = study;
    this.#study = study;
    this.#sorted = sortFollowUp(outcome);
    this.classOf = times.map((time) =>
      Int32Array.from(outcome.status, (status, i) => (outcome.time[i] > time ? causes : status - 1)),
    );
  }

  /** For each time, each row's weight for censoring, times its case weight. */
  weights(caseWeights?: Float64Array): Float64Array[] {
    const { censoring, times } = this.#study;
    const { rows } = this.#sorted;
    const model = censoring
      ? { model: "cox" as const, x: gatherRows(censoring.x, rows), until: censoring.until }
      : { model: "km" as const };
    const weighting = censoringWeights(this.#sorted, model, times, caseWeights && gather(caseWeights, rows));
    return times.map((_, t) => {
      const sorted = weighting(t);
      const weights = new Float64Array(rows.length);
      for (let at = 0; at < rows.length; at++) weights[rows[at]] = sorted[at];
      return weights;
    });
  }

  /** For each fold, or once without folds: the value of each model, time and target, in that order. */
  byFold(caseWeights?: Float64Array): number[][] {
    const { outcome, models, folds, targets, causes } = this.#study;
    const weights = this.weights(caseWeights);
    const counts = caseWeights ?? new Float64Array(outcome.time.length).fill(1);
    return Array.from({ length: folds?.count ?? 1 }, (_, fold) => {
      const among = (values: Float64Array, isHeldOut: boolean) =>
        folds ? values.map((value, i) => ((folds.index[i] === fold) === isHeldOut ? value : 0)) : values;
      const training = caseWeights || folds ? drawnRows(among(counts, false)) : undefined;
      const classes = weights.map((own, t) => classesOf(this.classOf[t], among(own, true), causes + 1));
      const size = sum(among(counts, true));
      return models.flatMap((model) =>
        this.risks(
          model,
          weights.map((own) => among(own, false)),
          training,
        ).flatMap((risks, t) =>
          accuracyOf(
            classes[t],
            risks.map((risk) => gather(risk, classes[t].members)),
            size,
            targets,
          ),
        ),
      );
    });
  }

  /** A model's predictions for every row. With `training`, those that were fitted on these rows are refitted to those. */
  risks(model: RiskModel, weights: Float64Array[], training?: Int32Array): Risks {
    const { times, causes, offered } = this.#study;
    if (model.multinomial) return weights.map((own, t) => this.#multinomial(model, own, t));
    const isFixed = !training || model.sources.every((source) => !source.model?.training);
    const known = isFixed && this.#fixed.get(model);
    if (known) return known;
    const fitOf = <Fit>(use: ModelUse, refit: (use: ModelUse, rows: Int32Array) => Fit) =>
      training && use.training ? refit(use, training) : (offered.get(use.id) as Fit);
    let risks: Risks;
    if (model.sources[0].model?.method === "cox") {
      const uses = model.sources.map((source) => source.model as ModelUse);
      risks = combinedRisks(
        uses.map((use) => ({ ...(use.inputs as CoxScoring), model: fitOf(use, refitCox) })),
        times,
      );
    } else {
      const byCause = model.sources.map(({ values, model: use }) => {
        const fit = use && fitOf(use, refitFineGray);
        return times.map(
          (time) =>
            values ??
            (fit ? incidenceBy(fit, (use.inputs as Design).x, time) : this.#study.outcome.time.map(() => Number.NaN)),
        );
      });
      risks = times.map((_, t) => Array.from({ length: causes }, (_, l) => byCause[l][t]));
    }
    if (isFixed) this.#fixed.set(model, risks);
    return risks;
  }

  /** The event-free are the reference, class 0 of the fit. */
  #multinomial({ name, multinomial }: RiskModel, weights: Float64Array, t: number): Float64Array[] {
    const count = this.#study.causes + 1;
    const classOf = this.classOf[t].map((own, i) => (weights[i] > 0 ? (own + 1) % count : -1));
    const { probabilities, separating } = fitNuisance((multinomial as Design).x, classOf, count, undefined, weights);
    if (separating.length > 0) this.separated.add(name);
    return probabilities.slice(1);
  }
}

function refitCox({ training, options }: ModelUse, rows: Int32Array): CoxModel {
  const { outcome, design } = training as { outcome: Outcome; design: StratifiedDesign };
  return coxModel(
    fitCox(subsetOf(outcome, rows), gatherRows(design.x, rows), {
      ties: options.ties as "efron",
      strata: groupsAmong(design.strata, rows),
    }),
  );
}

function refitFineGray({ training, options }: ModelUse, rows: Int32Array): FineGrayModel | undefined {
  const sample = training as Sample;
  const outcome = subsetOf(modelledOutcome(sample), rows);
  if (!outcome.status.includes(EVENT)) return undefined;
  const timeTerms = timeTermsOf(sample.design.layout, options.timeEffects as Record<string, string[]> | undefined);
  const fit = fitFineGray(outcome, gatherRows(sample.design.x, rows), {
    variance: "model",
    censoringGroups: groupsAmong(sample.censoringGroups, rows),
    timeTerms,
    mayInterpolate: true,
  });
  return modelOf(fit, maximum(sample.outcome.time));
}

/** The plain mean over the folds in which a value is defined. */
export function meanOverFolds(byFold: number[][]): Float64Array {
  return Float64Array.from(byFold[0], (_, k) => {
    const defined = byFold.map((values) => values[k]).filter(Number.isFinite);
    return sum(defined) / defined.length;
  });
}

export const resampledAccuracy = defineTask(import.meta.url, "resampledAccuracy", (study: Study) => {
  const evaluation = new Evaluation(study);
  const caseWeights = new Float64Array(study.outcome.time.length);
  return (random) => meanOverFolds(evaluation.byFold(drawCaseWeights(random, caseWeights)));
});

/** How many groups the jackknife leaves out in turn: each row, or with many rows those of like number modulo 200. */
export function jackknifeGroups(rows: number): number {
  return rows > 1000 ? 200 : rows;
}

export const accuracyLeavingOut = defineTask(import.meta.url, "accuracyLeavingOut", (study: Study) => {
  const evaluation = new Evaluation(study);
  const { time } = study.outcome;
  return (_, group) =>
    meanOverFolds(evaluation.byFold(time.map((_, i) => Number(i % jackknifeGroups(time.length) !== group))));
});
