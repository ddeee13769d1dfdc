import { z } from "zod";
import { codeAmong } from "../../data/codes.js";
import type { Level } from "../../data/factor.js";
import { type Design, design } from "../../data/inputs/design.js";
import { all, type Input, mapInput } from "../../data/inputs/input.js";
import type { Rows } from "../../data/rows.js";
import { listOf, quote } from "../../faults/suggest.js";
import { areNested, type Marker, markerInput, modelMarker } from "../shared/markers.js";
import { column, columns } from "../shared/options.js";

const MOST_MODELS = 12;

export const models = z
  .record(
    z.string(),
    z.union([z.strictObject({ multinomial: columns }), z.record(z.string(), z.union([column, modelMarker]))]),
  )
  .refine(
    (given) => Object.keys(given).length >= 1 && Object.keys(given).length <= MOST_MODELS,
    `Give between 1 and ${MOST_MODELS} models.`,
  )
  .describe(
    "A name, then for every cause a column of risks or `{ model: id }` of a `cox` or `fine-gray` analysis; or `{ multinomial: covariates }`, which is fitted here at each time.",
  );

/** A set of predictions: a source for each cause, or the design of a multinomial model. */
export interface RiskModel {
  name: string;
  sources: (Marker & { cause: string })[];
  multinomial?: Design;
}

export function riskModels(given: z.output<typeof models>): Input<RiskModel[]> {
  return all(
    Object.entries(given).map(([name, parts]): Input<RiskModel> => {
      if ("multinomial" in parts) {
        const covariates = [parts.multinomial].flat() as string[];
        return mapInput(design({ covariates }, ["models", name, "multinomial"]), (multinomial) => ({
          name,
          sources: [],
          multinomial,
        }));
      }
      const causes = Object.keys(parts);
      const sources = causes.map((cause) => markerInput(parts[cause], ["models", name, cause], { training: true }));
      return mapInput(all(sources), (read) => ({
        name,
        sources: read.map((source, k) => ({ ...source, cause: causes[k] })),
      }));
    }),
  );
}

/** Checks a model against the data's causes, and puts its sources in their order. */
export function alignedWith(
  model: RiskModel,
  causes: readonly Level[],
  { times, hasFolds }: { times: number; hasFolds: boolean },
  rows: Rows,
): RiskModel {
  if (model.multinomial) return model;
  const codes = causes.map(({ code }) => code);
  const sources = model.sources.map((source) => ({ ...source, cause: codeAmong(codes, source.cause) }));
  const lacking = codes.filter((code) => !sources.some(({ cause }) => cause === code));
  if (lacking.length > 0)
    rows.fault(
      ["models", model.name],
      `The model ${quote(model.name)} lacks a risk for the cause ${listOf(lacking)}. Give one for every cause.`,
    );
  const hasCox = sources.some((source) => source.model?.method === "cox");
  for (const { key, name, cause, values, model: use } of sources) {
    const tell = (message: string) => rows.fault(key, message);
    if (!codes.includes(cause)) tell(`No analysed row has the cause ${quote(cause)}. The causes are ${listOf(codes)}.`);
    if (hasCox && use?.method !== "cox")
      tell("A cause's risk from Cox models needs the hazards of all causes. Give a `cox` analysis for each.");
    if (values) {
      rows.refuse(
        key,
        [name],
        (i) => values[i] < 0 || values[i] > 1,
        "A risk must lie between 0 and 1. Correct these rows; a percentage needs dividing by 100:",
      );
      if (times > 1) tell(`The column ${quote(name)} is a risk by one time. Give \`times\` one entry.`);
    }
    if (!use) continue;
    const own = use.options.cause as string | undefined;
    if (use.method !== "cox" && use.method !== "fine-gray")
      tell(`${quote(name)} is a ${use.method} analysis. Name a \`cox\` or \`fine-gray\` one.`);
    else if (own === undefined ? codes.length > 1 : codeAmong(codes, own) !== cause)
      tell(`${quote(name)} is not a model of the cause ${cause}. Give it \`cause: ${cause}\`.`);
    if (hasFolds && use.rows !== "same")
      tell(
        `\`folds\` refits ${quote(name)}, which was fitted on other rows than these. Give both analyses the same \`where\`, or remove \`folds\`.`,
      );
  }
  return { ...model, sources: sources.toSorted((a, b) => codes.indexOf(a.cause) - codes.indexOf(b.cause)) };
}

/** Whether both are fitted here, and one's terms are among the other's. */
export function areNestedModels(a: RiskModel, b: RiskModel): boolean {
  if (!a.multinomial || !b.multinomial)
    return a.sources.some((source, l) => b.sources[l] !== undefined && areNested(source, b.sources[l]));
  const [small, large] = [a.multinomial, b.multinomial]
    .map(({ layout }) => layout.terms.map(({ name }) => name))
    .sort((one, other) => one.length - other.length);
  return small.length < large.length && small.every((term) => large.includes(term));
}
