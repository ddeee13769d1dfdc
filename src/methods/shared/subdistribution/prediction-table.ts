import type { Paragraph, Table } from "../../../document/blocks.js";
import { formatFixed } from "../../../document/numbers.js";
import { type CurveRow, estimatesTable } from "../curves.js";
import { eventWords } from "../follow-up.js";
import { profilesOf, type Sample } from "./sample.js";

export function countsParagraph({ competing, censored }: { competing: number; censored: number }): Paragraph {
  return {
    kind: "paragraph",
    text: `Competing events: ${formatFixed(competing, 0)}. Censored: ${formatFixed(censored, 0)}.`,
  };
}

/** The profiles' incidences, with what each profile stands for beneath. */
export function predictionTable<Row extends CurveRow & { profile: string }>(
  rows: readonly Row[],
  inputs: Sample,
  level: number,
  extra?: { heading: string; value(row: Row): number | null },
): Table {
  const profiles = profilesOf(inputs);
  const table = estimatesTable(
    `Predicted cumulative incidence of ${eventWords(inputs.outcome)}`,
    level,
    profiles.map(({ name }) => ({ label: name, rows: rows.filter(({ profile }) => profile === name) })),
    inputs.outcome,
    extra,
  );
  const described = profiles.flatMap(({ name, description }) => (description ? [`${name}: ${description}.`] : []));
  return { ...table, footnotes: [...described, ...(table.footnotes ?? [])] };
}
