import { z } from "zod";
import { categories, groups } from "../../../data/inputs/columns.js";
import { mapInput } from "../../../data/inputs/input.js";
import { quote } from "../../../faults/suggest.js";
import type { OptionsOf, View } from "../../define.js";
import { by, column } from "../../shared/options.js";
import { intervalColumns, known, number, text } from "../../tables.js";
import { cluster, columnsInput, featureTables, markerKeys, summaryShape } from "../curves/feature-shape.js";
import { subjectsInput } from "../curves/subjects.js";
import { clustersInput } from "./clusters.js";

const MOST_GRADES = 50;

export const options = z.strictObject({
  response: column.describe("The column of the ordinal grade. If it is text, its `levels` give the order."),
  ...markerKeys,
  by,
  cluster,
});

export const differenceColumns = {
  difference: known,
  estimate: number,
  se: number,
  statistic: number,
  p: number,
} as const;

export const tables = {
  bsa: {
    about: "Each marker's agreement with the grades, with the jackknife's error and an interval from Fisher's scale.",
    keys: { group: text, marker: text },
    values: intervalColumns,
  },
  comparisons: {
    about: "The second marker less the first: the `difference` in agreement, and its test on Fisher's scale.",
    keys: { group: text, first: text, second: text },
    values: differenceColumns,
  },
  contrasts: {
    about: "The second group less the first, likewise.",
    keys: { marker: text, first: text, second: text },
    values: differenceColumns,
  },
  grades: {
    about: "The chance that a subject of the second grade ranks above one of the first, a tie counting half.",
    keys: { group: text, marker: text, first: text, second: text },
    values: { auc: known },
  },
  summary: { ...summaryShape, about: "Each marker in each grade, which is the `group`." },
  ...featureTables,
  fit: { about: "Subjects, and the grades that occur.", keys: {}, values: { grades: known } },
} as const;

export function inputs(given: OptionsOf<typeof options>) {
  const response = mapInput(
    categories(given.response, "response", { keepEmpty: true, most: MOST_GRADES }),
    (read, rows) => {
      if (rows.isCategorical(read.name) && !rows.hasLevels(read.name))
        rows.fault(
          "response",
          `${quote(read.name)} is text, so its order is not known. Give its \`levels\` under \`variables\`, lowest first.`,
        );
      return read;
    },
  );
  const own = {
    response,
    columns: columnsInput(given),
    groups: groups(given.by, "by"),
    clusters: clustersInput(given.cluster),
  };
  return { sample: subjectsInput(given, own) };
}

export type GradesView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
