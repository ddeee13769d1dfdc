import { formatCount } from "../../../document/numbers.js";
import {
  finishStart,
  fitOneClass,
  jointData,
  logJacobian,
  tryStart,
} from "../../../engine/discrimination/joint/fit.js";
import { type JointData, Places, unpack } from "../../../engine/discrimination/joint/model.js";
import type { JointModel } from "../../../engine/discrimination/joint/predict.js";
import { CENSORED, subsetOf } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf } from "../../../faults/suggest.js";
import { gather, indexesWhere } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { crossProduct, gatherRows, type Matrix, weightedRowSum } from "../../../math/matrix.js";
import type { Ascent } from "../../../math/quasi-newton.js";
import { type Context, defineMethod } from "../../define.js";
import { INTERCEPT, warnOfLayout } from "../../shared/coefficients.js";
import { jointInput, jointLike, type Options, options, visitsOf } from "./inputs.js";
import { jointChoices, presentJoint } from "./report.js";
import { describeFit, type JointInput, tables } from "./tables.js";

/** Below this many in a class, intervals that rest on its own scale cover too seldom (docs/validation/discrimination.md). */
const FEW_FOR_SCALE = 200;

/** Offers a JointModel to later analyses; its `scoring` reads a JointScoring. */
export default defineMethod({
  title: "Joint latent class model",
  summary: "Given a subject's repeated marker so far, what is the risk of each cause?",
  options,
  tables,
  inputs: (given) => ({ joint: jointInput(given) }),
  scoring: ({ joint }, _, key) => jointLike(joint, key),

  async run({ joint }, options, context) {
    const { data, visits, visitTimes, followUp } = dataOf(joint, context);
    checkColumns(data, joint);
    const n = followUp.time.length;
    const single = fitOneClass(data);
    const fits = [];
    for (const classes of options.classes) {
      const { best, hits } =
        classes === 1 ? { best: single, hits: 1 } : await search(data, single, classes, options, context);
      const places = new Places(data.scalings, classes, options.scaled);
      const logLik = best.converged ? best.value + logJacobian(data) : Number.NaN;
      if (!best.converged)
        context.warn(`The fit with ${formatCount(classes, "class", "classes")} did not converge, and is left out.`);
      else if (hits === 1 && classes > 1) {
        context.warn(
          `With ${classes} classes only one start reached the best maximum, so a better one may exist. Raise \`starts\`.`,
        );
      }
      const row = { classes, logLik, parameters: places.count, bic: places.count * Math.log(n) - 2 * logLik, hits };
      fits.push({ places, estimate: best.estimate, row });
    }
    const [chosen] = fits.filter(({ row }) => Number.isFinite(row.bic)).sort((a, b) => a.row.bic - b.row.bic);
    if (!chosen)
      throw new AnalysisError("No fit converged. Try fewer `classes`, fewer `random` effects or fewer covariates.");
    const { places, estimate, row } = chosen;
    const classes = unpack(places, estimate);
    if (
      options.scaled &&
      classes.length > 1 &&
      classes.some(({ logShare }) => n * Math.exp(logShare) < FEW_FOR_SCALE)
    ) {
      context.warn(
        `A class has under ${FEW_FOR_SCALE} subjects, too few to fix the scale of its random effects, so the intervals may be too narrow. If the classes vary alike, say \`scaled: false\`.`,
      );
    }
    context.offer({ scalings: data.scalings, classes } satisfies JointModel);
    const rows = visitTimes.length;
    const sigma = Math.sqrt(classes[0].noise) * data.scalings.marker.scale[0];
    return {
      selection: fits.map((fit) => fit.row),
      ...describeFit({ data, places, estimate, visits, visitTimes, followUp }, joint, options.level, context),
      fit: [
        {
          n,
          rows,
          dropped: context.dropped + joint.data.visit.length - rows,
          classes: row.classes,
          logLik: row.logLik,
          sigma,
        },
      ],
    };
  },

  present: presentJoint,
  choices: jointChoices,
});

