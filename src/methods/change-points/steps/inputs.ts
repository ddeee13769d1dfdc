import { numbers, rowNumbers, strataOf } from "../../../data/inputs/columns.js";
import { design } from "../../../data/inputs/design.js";
import { all, type ValuesOf } from "../../../data/inputs/input.js";
import type { Rows } from "../../../data/rows.js";
import { quote, suggest } from "../../../faults/suggest.js";
import { maximum, minimum } from "../../../math/arrays.js";
import type { OptionsOf } from "../../define.js";
import type { stepOptions } from "./shape.js";

export type StepOptions = OptionsOf<typeof stepOptions>;
export type StepInputs = ValuesOf<ReturnType<typeof stepInputs>>;

const MOST_ITERATED_SUBJECTS = 500;

export function stepInputs(options: StepOptions) {
  const [stepped, start] = Object.entries(options.start ?? {})[0] ?? [];
  return {
    response: numbers(options.response, "response"),
    stepped: all(Object.keys(options.steps).map((name) => numbers(name, ["steps", name]))),
    design: design(options),
    along: options.along ? numbers(options.along, "along") : undefined,
    subjects: options.random ? strataOf([options.random], "random") : undefined,
    ownStarts: typeof start === "string" ? numbers(start, ["start", stepped as string]) : undefined,
    rowNumbers,
  };
}

export function checkSteps(inputs: StepInputs, options: StepOptions, rows: Rows): void {
  const { response, stepped, along, subjects } = inputs;
  const { steps, algorithm } = options;
  const [names, counts] = [Object.keys(steps), Object.values(steps)];
  if (names.length === 0) rows.fault("steps", "Name a column and its number of steps, as in `steps: { age: 1 }`.");
  if (counts.includes("auto") && (names.length > 1 || algorithm === "iterative")) {
    rows.fault("steps", "`auto` needs a single column and `algorithm: auto`. Give the number of steps.");
  }
  if (along && subjects) rows.fault("random", "Give `along` or `random`, not both.");
  if ((along || subjects) && (counts.length !== 1 || counts[0] !== 1)) {
    rows.fault("steps", `\`${along ? "along" : "random"}\` needs exactly one step, in one column.`);
  }
  const used = [
    { key: ["response"], ...response },
    ...stepped.map((one, j) => ({ key: ["steps", names[j]], ...one })),
    ...(along ? [{ key: ["along"], ...along }] : []),
  ];
  for (const [k, { key, name, values }] of used.entries()) {
    if (minimum(values) === maximum(values))
      rows.fault(key, `${quote(name)} has one value in all the analysed rows. Name a column that varies.`);
    if (used.findIndex((other) => other.name === name) < k)
      rows.fault(key, `${quote(name)} has another part in this model. Name a different column.`);
  }
  if (subjects && (subjects.count < 3 || 2 * subjects.count > rows.count)) {
    rows.fault("random", "`random` needs at least three subjects, and on average two rows for each.");
  }
  if (subjects && algorithm === "iterative" && subjects.count > MOST_ITERATED_SUBJECTS) {
    rows.fault(
      "algorithm",
      `With \`random\`, the iterations take at most ${MOST_ITERATED_SUBJECTS} subjects. Use \`algorithm: auto\`.`,
    );
  }
  checkStart(inputs, options, rows);
}

function checkStart(
  { stepped, along, subjects, ownStarts }: StepInputs,
  { steps, start, algorithm }: StepOptions,
  rows: Rows,
): void {
  const names = Object.keys(steps);
  if (subjects && ownStarts) {
    const last = new Float64Array(subjects.count);
    for (const [i, subject] of subjects.index.entries()) last[subject] = ownStarts.values[i];
    const message = `${quote(ownStarts.name)} changes within a subject. Give each subject one start, in these rows too:`;
    rows.refuse("start", [ownStarts.name], (i) => ownStarts.values[i] !== last[subjects.index[i]], message);
  }
  if (start && algorithm !== "iterative")
    rows.fault("start", "Only `algorithm: iterative` has a start. Add that, or remove `start`.");
  for (const [name, values] of Object.entries(start ?? {})) {
    const own = stepped[names.indexOf(name)]?.values;
    const wanted = along ? 2 : steps[name];
    if (!own)
      rows.fault(["start", name], `${quote(name)} is not in \`steps\`. ${suggest(name, names, "columns there")}`);
    else if (typeof values === "string") {
      if (!subjects)
        rows.fault(["start", name], "Only with `random` can a column hold the starts. Give them as numbers.");
    } else if (values.length !== wanted)
      rows.fault(
        ["start", name],
        along ? "Give the line's intercept and slope." : `Give one value for each step: ${wanted}.`,
      );
    else if (!along && ![...values, maximum(own)].every((value, k) => value > (values[k - 1] ?? minimum(own)))) {
      rows.fault(["start", name], `The values must increase, and lie between ${minimum(own)} and ${maximum(own)}.`);
    }
  }
}
