import { gather, indexes, indexesWhere, tabulate } from "../../math/arrays.js";
import { order } from "../../math/sort.js";
import { mergeNearTies } from "../survival/ties.js";

/** Each subject's rows in order of time: subject s has those from `starts[s]` up to `starts[s + 1]`. */
export interface Histories {
  starts: Int32Array;
  time: Float64Array;
  isEvent: Uint8Array;
  /** Where each row's time at risk begins: by default, where the row before it ends. */
  entry?: Float64Array;
}

/** Weighted stretches at risk from time 0, in descending order of exit, and their events in ascending order of time. */
export interface Episodes {
  exit: Float64Array;
  weight: Float64Array;
  subject: Int32Array;
  eventTime: Float64Array;
  eventEpisode: Int32Array;
}

/** An episode a subject, with all of that subject's events. */
export function wholeFollowUp({ starts, time, isEvent }: Histories, horizon = Infinity): Episodes {
  const subject = indexes(starts.length - 1);
  const owner = new Int32Array(time.length);
  for (const s of subject) owner.fill(s, starts[s], starts[s + 1]);
  const events = indexesWhere(time.length, (i) => isEvent[i] === 1);
  const exit = tabulate(subject.length, (s) => time[starts[s + 1] - 1]);
  const weight = exit.map(() => 1);
  return arrange(
    { exit, weight, subject, eventTime: gather(time, events), eventEpisode: gather(owner, events) },
    horizon,
  );
}

/**
 * An episode for each complete gap, or for the first alone, with weights that add to 1 in each subject. The last, censored
 * gap is used only where it is the first: after an event, long gaps are the likelier to be cut short (Wang and Chang 1999).
 */
export function gapTimes(histories: Histories, which: "complete" | "first", horizon = Infinity): Episodes {
  const [lengths, weights, subjects, ended]: number[][] = [[], [], [], []];
  for (let s = 0; s + 1 < histories.starts.length; s++) {
    const { complete, open } = gapsOf(histories, s);
    const used = complete.length === 0 ? [open] : complete.slice(0, which === "first" ? 1 : undefined);
    for (const gap of used) {
      if (complete.length > 0) ended.push(lengths.length);
      lengths.push(gap);
      weights.push(1 / used.length);
      subjects.push(s);
    }
  }
  const exit = mergeNearTies(Float64Array.from(lengths));
  const events = { eventTime: gather(exit, ended), eventEpisode: Int32Array.from(ended) };
  return arrange({ exit, weight: Float64Array.from(weights), subject: Int32Array.from(subjects), ...events }, horizon);
}

function gapsOf({ starts, time, isEvent, entry }: Histories, subject: number) {
  const complete: number[] = [];
  let open = 0;
  for (let i = starts[subject]; i < starts[subject + 1]; i++) {
    open += time[i] - (entry?.[i] ?? (i > starts[subject] ? time[i - 1] : 0));
    if (!isEvent[i]) continue;
    complete.push(open);
    open = 0;
  }
  return { complete, open };
}

function arrange({ exit, weight, subject, eventTime, eventEpisode }: Episodes, horizon: number): Episodes {
  const descending = order(exit).reverse();
  const place = new Int32Array(exit.length);
  for (let r = 0; r < place.length; r++) place[descending[r]] = r;
  const events = order(eventTime).filter((e) => eventTime[e] <= horizon);
  return {
    exit: gather(exit, descending).map((time) => Math.min(time, horizon)),
    weight: gather(weight, descending),
    subject: gather(subject, descending),
    eventTime: gather(eventTime, events),
    eventEpisode: gather(place, gather(eventEpisode, events)),
  };
}
