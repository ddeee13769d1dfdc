import { z } from "zod";
import { codeAmong } from "../../data/codes.js";
import type { Level } from "../../data/factor.js";
import { numbers } from "../../data/inputs/columns.js";
import { combine, type Input, mapInput } from "../../data/inputs/input.js";
import { allCauses, type Outcome } from "../../data/inputs/outcome.js";
import type { Code, Rows } from "../../data/rows.js";
import { type Classes, classesOf } from "../../engine/competing-concordance/classes.js";
import { chanceVolume } from "../../engine/competing-concordance/volume.js";
import {
  addWeightInfluence,
  inverseUncensored,
  sortFollowUp,
  weightsAtHorizon,
} from "../../engine/survival/censoring-weights.js";
import { CENSORED, type Survival } from "../../engine/survival/outcome.js";
import { listOf, quote } from "../../faults/suggest.js";
import { countAtMost, gather } from "../../math/arrays.js";
import { criticalValue, twoSidedP } from "../../math/distributions.js";
import type { Common } from "../define.js";
import { inSentence } from "../shared/blocks.js";
import { code, column } from "../shared/options.js";
import { EVENT_FREE } from "./classes.js";

const MOST_CAUSES = 8;

export const orderKeys = {
  order: z
    .array(code)
    .min(1)
    .max(MOST_CAUSES)
    .optional()
    .describe("Every cause, the most severe first. Give this or `intermediate`."),
  intermediate: z
    .strictObject({
      time: column.describe("The column of its time."),
      status: column.describe("The column that is 1 if it was seen, else 0."),
    })
    .optional()
    .describe(
      "For semi-competing risks: a milder event that may come before `outcome`'s. A subject's class is the worst state reached.",
    ),
};

/** An outcome whose classes have an order. The event-free come last. */
export interface Ordered extends Outcome {
  levels: Level[];
  /** The class of each status; for semi-competing risks, the milder event in its place. */
  classOfStatus: number[];
  intermediate?: Survival;
}

type Options = Common & { order?: Code[]; intermediate?: { time: string; status: string } };

export function orderedOutcome(options: Options): Input<Ordered> {
  const { order, intermediate } = options;
  const milder = (part: "time" | "status") => intermediate && numbers(intermediate[part], ["intermediate", part]);
  return mapInput(
    combine({ outcome: allCauses(options), time: milder("time"), status: milder("status") }),
    ({ outcome, time, status }, rows) => {
      if (!order === !intermediate)
        rows.fail("order", "Give either `order`, with every cause from the most severe, or `intermediate`.");
      if (!time || !status) return { ...outcome, ...inOrder(outcome, order ?? [], rows) };
      rows.refuse(
        ["intermediate", "status"],
        [status.name],
        (i) => status.values[i] !== 0 && status.values[i] !== 1,
        "This status must be 1 if the event was seen, and else 0:",
      );
      const isImpossible = (i: number) =>
        time.values[i] < 0 || (status.values[i] === 1 && time.values[i] > outcome.time[i] * (1 + 1e-9));
      rows.refuse(
        ["intermediate", "time"],
        [time.name, options.outcome.time as string],
        isImpossible,
        "The milder event must lie between 0 and the end of follow-up. Correct these rows:",
      );
      const terminal = {
        code: "terminal",
        label: outcome.eventLabel === "Event" ? "Terminal event" : outcome.eventLabel,
      };
      const levels = [
        terminal,
        { code: "intermediate", label: status.label === status.name ? "Intermediate event" : status.label },
        EVENT_FREE,
      ];
      return {
        ...outcome,
        levels,
        classOfStatus: [2, ...outcome.causes.map(() => 0)],
        intermediate: { time: time.values, status: Uint8Array.from(status.values) },
      };
    },
  );
}

function inOrder({ causes }: Outcome, order: Code[], rows: Rows): Pick<Ordered, "levels" | "classOfStatus"> {
  const codes = causes.map((cause) => cause.code);
  const given = order.map((one) => codeAmong(codes, one));
  const lacking = codes.filter((one) => !given.includes(one));
  if (lacking.length > 0)
    rows.fault(
      "order",
      `\`order\` lacks ${listOf(lacking)}. Give every cause its place, or list it under \`censored\`.`,
    );
  for (const [k, one] of given.entries()) {
    if (given.indexOf(one) < k) rows.fault(["order", k], `${quote(one)} is in \`order\` twice. Remove one.`);
    else if (!codes.includes(one))
      rows.fault(["order", k], `No analysed row has the cause ${quote(one)}. The causes are ${listOf(codes)}.`);
  }
  return {
    levels: [...given.map((one) => causes[codes.indexOf(one)]), EVENT_FREE],
    classOfStatus: [given.length, ...codes.map((one) => given.indexOf(one))],
  };
}

export interface Horizon {
  classes: Classes;
  /** Turns the rows' influence with fixed weights into their whole influence, in the order of time. */
  withCensoring(influence: Float64Array): Float64Array;
}

/** Sorts once, for any number of horizons. */
export function horizonsOf(outcome: Ordered): (time: number) => Horizon {
  const { rows, time: sorted, status } = sortFollowUp(outcome);
  const inverse = inverseUncensored(status);
  const { levels, classOfStatus, intermediate } = outcome;
  return (time) => {
    const reached = countAtMost(sorted, time);
    const weights = new Float64Array(rows.length);
    for (const [at, weight] of weightsAtHorizon(status, inverse, reached).entries()) weights[rows[at]] = weight;
    const isMilder = (i: number) =>
      intermediate !== undefined && intermediate.status[i] !== CENSORED && intermediate.time[i] <= time;
    const classOf = Int32Array.from(outcome.time, (own, i) =>
      own <= time ? classOfStatus[outcome.status[i]] : isMilder(i) ? 1 : levels.length - 1,
    );
    return {
      classes: classesOf(classOf, weights, levels.length),
      withCensoring: (influence) => addWeightInfluence(status, reached, gather(influence, rows)),
    };
  };
}

/** Limits and the test against chance, on the arcsine scale. A volume of 0 or 1, or without error, has neither. */
export function volumeRow(estimate: number, se: number, classes: number, level: number) {
  const angle = (volume: number) => Math.asin(Math.sqrt(volume));
  const spread =
    se >= 1e-12 && estimate > 0 && estimate < 1 ? se / (2 * Math.sqrt(estimate * (1 - estimate))) : Number.NaN;
  const limit = (z: number) => Math.sin(Math.min(Math.max(angle(estimate) + z * spread, 0), Math.PI / 2)) ** 2;
  const statistic = (angle(estimate) - angle(chanceVolume(classes))) / spread;
  return {
    estimate,
    se,
    lower: limit(-criticalValue(level)),
    upper: limit(criticalValue(level)),
    statistic,
    p: twoSidedP(statistic),
  };
}

export function chanceWords({ levels }: Ordered): string {
  return `1/${Math.round(1 / chanceVolume(levels.length))}`;
}

export function orderChoices(outcome: Ordered): string[] {
  const classes = `The classes, from the most severe, are ${listOf(outcome.levels.map(({ label }) => inSentence(label)))}, so chance is ${chanceWords(outcome)}.`;
  return [
    classes,
    ...(outcome.intermediate
      ? ["A subject's class is the worst state reached; one censored earlier is in none, even after the milder event."]
      : []),
  ];
}
