import { stringify } from "yaml";
import type { Guess } from "./guess.js";

export const SCHEMA_FILE = "riskset.schema.json";

/** A value on one line, quoted where YAML needs it. A code that spells a number is written as one. */
function inline(value: unknown): string {
  const plain = (_: unknown, item: unknown) =>
    typeof item === "string" && String(Number(item)) === item ? Number(item) : item;
  return stringify([value], plain, {
    collectionStyle: "flow",
    flowCollectionPadding: false,
    lineWidth: 0,
    blockQuote: false,
  })
    .trim()
    .slice(1, -1);
}

/** A name stays text even if it spells a number. */
const name = (text: string) => (String(Number(text)) === text ? `"${text}"` : inline(text));
const names = (texts: string[]) => `[${texts.map(name).join(", ")}]`;

/** The first spec of a project, in its analyses/ folder. With `isGuess`, what the columns only suggest is marked. */
export function starterSpec(title: string, data: string, guess: Guess, isGuess: boolean): string {
  const { derive, where, outcome, response, group, covariates, described } = guess;
  const mark = (about: string) => (isGuess ? ` # guess: ${about}` : "");
  const analysis = (id: string, method: string, ...keys: (string | false | undefined)[]) => [
    "",
    `  - id: ${id}`,
    `    method: ${method}`,
    ...keys.filter(Boolean).map((key) => `    ${key}`),
  ];
  const by = group && `by: ${name(group.name)}${mark("the groups to compare")}`;
  const terms = [...(group ? [group.name] : []), ...covariates];
  const adjusted = `covariates: ${names(terms)}${mark("choose these from the protocol")}`;
  const competes = outcome !== undefined && outcome.causes.length > 1;
  const cause = competes && `cause: ${inline(outcome.causes[0])}${mark(`one of ${inline(outcome.causes)}`)}`;
  const opening = isGuess
    ? "This draft was guessed from the names and values of the columns. Check each line of the spec that is marked as a guess before you rely on a number."
    : "The data are simulated.";
  const counted = outcome ? " There are {{ curves.fit.n }} patients." : "";
  const lines = [
    `# yaml-language-server: $schema=../${SCHEMA_FILE}`,
    `title: ${name(title)}`,
    `data: ${name(data)}`,
    ...Object.entries(derive ?? {}).flatMap(([column, text]) => [
      "derive:",
      `  ${column}: ${inline(text)}${mark("the follow-up, from two dates")}`,
    ]),
    ...(where ? [`where: ${inline(where)}${mark("the rows to analyse")}`] : []),
    ...(group
      ? [
          "variables:",
          `  ${name(group.name)}: { levels: ${inline(group.levels)} }${mark("the first is the reference")}`,
        ]
      : []),
    ...(outcome
      ? [
          "outcome:",
          `  time: ${name(outcome.time)}${mark("the follow-up time")}`,
          `  status: ${name(outcome.status)}${mark("what ended the follow-up")}`,
          `  censored: ${inline(outcome.censored.length > 1 ? outcome.censored : outcome.censored[0])}${mark(`so the events are ${inline(outcome.causes)}`)}`,
        ]
      : [
          "# No follow-up time with a status was recognised. If there is one:",
          "# outcome: { time: COLUMN, status: COLUMN, censored: 0 }",
        ]),
    "",
    "sections:",
    "  - text: |",
    "      ## Results",
    "",
    `      ${opening}${counted}`,
    ...(described.length > 0 ? analysis("patients", "baseline", by, `columns: ${names(described)}`) : []),
    ...(outcome ? analysis("curves", competes ? "cumulative-incidence" : "kaplan-meier", by) : []),
    ...(outcome && terms.length > 0 ? analysis("model", competes ? "fine-gray" : "cox", cause, adjusted) : []),
    ...(response
      ? analysis(
          "model",
          "logistic",
          `response: ${name(response.name)}${mark("the outcome")}`,
          `case: ${inline(response.case)}${mark("the value of a case")}`,
          adjusted,
        )
      : []),
  ];
  return `${lines.join("\n")}\n`;
}
