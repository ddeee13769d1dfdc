import { z } from "zod";
import { ONE_SIDED, type OneSided } from "../../../engine/change-points/kernel/contrast.js";
import { resamples } from "../../shared/options.js";
import { intervalColumns, known, number, text } from "../../tables.js";
import { hazardOptions } from "../shared/hazard-method.js";
import { hazardShape, span } from "../shared/rows.js";
import { window } from "../shared/smoothing.js";

export const kernelChangeOptions = z.strictObject({
  kernel: z
    .enum(Object.keys(ONE_SIDED) as OneSided[])
    .default("linear")
    .describe("The one-sided kernel. The last two estimate the hazard's slope, and the others its jump."),
  window,
  bandwidth: z
    .number()
    .positive()
    .optional()
    .describe("How far each side reaches; by default a quarter of the window."),
  search: span.optional().describe("`[from, to]`: where to look; by default the window less a bandwidth at each end."),
  direction: z
    .enum(["either", "up", "down"])
    .default("either")
    .describe("Whether to look for a rise, a fall or either."),
  grid: z.int().min(2).max(10_000).default(401).describe("The even points of the search, beside the event times."),
  hazardBandwidth: z
    .number()
    .positive()
    .optional()
    .describe("The half-width for the hazard on each side; by default `bandwidth`."),
  interval: z
    .enum(["bootstrap", "asymptotic", "none"])
    .default("bootstrap")
    .describe("The change-point's interval. `asymptotic` needs the kernel `smooth` or `smooth-derivative`."),
  resamples: resamples(500, 20).describe("The resamples of the subjects, for the bootstrap interval."),
  ...hazardOptions,
});

export const kernelChangeTables = {
  changePoints: {
    about:
      "The change, with limits cut at the `window`. With `side` `before`, the events at it count on its right. `left` and `right` are the one-sided hazards, which the derivative kernels lack.",
    keys: { change: known },
    values: {
      estimate: known,
      side: text,
      lower: number,
      upper: number,
      contrast: number,
      left: number,
      right: number,
    },
  },
  contrast: {
    about: "The contrast on the grid, with pointwise limits.",
    keys: { time: known },
    values: intervalColumns,
  },
  hazard: { ...hazardShape, about: "At `times`, the hazard smoothed on each side of the change." },
  curve: {
    about: "The same on a grid, with the `ordinary` estimate that smooths across the change.",
    keys: { time: known },
    values: { ...intervalColumns, ordinary: number },
  },
  sensitivity: {
    about: "The change-point at other bandwidths, in the same search.",
    keys: { bandwidth: known },
    values: { estimate: known, contrast: number },
  },
  fit: { about: "The events and the bandwidth.", keys: {}, values: { events: known, bandwidth: number } },
} as const;