/** Leaves out the visits after the end of follow-up, and the subjects who have no other. */
function dataOf(joint: JointInput, context: Context) {
  const { outcome, subject, visit, rows, starts } = joint.data;
  const isFollowed = (i: number) => visit[i] <= outcome.time[i];
  const kept = rows.filter(isFollowed);
  const subjects = indexesWhere(starts.length - 1, (s) => isFollowed(rows[starts[s]]));
  if (kept.length < rows.length) {
    const lost = starts.length - 1 - subjects.length;
    const whole = lost > 0 ? `, and with them ${formatCount(lost, "subject")}` : "";
    context.warn(
      `Dropped: ${formatCount(rows.length - kept.length, "row")} with a visit after the end of follow-up${whole}.`,
    );
  }
  const first = subjects.map((s) => rows[starts[s]]);
  const followUp = subsetOf(outcome, first);
  if (followUp.status.every((code) => code === CENSORED)) {
    throw new AnalysisError("No subject has an event, so there is no hazard to model. Check `outcome` and `where`.");
  }
  const renumbered = new Int32Array(starts.length - 1);
  for (const [k, s] of subjects.entries()) renumbered[s] = k;
  for (const { layout } of [joint.common, joint.byClass, joint.random, ...joint.hazards]) warnOfLayout(context, layout);
  const visits = visitsOf(joint, gather(renumbered, gather(subject, kept)), kept);
  const baseline = joint.hazards.map(({ x }) => gatherRows(x, first));
  return { data: jointData(visits, followUp, baseline), visits, visitTimes: gather(visit, kept), followUp };
}

/** Fails the analysis if a column adds nothing to those before it. */
function checkColumns({ histories, baseline, status }: JointData, joint: JointInput): void {
  const pooled = (sums: Matrix): Matrix => {
    const size = Math.sqrt(sums.columns);
    return { rows: size, columns: size, values: weightedRowSum(sums, new Float64Array(sums.rows).fill(1)) };
  };
  const { common, byClass, random, marker, hazards } = joint;
  const parts = [
    {
      where: "the marker's model",
      gram: pooled(histories.dd),
      terms: [...common.layout.terms, INTERCEPT, ...byClass.layout.terms, marker],
    },
    { where: "`random`", gram: pooled(histories.zz), terms: [INTERCEPT, ...random.layout.terms] },
    ...hazards.map(({ layout }, k) => ({ where: "`hazards`", gram: crossProduct(baseline[k]), terms: layout.terms })),
  ];
  for (const { where, gram, terms } of parts) {
    const { pivots } = cholesky(gram, 1e-12 * status.length);
    const aliased = terms.filter((_, j) => pivots[j] === 0).map(({ name }) => name);
    if (aliased.length === 0) continue;
    throw new AnalysisError(
      `In ${where}, ${listOf(aliased)} is constant or a combination of the other terms. Remove or replace it.`,
    );
  }
}

const FINISHED = 5;
/** Log-likelihoods this close belong to one maximum. */
const SAME = 0.01;

async function search(
  data: JointData,
  single: Ascent,
  classes: number,
  { scaled, starts: count }: Options,
  context: Context,
) {
  const input = { data, classes, scaled, single: single.estimate };
  const height = ({ value }: Ascent) => (Number.isFinite(value) ? value : -Number.MAX_VALUE);
  const byHeight = (ascents: Ascent[]) => ascents.sort((a, b) => height(b) - height(a));
  const tried = byHeight(await context.repeat(tryStart, input, count, `starts with ${classes} classes`));
  const starts = tried.slice(0, FINISHED).map(({ estimate }) => estimate);
  const finished = byHeight(await context.repeat(finishStart, { ...input, starts }, starts.length));
  const best = finished.find(({ converged }) => converged) ?? finished[0];
  if (best.converged && finished[0].value > best.value + SAME) {
    context.warn(
      `With ${classes} classes a start climbed above the reported maximum without converging, as when a class shrinks to a few subjects.`,
    );
  }
  return {
    best,
    hits: [...finished, ...tried.slice(FINISHED)].filter(({ value }) => Math.abs(value - best.value) <= SAME).length,
  };
}
