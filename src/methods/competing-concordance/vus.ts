import type { Classes } from "../../engine/competing-concordance/classes.js";
import { chanceVolume, Volumes } from "../../engine/competing-concordance/volume.js";
import { countBelow, cumulativeSum, dot, evenIndexes, gather } from "../../math/arrays.js";
import { denseRanks, massByRank } from "../../math/ranks.js";
import { defineMethod } from "../define.js";
import { markerPairs, mayTest, warnOfNoDifference } from "../shared/accuracy/comparisons.js";
import { type Marker, markerChoices, scoresOf, warnOfOptimism } from "../shared/markers.js";
import { formatTime } from "../shared/times.js";
import { waldRow } from "../shared/wald.js";
import { classRows } from "./classes.js";
import { horizonsOf, type Ordered, orderChoices, volumeRow } from "./ordered.js";
import { present } from "./vus-report.js";
import { inputs, options, tables } from "./vus-shape.js";

export default defineMethod({
  title: "Volume under the ROC surface",
  summary: "Does a marker put a severe outcome, a milder one and no event in order?",
  options,
  tables,
  inputs,

  run({ outcome, markers }, { times, level }, context) {
    const count = outcome.levels.length;
    const scores = markers.map((marker) => scoresOf(marker, context));
    const horizonAt = horizonsOf(outcome);
    const buffer = new Float64Array(outcome.time.length);
    let drawn: { time: number; classes: Classes } | undefined;
    warnOfOptimism(context, markers);
    const byTime = times.map((time, t) => {
      context.progress(t / times.length);
      const { classes, withCensoring } = horizonAt(time);
      const when = ` at ${formatTime(time, outcome)}`;
      const volumes = classes.sizes.includes(0) ? undefined : new Volumes(classes);
      if (volumes) drawn = { time, classes };
      const fits = scores.map((score) => {
        if (!volumes) return { estimate: Number.NaN, influence: Float64Array.of(Number.NaN) };
        const estimate = volumes.load(score) ? volumes.estimate(true) : chanceVolume(count);
        return { estimate, influence: withCensoring(volumes.influence(true, buffer)) };
      });
      const estimates = fits.map(({ estimate, influence }, k) => {
        const row = volumeRow(estimate, Math.sqrt(dot(influence, influence)), count, level);
        if (volumes && Number.isNaN(row.p))
          context.warn(
            `${markers[k].name} is constant, or its volume is 0 or 1,${when}, so it has no interval or test.`,
          );
        return { marker: markers[k].name, time, ...row };
      });
      const contrasts = markerPairs(markers.length).map(([later, earlier]) => {
        const difference = fits[later].influence.map((value, i) => value - fits[earlier].influence[i]);
        const se = Math.sqrt(dot(difference, difference));
        if (se < 1e-12) warnOfNoDifference(context, markers[later], markers[earlier], when);
        const row = waldRow(fits[later].estimate - fits[earlier].estimate, se < 1e-12 ? 0 : se, level);
        const untested = mayTest(context, markers[later], markers[earlier]) ? {} : { statistic: null, p: null };
        return { marker: markers[later].name, reference: markers[earlier].name, time, ...row, ...untested };
      });
      return { classes: classRows(classes, outcome.levels, time, outcome, context), estimates, contrasts };
    });
    const shapes = markers.map((marker, k) => drawn && shapeOf(marker, scores[k], drawn.classes, drawn.time, outcome));
    return {
      classes: byTime.flatMap(({ classes }) => classes),
      estimates: markers.flatMap((_, k) => byTime.map(({ estimates }) => estimates[k])),
      contrasts:
        markers.length > 1
          ? byTime[0].contrasts.flatMap((_, k) => byTime.map(({ contrasts }) => contrasts[k]))
          : undefined,
      distributions: shapes.flatMap((shape) => shape?.distributions ?? []),
      surface: count === 3 ? shapes.flatMap((shape) => shape?.surface ?? []) : undefined,
    };
  },

  present,
  choices: ({ inputs: { outcome, markers } }) => [
    ...orderChoices(outcome),
    ...markerChoices(markers),
    "Errors allow for the Kaplan-Meier estimate of censoring.",
  ],
});

const CUT_POINTS = 60;
const CONTOURS = [0.1, 0.3, 0.5, 0.7];

/** The marker's distribution in each class, and for three classes the contours of its ROC surface. */
function shapeOf(
  { name: marker, sign }: Marker,
  score: Float64Array,
  { members, classOf, share }: Classes,
  time: number,
  { levels }: Ordered,
) {
  /** For each class, its share at or below each distinct value. */
  const cumulated = (factor: number) => {
    const ranks = denseRanks(gather(score, members).map((value) => factor * value));
    const masses = levels.map((_, k) =>
      massByRank(
        ranks,
        share.map((value, m) => (classOf[m] === k ? value : 0)),
      ),
    );
    return { values: ranks.distinct, below: masses.map((mass) => cumulativeSum(mass.length, (v) => mass[v])) };
  };
  const shown = cumulated(sign);
  const cuts = evenIndexes(shown.values.length, CUT_POINTS);
  const distributions = levels.flatMap(({ code }, k) =>
    cuts.map((v) => ({ marker, time, class: code, value: shown.values[v], share: shown.below[k][v] })),
  );
  const [severe, milder, free] = cumulated(-1).below;
  const surface = (levels.length === 3 ? CONTOURS : []).flatMap((wanted) => {
    const points = [-1, ...cuts].flatMap((first) => {
      const second = countBelow(milder, (milder[first] ?? 0) + wanted - 1e-9);
      return second < milder.length
        ? [{ marker, time, milder: wanted, severe: severe[first] ?? 0, eventFree: Math.max(1 - free[second], 0) }]
        : [];
    });
    return points.filter((point, k) => k === 0 || point.severe > points[k - 1].severe);
  });
  return { distributions, surface };
}
