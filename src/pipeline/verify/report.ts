import type { Block, Report, Section } from "../../document/blocks.js";
import { formatCount, formatFixed, formatNumber } from "../../document/numbers.js";
import { listOf } from "../../faults/suggest.js";
import { isMethodName, loadMethod, methodNames } from "../../methods/registry.js";
import { plainTable } from "../../methods/shared/blocks.js";
import { version } from "../package.js";
import { type Deviation, EVIDENCE, evidenceOf } from "./cases.js";

/** One check of one reference case. */
export interface Finding {
  name: string;
  method: string;
  source: string;
  deviations: Deviation[];
}

export interface Verification {
  cases: number;
  findings: Finding[];
  /** The cases that could not be computed. */
  broken: { name: string; message: string }[];
}

/** What failed, a sentence each. */
export function failuresOf({ findings, broken }: Verification): string[] {
  const missed = findings.flatMap(({ name, source, deviations }) =>
    deviations
      .filter(({ share }) => share > 1)
      .map(
        ({ place, actual, expected }) =>
          `${name}: ${place} is ${actual === undefined ? "absent" : actual}, and should be ${expected} (${source}).`,
      ),
  );
  return [...broken.map(({ name, message }) => `${name} could not be computed: ${message}`), ...missed];
}

export function countValues(findings: readonly Finding[]): number {
  return findings.reduce((total, { deviations }) => total + deviations.length, 0);
}

function worstOf(findings: readonly Finding[]): Deviation {
  return findings
    .flatMap(({ deviations }) => deviations)
    .reduce((worst, one) => (one.share > worst.share ? one : worst));
}

function groupsOf(findings: readonly Finding[], key: "method" | "source"): [string, Finding[]][] {
  return [...new Set(findings.map((finding) => finding[key]))].map((value) => [
    value,
    findings.filter((finding) => finding[key] === value),
  ]);
}

function environment(): Record<string, string> {
  const { node, v8 } = process.versions;
  return { riskset: version(), Node: node, V8: v8, System: process.platform, Processor: process.arch };
}

/** The report's content, for a program. */
export function summaryOf(verification: Verification) {
  const sources = groupsOf(verification.findings, "method").flatMap(([method, own]) =>
    groupsOf(own, "source").map(([source, findings]) => ({
      method,
      source,
      evidence: evidenceOf(source),
      values: countValues(findings),
      worst: worstOf(findings),
    })),
  );
  const failures = failuresOf(verification);
  return { passed: failures.length === 0, versions: environment(), cases: verification.cases, failures, sources };
}

const INTRODUCTION = `## What was checked

Each reference case is a spec with data, and with values that riskset did not produce. It was computed here by the code that builds
every report, without the cache. A value passes if it lies within its case's tolerance; where riskset draws random numbers, the tolerance
allows for their error. The values are of three kinds:

- **${EVIDENCE[0]}**: the output of a program that others wrote.
- **${EVIDENCE[1]}**: a published table, to the digits printed.
- **${EVIDENCE[2]}**: a literal implementation of the formulas, a closed form or a count, made within this project. It shows that the fast
  algorithm computes the formula as we read it. It cannot show that we read the paper rightly, and is the only check where no other software exists.

Agreement on these cases does not show that a method suits your data: see each method's note.

## Result`;

const MOST_FAILURES = 30;

const verdictOf = ({ share }: Deviation) => (share <= 1 ? "Pass" : "FAIL");
const size = (value: number) => (Number.isFinite(value) ? formatNumber(value, 2) : "no value");

export async function qualificationReport(verification: Verification): Promise<Report> {
  const { cases, findings } = verification;
  const failures = failuresOf(verification);
  const place = (method: string) => (methodNames as string[]).indexOf(method);
  const byMethod = groupsOf(findings, "method").sort(([a], [b]) => place(a) - place(b));
  const unchecked = methodNames.filter((name) => !findings.some(({ method }) => method === name));
  const scope = `${formatCount(countValues(findings), "value")} of ${formatCount(byMethod.length, "method")}, in ${formatCount(cases, "case")}`;
  const overview = byMethod.map(([method, own]) => [
    method,
    ...EVIDENCE.map((kind) => formatFixed(countValues(own.filter(({ source }) => evidenceOf(source) === kind)), 0)),
    size(worstOf(own).share),
    verdictOf(worstOf(own)),
  ]);
  const summary: Block[] = [
    {
      kind: "paragraph",
      text:
        failures.length === 0
          ? `Passed: all ${scope}.`
          : `FAILED: ${formatCount(failures.length, "failure")} among ${scope}.`,
    },
    ...failures.slice(0, MOST_FAILURES).map((text): Block => ({ kind: "warning", text })),
    ...(unchecked.length > 0
      ? [{ kind: "paragraph" as const, text: `Not checked in this run: ${listOf(unchecked)}.` }]
      : []),
    plainTable(
      "The values checked, by their kind",
      ["Method", ...EVIDENCE, "Largest deviation ÷ tolerance", "Result"],
      overview,
    ),
  ];
  const sections: Section[] = [
    { kind: "prose", markdown: INTRODUCTION },
    { kind: "analysis", id: "summary", title: "All methods", blocks: summary },
    { kind: "prose", markdown: "## By method" },
    ...(await Promise.all(byMethod.map(([method, own]) => methodSection(method, own)))),
  ];
  const provenance = [
    plainTable("This installation", ["Part", "Version"], Object.entries(environment()), { labels: 2 }),
  ];
  return { title: `Qualification of riskset ${version()}`, sections, references: [], provenance };
}

async function methodSection(method: string, findings: Finding[]): Promise<Section> {
  const rows = groupsOf(findings, "source").map(([source, own]) => {
    const worst = worstOf(own);
    return [
      source,
      evidenceOf(source),
      formatFixed(countValues(own), 0),
      size(worst.difference),
      size(worst.tolerance),
      verdictOf(worst),
    ];
  });
  const footnotes = [
    "The deviation shown is the largest against its own tolerance.",
    `Cases: ${[...new Set(findings.map(({ name }) => name))].join(", ")}.`,
  ];
  const table = plainTable(
    `Reference values for ${method}`,
    ["Source", "Kind", "Values", "Deviation", "Tolerance", "Result"],
    rows,
    { labels: 2, footnotes },
  );
  return {
    kind: "analysis",
    id: method,
    title: isMethodName(method) ? (await loadMethod(method)).title : method,
    blocks: [table],
  };
}
