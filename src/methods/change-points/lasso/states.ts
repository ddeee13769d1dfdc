import { codeAmong } from "../../../data/codes.js";
import { categories, numbers } from "../../../data/inputs/columns.js";
import { combine, type Input, mapInput } from "../../../data/inputs/input.js";
import { allCauses, singleEvent } from "../../../data/inputs/outcome.js";
import { formatCount } from "../../../document/numbers.js";
import type { Survival } from "../../../engine/survival/outcome.js";
import { ROUNDING } from "../../../engine/survival/ties.js";
import { listOf, quote } from "../../../faults/suggest.js";
import { mean } from "../../../math/summary.js";
import type { OptionsOf } from "../../define.js";
import { inSentence } from "../../shared/blocks.js";
import type { Sample } from "../shared/hazard-method.js";
import type { lassoOptions } from "./shape.js";

type Options = OptionsOf<typeof lassoOptions>;

/** A stretch of time in one state. `row` is its place among the analysed rows, and `next` is −1 if it is censored. */
interface Stay {
  row: number;
  state: number;
  next: number;
  entry: number;
  time: number;
}

export interface States {
  states: { code: string; label: string }[];
  /** Pairs of indexes into `states`. */
  pairs: [number, number][];
  stays: Stay[];
}

/** The follow-up for one hazard. `rows` are places among the analysed rows. */
export interface Transition {
  name: string;
  outcome: Survival;
  rows: Int32Array;
}

export const SINGLE = "event";
const MOST_STATES = 20;
const ALLOWED = { entry: true, repeats: true };

export function statesInput(options: Options): Input<States> | undefined {
  if (options.progression) return illnessDeath(options, options.progression);
  return options.state ? anyModel(options, options.state) : undefined;
}

export function transitionName({ states }: States, [from, to]: [number, number]): string {
  return `${states[from].code}>${states[to].code}`;
}

/** `from no progression to death`. */
export function transitionWords({ states, pairs }: States, transition: number): string {
  return `from ${pairs[transition].map((state) => inSentence(states[state].label)).join(" to ")}`;
}

function illnessDeath(options: Options, columns: NonNullable<Options["progression"]>): Input<States> {
  const parts = combine({
    death: singleEvent(options, { entry: true }),
    when: numbers(columns.time, ["progression", "time"]),
    status: categories(columns.status, ["progression", "status"]),
  });
  return mapInput(parts, ({ death, when, status }, rows) => {
    rows.refuse(
      ["progression", "time"],
      [columns.time],
      (i) => when.values[i] < 0,
      "A time cannot be negative. Correct these rows:",
    );
    const codes = status.levels.map(({ code }) => code);
    const censored = [columns.censored ?? options.outcome.censored ?? 0].flat().map((given) => codeAmong(codes, given));
    if (codes.length > 1 && !codes.some((code) => censored.includes(code))) {
      rows.fault(
        ["progression", "status"],
        `${quote(columns.status)} has the codes ${listOf(codes)}. Name the one for no progression in \`progression.censored\`.`,
      );
    }
    const rounding = ROUNDING * mean(death.time);
    let [early, late] = [0, 0];
    const stays = Array.from(death.time).flatMap((time, row): Stay[] => {
      const [entry, next] = [death.entry?.[row] ?? 0, death.status[row] ? 2 : -1];
      const at = Math.abs(when.values[row] - time) <= rounding ? time : when.values[row];
      const isEvent = !censored.includes(codes[status.index[row]]);
      if (!isEvent && at < time) early++;
      if (isEvent && at > time) late++;
      if (!isEvent || at > time || (at === time && next === 2)) return [{ row, state: 0, next, entry, time }];
      return [
        ...(death.entry && at <= entry ? [] : [{ row, state: 0, next: 1, entry, time: at }]),
        ...(at < time ? [{ row, state: 1, next, entry: Math.max(at, entry), time }] : []),
      ];
    });
    if (early > 0)
      rows.warn(
        `In ${formatCount(early, "row")}, progression is censored before the outcome's time. They count as free of progression until that time.`,
      );
    if (late > 0)
      rows.warn(`In ${formatCount(late, "row")}, progression comes after the outcome's time, and is ignored.`);
    const states = ["No progression", "Progression", "Death"].map((label, k) => ({ code: String(k), label }));
    return {
      states,
      pairs: [
        [0, 1],
        [0, 2],
        [1, 2],
      ],
      stays,
    };
  });
}

function anyModel(options: Options, name: string): Input<States> {
  const parts = combine({
    outcome: allCauses(options, ALLOWED),
    state: categories(name, "state", { most: MOST_STATES }),
  });
  return mapInput(parts, ({ outcome, state }, rows) => {
    if (!outcome.entry)
      rows.fault("state", "With `state`, a row is a stay. Name the column of its start in `outcome.entry`.");
    const entered = outcome.causes.filter(({ code }) => !state.levels.some((level) => level.code === code));
    const states = [
      ...state.levels,
      ...entered.map(({ code, label }) => ({ code, label: /^(Event|Cause .*)$/.test(label) ? code : label })),
    ];
    const places = outcome.causes.map(({ code }) => states.findIndex((own) => own.code === code));
    const stays = Array.from(outcome.time, (time, row) => ({
      row,
      state: state.index[row],
      next: places[outcome.status[row] - 1] ?? -1,
      entry: outcome.entry?.[row] ?? 0,
      time,
    }));
    const found = new Set(stays.filter(({ next }) => next >= 0).map((stay) => stay.state * states.length + stay.next));
    const pairs = [...found]
      .sort((a, b) => a - b)
      .map((pair): [number, number] => [Math.floor(pair / states.length), pair % states.length]);
    return { states, pairs, stays };
  });
}

export function staysOf({ stays }: States, { rows }: Sample): Stay[] {
  const members = new Set(rows);
  return stays.filter(({ row }) => members.has(row));
}

/** The stays in one state, with the event that `isEvent` names. */
export function followUpIn(
  stays: readonly Stay[],
  state: number,
  isEvent: (next: number) => boolean,
): Omit<Transition, "name"> {
  const own = stays.filter((stay) => stay.state === state);
  const [time, entry] = [Float64Array.from(own, ({ time }) => time), Float64Array.from(own, ({ entry }) => entry)];
  const status = Uint8Array.from(own, ({ next }) => Number(isEvent(next)));
  const isDelayed = entry.some((start) => start > 0);
  return {
    outcome: { time, status, entry: isDelayed ? entry : undefined },
    rows: Int32Array.from(own, ({ row }) => row),
  };
}

export function transitionsOf(sample: Sample, states?: States): Transition[] {
  if (!states) return [{ name: SINGLE, outcome: sample.outcome, rows: sample.rows }];
  const stays = staysOf(states, sample);
  return states.pairs.map((pair) => ({
    name: transitionName(states, pair),
    ...followUpIn(stays, pair[0], (next) => next === pair[1]),
  }));
}

/** The shares of the states among the stays that start first. */
export function initialMix(states: States, sample: Sample): Float64Array {
  const stays = staysOf(states, sample);
  const start = stays.reduce((least, { entry }) => Math.min(least, entry), Infinity);
  const first = stays.filter(({ entry }) => entry === start);
  return Float64Array.from(states.states, (_, k) => first.filter(({ state }) => state === k).length / first.length);
}
