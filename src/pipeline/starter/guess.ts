import { caseTwins } from "../../data/codes.js";
import { type Column, isMissing } from "../../data/column.js";
import { distinctCodes } from "../../data/factor.js";
import { strayWords } from "../../data/strays.js";
import type { Table } from "../../data/table.js";
import { indexes, indexesWhere, minimum } from "../../math/arrays.js";

/** What a table's columns suggest. Every part is a guess, from names and values alone. */
export interface Guess {
  derive?: Record<string, string>;
  where?: string;
  outcome?: { time: string; status: string; censored: string[]; causes: string[] };
  /** Without a time, a column of two values. */
  response?: { name: string; case: string };
  group?: { name: string; levels: string[] };
  covariates: string[];
  described: string[];
}

interface Candidate {
  name: string;
  column: Column;
  /** Its values, if they are few. */
  codes?: string[];
  isDate: boolean;
  missing: number;
}

const FEW = 8;
const MOST_COVARIATES = 4;
const MOST_DESCRIBED = 10;

// The earlier of a list's patterns is the likelier.
const TIME = [
  /^(aval|time|futime|stop|tstop|exit)$/i,
  /time|follow|surv|duration|tte|^t\d?$/i,
  /days|weeks|months|years/i,
];
const STATUS = [
  /^(cnsr|status|event|fstat)$/i,
  /status|event|cause|cens|cnsr/i,
  /dea(th|d)|died|outcome|relapse|recur|stat|delta|^d\d?$/i,
];
const GROUP = [/^(trt0?1?[ap]?|rx|arm|treat(ment)?|group)$/i, /trt|treat|arm$|group|drug|therapy/i];
const START = [/random|enrol|start|entry|regist|diagnos|baseline/i];
const END = [/end|last|exit|stop|event|death|follow/i];
const NO_COVARIATE =
  /(^|[_.\s]|subj|pat|study)id$|^(column \d+|no|nr|record|subject|patient|srcseq|param(cd)?|start|tstart|entry)$/i;
const CENSORED_WORDS = /^(alive|living|cens|no$|n$|none|lost|event.?free|ongoing)/i;

export function guessAnalyses(table: Table): Guess {
  const all = candidates(table);
  const taken = new Set<Candidate>();
  const pick = (patterns: RegExp[], suits: (candidate: Candidate) => boolean) => {
    const [found] = patterns.flatMap((pattern) =>
      all.filter((one) => pattern.test(one.name) && !taken.has(one) && suits(one)),
    );
    if (found) taken.add(found);
    return found as Candidate | undefined;
  };
  const hasCodes = ({ codes }: Candidate) => codes !== undefined && codes.length >= 2;
  const status = pick(STATUS, hasCodes);
  const time =
    status &&
    pick(TIME, ({ column, isDate, codes }) => column.kind === "number" && !isDate && (codes?.length ?? FEW) > 2);
  const dates = status && !time ? [START, END].map((patterns) => pick(patterns, ({ isDate }) => isDate)) : [];
  const group = pick(GROUP, hasCodes);
  const [start, end] = dates.map((date) => date && reference(date.name));
  const timeName = time?.name ?? (start && end ? "days" : undefined);
  const parameter = table.columns.get("PARAMCD");
  const conditions = [
    ...(parameter?.kind === "text" ? [`PARAMCD == '${parameter.texts[0]}'`] : []),
    ...(timeName && (time?.column.kind !== "number" || minimum(time.column.values) < 0)
      ? [`${reference(timeName)} >= 0`]
      : []),
  ];
  const others = all.filter((one) => !taken.has(one) && isCovariate(one, table.rowCount));
  const notOutcomes = others.filter(
    ({ name }) => ![...TIME, ...STATUS, ...GROUP].some((pattern) => pattern.test(name)),
  );
  const codes = status?.codes ?? [];
  const censored = censoredCodes(status?.name ?? "", codes);
  const causes = codes.filter((code) => !censored.includes(code));
  return {
    derive: timeName && !time ? { days: `${end} - ${start}` } : undefined,
    where: conditions.join(" && ") || undefined,
    outcome: status && timeName ? { time: timeName, status: status.name, censored, causes } : undefined,
    response: status && !timeName && codes.length === 2 ? { name: status.name, case: codes[1] } : undefined,
    group: group && { name: group.name, levels: group.codes ?? [] },
    covariates: notOutcomes
      .filter(({ name, missing }) => missing <= table.rowCount / 10 && !name.includes(":"))
      .slice(0, MOST_COVARIATES)
      .map(({ name }) => name),
    described: (others.length > 0 ? others : all.filter(({ column, codes: few }) => column.kind === "number" || few))
      .slice(0, MOST_DESCRIBED)
      .map(({ name }) => name),
  };
}

/** The columns that can be used as they are. */
function candidates({ columns, rowCount }: Table): Candidate[] {
  const rows = indexes(rowCount);
  return [...columns].slice(0, 500).flatMap(([name, column]) => {
    if (
      column.kind === "text"
        ? column.doubt || strayWords(column)
        : column.values.some((value) => Math.abs(value) === Infinity)
    )
      return [];
    const { codes } = distinctCodes(column, rows);
    if (codes.length === 0 || caseTwins(codes)) return [];
    const isDate = column.kind === "number" && column.isDate === true;
    const isCoded =
      codes.length <= FEW &&
      !isDate &&
      (column.kind === "text" || codes.every((code) => Number.isInteger(Number(code))));
    return [
      {
        name,
        column,
        isDate,
        codes: isCoded ? codes : undefined,
        missing: indexesWhere(rowCount, (i) => isMissing(column, i)).length,
      },
    ];
  });
}

function isCovariate({ name, column, codes, isDate, missing }: Candidate, rowCount: number): boolean {
  return (
    !NO_COVARIATE.test(name) &&
    !isDate &&
    missing < rowCount / 2 &&
    (codes ? codes.length >= 2 : column.kind === "number")
  );
}

function censoredCodes(name: string, codes: string[]): string[] {
  // In ADaM, and wherever a column says "censored", 0 is the event.
  if (/cnsr|^censor(ed)?$/i.test(name) && codes.includes("0")) return codes.filter((code) => code !== "0");
  const words = codes.filter((code) => CENSORED_WORDS.test(code));
  return words.length > 0 && words.length < codes.length ? words : codes.slice(0, 1);
}

/** A column's name as an expression writes it. */
function reference(name: string): string {
  return /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(name) ? name : `\`${name}\``;
}
