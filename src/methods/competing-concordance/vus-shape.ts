import { z } from "zod";
import type { OptionsOf, View } from "../define.js";
import { markers, markersInput } from "../shared/markers.js";
import { timeList } from "../shared/options.js";
import { intervalColumns, known, number, text } from "../tables.js";
import { classesShape } from "./classes.js";
import { orderedOutcome, orderKeys } from "./ordered.js";

export const options = z.strictObject({
  ...orderKeys,
  markers: markers.describe(
    "What ranks the subjects: each a column, `{ column, direction, label }` or `{ model, label }`. By default high values are severe.",
  ),
  times: timeList.describe("The times at which the classes are judged."),
});

const withTest = { ...intervalColumns, statistic: number, p: number } as const;

export const tables = {
  classes: classesShape,
  estimates: {
    about: "The volume, with limits and a test against chance on the arcsine scale.",
    keys: { marker: text, time: known },
    values: withTest,
  },
  contrasts: {
    about: "A marker's volume less that of one earlier in the list.",
    keys: { marker: text, reference: text, time: known },
    values: withTest,
  },
  distributions: {
    about: "At the last time with all classes: the weighted share of a class whose marker is at most `value`.",
    keys: { marker: text, time: known, class: text, value: known },
    values: { share: number },
  },
  surface: {
    about:
      "For three classes, at that time, contours of the ROC surface: two cut points that put at least the share `milder` of the middle class right, put these shares of the others right.",
    keys: { marker: text, time: known, milder: known, severe: known },
    values: { eventFree: number },
  },
} as const;

export const inputs = (given: OptionsOf<typeof options>) => ({
  outcome: orderedOutcome(given),
  markers: markersInput(given.markers),
});

export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
