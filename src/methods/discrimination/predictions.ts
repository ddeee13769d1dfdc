import { codeOf } from "../../data/codes.js";
import type { Design } from "../../data/inputs/design.js";
import type { Code, ModelUse, Rows } from "../../data/rows.js";
import { baselineAt, type CoxModel } from "../../engine/classic/cox/predict.js";
import { historiesOf } from "../../engine/discrimination/joint/model.js";
import { dynamicRisks, type JointModel } from "../../engine/discrimination/joint/predict.js";
import { type FineGrayModel, incidenceBy } from "../../engine/fine-gray/model.js";
import { expit } from "../../engine/regression/logistic.js";
import { linearPredictor } from "../../engine/regression/standardize.js";
import { COMPETING } from "../../engine/survival/outcome.js";
import { listOf, quote } from "../../faults/suggest.js";
import { gather } from "../../math/arrays.js";
import { gatherRows } from "../../math/matrix.js";
import type { Context } from "../define.js";
import type { CoxScoring } from "../shared/cox-inputs.js";
import { type Marker, regressionOf, scoresOf } from "../shared/markers.js";
import { type JointScoring, visitsOf } from "./joint/inputs.js";
import type { FollowedSubjects } from "./visits.js";

/** Who is to be predicted for at a landmark, with the latest row of each. */
interface Window {
  landmark: number;
  end: number;
  subjects: Int32Array;
  rows: Int32Array;
}

const causeOf = ({ options }: ModelUse) => (options.cause === undefined ? undefined : codeOf(options.cause as Code));

/** Tells what keeps a model from predicting at these landmarks. */
export function checkPredictor(
  { name, key, model }: Marker,
  { outcome }: FollowedSubjects,
  landmarks: number[],
  rows: Rows,
): void {
  if (!model || model.method === "logistic") return;
  const wanted = outcome.cause?.code;
  if (model.method === "joint-latent-class") {
    const { causes } = model.inputs as JointScoring;
    if (wanted === undefined || causes.includes(wanted)) return;
    rows.fail(
      key,
      `${quote(name)} was fitted on no event of the cause ${quote(wanted)}. Its causes are ${listOf(causes)}.`,
    );
  }
  if (model.method !== "cox" && model.method !== "fine-gray") {
    rows.fail(
      key,
      `${quote(name)} is a ${model.method} model, which predicts no risk. Give its predictions as a column.`,
    );
  }
  if (model.method === "fine-gray" && landmarks.some((landmark) => landmark > 0)) {
    rows.fault(key, `${quote(name)} is a Fine-Gray model, which predicts only from time 0. Say \`landmarks: [0]\`.`);
  }
  if (outcome.causes.length > 1 && causeOf(model) !== wanted) {
    rows.warn(
      `The model ${name} has another \`cause\` than this analysis, so it predicts another event than is judged here.`,
    );
  } else if (model.method === "cox" && outcome.status.includes(COMPETING)) {
    rows.warn(`The Cox model ${name} ignores the competing events, so its predictions overstate the risk.`);
  }
}

/** A marker's values in any window, large meaning more risk; a model's are NaN beyond the follow-up that it was fitted on. */
export function predictorOf(
  marker: Marker,
  data: FollowedSubjects,
  context: Context,
): (window: Window) => Float64Array {
  const { name, model } = marker;
  if (model?.method === "joint-latent-class") return jointPredictor(model, data, context);
  if (model?.method === "fine-gray") {
    const fit = regressionOf<FineGrayModel>(name, context);
    return ({ rows, end }) => incidenceBy(fit, gatherRows((model.inputs as Design).x, rows), end);
  }
  if (model?.method === "cox") {
    const fit = regressionOf<CoxModel>(name, context);
    const { x, strata } = model.inputs as CoxScoring;
    return ({ rows, landmark, end }) => {
      const added = fit.lastTimes.map(
        (_, stratum) => baselineAt(fit, end, stratum) - baselineAt(fit, landmark, stratum),
      );
      const predictor = linearPredictor(fit, gatherRows(x, rows));
      return predictor.map((value, i) => -Math.expm1(-Math.exp(value) * added[strata?.[rows[i]] ?? 0]));
    };
  }
  const scores = model ? scoresOf(marker, context).map(expit) : scoresOf(marker, context);
  return ({ rows }) => gather(scores, rows);
}

function jointPredictor({ id, inputs }: ModelUse, data: FollowedSubjects, context: Context) {
  const fit = context.model(id) as JointModel;
  const scoring = inputs as JointScoring;
  const wanted = data.outcome.cause?.code;
  const causes = wanted === undefined ? [...scoring.causes.keys()] : [scoring.causes.indexOf(wanted)];
  const visits = visitsOf(scoring, data.subject);
  return ({ landmark, end, subjects, rows }: Window) => {
    const histories = historiesOf(visits, fit.scalings, data.followUp.time.length, (i) => data.visit[i] <= landmark);
    const baseline = scoring.hazards.map(({ x }) => gatherRows(x, rows));
    return causes
      .map((cause) => dynamicRisks(fit, { histories, subjects, baseline }, { cause, landmark, end }))
      .reduce((total, risks) => total.map((risk, i) => risk + risks[i]));
  };
}
