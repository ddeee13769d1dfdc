import { z } from "zod";
import type { Panel } from "../../document/chart.js";
import { formatNumber } from "../../document/numbers.js";
import { followUpOf, numberAtRisk, windowAtRisk } from "../../engine/change-points/follow-up.js";
import { chooseBandwidths, pilotBandwidth } from "../../engine/change-points/kernel/bandwidth.js";
import { incrementsOf, smoothHazard } from "../../engine/change-points/kernel/smooth.js";
import { AnalysisError } from "../../faults/errors.js";
import { evenPoints } from "../../math/arrays.js";
import { KERNELS } from "../../math/kernels.js";
import { capitalized } from "../shared/blocks.js";
import { bandLayer, lineLayer, MOST_BANDS } from "../shared/curves.js";
import { formatSpan, timeAxis, timeTicks } from "../shared/times.js";
import { intervalColumns, known, number } from "../tables.js";
import { figure, hazardAxis, hazardTable, lastTime } from "./shared/blocks.js";
import { defineHazardMethod, hazardOptions } from "./shared/hazard-method.js";
import { ENOUGH_TO_SMOOTH, followUpWithEvents, hazardInterval, rugRows, smoothingWindow } from "./shared/rows.js";
import { warnOfSmoothing, window } from "./shared/smoothing.js";

const values = { ...intervalColumns, bandwidth: number } as const;
const EDGES = { both: "at both edges", left: "at the left edge only", none: "at neither edge" };

export default defineHazardMethod({
  title: "Kernel estimate of the hazard",
  summary: "What does the hazard look like, as a smooth curve?",
  options: z.strictObject({
    window,
    bandwidth: z
      .union([z.number().positive(), z.enum(["global", "local"])])
      .default("global")
      .describe(
        "The kernel's half-width; or that of least estimated error, one for all times (`global`) or varying (`local`).",
      ),
    kernel: z.enum(KERNELS).default("epanechnikov").describe("The shape of the weights."),
    boundary: z
      .enum(["both", "left", "none"])
      .default("both")
      .describe("The edges of the window at which to use boundary kernels."),
    grid: z.int().min(2).max(10_000).default(101).describe("The number of points of the curve."),
    ...hazardOptions,
  }),
  tables: {
    curve: { about: "The hazard on the grid. The limits ignore the bias of smoothing.", keys: { time: known }, values },
    hazard: { about: "The same at `times`.", keys: { time: known }, values },
    rug: { about: "For the figure: up to 300 of the event times.", keys: { time: known }, values: { events: known } },
    numbersAtRisk: {
      about: "The number at risk at each tick of the figure.",
      keys: { time: known },
      values: { atRisk: known },
    },
    fit: {
      about: "The events, the window, the pilot bandwidth, and the bandwidth unless it is local.",
      keys: {},
      values: { events: known, from: number, to: number, pilot: number, bandwidth: number },
    },
  },

  lastTime: (outcome, options) => options.window?.[1] ?? windowAtRisk(followUpOf(outcome), ENOUGH_TO_SMOOTH)?.to,

  run({ outcome, times }, { kernel, boundary, level, bandwidth: asked, ...options }, context) {
    const followUp = followUpWithEvents(outcome);
    const window = smoothingWindow(followUp, options.window);
    const smoother = { kernel, boundary, window };
    const increments = incrementsOf(followUp);
    if (typeof asked !== "number" && followUp.totalEvents < ENOUGH_TO_SMOOTH) {
      throw new AnalysisError(
        `With fewer than ${ENOUGH_TO_SMOOTH} events the data cannot choose a \`bandwidth\`. Give it as a number.`,
      );
    }
    const chosen = typeof asked === "number" ? undefined : chooseBandwidths(followUp, increments, smoother);
    const fixed = asked === "global" ? chosen?.global : asked === "local" ? undefined : asked;
    if (asked === "global" && chosen?.isSmallest) {
      context.warn(
        "The chosen bandwidth is the smallest that was tried, as happens with a jump or with heavy ties. Compare a given `bandwidth`.",
      );
    }
    if (boundary === "both" && typeof asked === "number" && asked > (window.to - window.from) / 2) {
      context.warn("The `bandwidth` is over half the `window`, so the two edges cannot both be corrected. Lower it.");
    }
    const rowAt = (time: number) => {
      const bandwidth = fixed ?? chosen?.local(time) ?? Number.NaN;
      return { time, ...hazardInterval(smoothHazard(increments, smoother, time, bandwidth), level), bandwidth };
    };
    const [curve, hazard] = [Array.from(evenPoints(window.from, window.to, options.grid), rowAt), times.map(rowAt)];
    warnOfSmoothing(context, followUp, window, times, hazard);
    return {
      curve,
      hazard,
      rug: rugRows(followUp),
      // A row that enters at 0 is shown as at risk there.
      numbersAtRisk: timeTicks(window.to, outcome.unit).map((time) => ({
        time,
        atRisk: numberAtRisk(followUp, time || Number.MIN_VALUE),
      })),
      fit: [
        {
          events: followUp.totalEvents,
          ...window,
          pilot: pilotBandwidth(followUp, smoother),
          bandwidth: fixed ?? null,
        },
      ],
    };
  },

  present({ tables: { curve, hazard, rug, numbersAtRisk }, inputs: { outcome }, options: { level } }) {
    const panel: Panel = {
      x: timeAxis(outcome, lastTime(curve)),
      y: hazardAxis(outcome, curve),
      layers: [
        bandLayer(curve),
        lineLayer(curve, { series: 0 }),
        { mark: "points", symbol: "tick", x: rug.map(({ time }) => time), y: rug.map(() => 0) },
      ],
      riskTable: {
        parts: [{ title: "At risk", rows: [{ label: "", counts: numbersAtRisk.map(({ atRisk }) => atRisk) }] }],
      },
    };
    const caption = "The smoothed hazard with its pointwise confidence band, and ticks at event times";
    return [
      figure("hazard", caption, "The hazard as a smooth curve in time.", [panel]),
      hazardTable("The smoothed hazard", hazard, outcome, level),
    ];
  },

  compare(views) {
    const { outcome } = views[0].inputs;
    const curves = views.map(({ tables }) => tables.curve);
    const bands = curves.length <= MOST_BANDS ? curves.map((curve, series) => bandLayer(curve, { series })) : [];
    const panel: Panel = {
      x: timeAxis(outcome, Math.max(...curves.map(lastTime))),
      y: hazardAxis(outcome, curves.flat()),
      layers: [...bands, ...curves.map((curve, series) => lineLayer(curve, { series }))],
    };
    const labels = views.map(({ label }) => label);
    return [
      figure("hazard", "The smoothed hazards of the groups", "A smooth hazard curve for each group.", [panel], labels),
    ];
  },

  choices({ tables: { fit, curve }, inputs: { outcome }, options: { kernel, boundary, bandwidth } }) {
    const widths = curve.map((row) => row.bandwidth ?? 0);
    const range = formatSpan({ from: Math.min(...widths), to: Math.max(...widths) }, outcome);
    return [
      `${capitalized(kernel)} weights were used, with boundary kernels ${EDGES[boundary]} of the window.`,
      `The window runs ${formatSpan({ from: curve[0].time, to: lastTime(curve) }, outcome)}.`,
      bandwidth === "local"
        ? `The half-width varies ${range}, by least estimated mean squared error.`
        : `The half-width, ${formatNumber(fit[0].bandwidth)}, ${bandwidth === "global" ? "has the least estimated mean squared error" : "was given"}.`,
    ];
  },
});
