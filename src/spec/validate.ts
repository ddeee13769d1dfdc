import type { z } from "zod";
import type { Path } from "../faults/errors.js";
import { listOf, nearest, quote, suggest } from "../faults/suggest.js";
import type { Faults } from "./faults.js";

type Issue = z.core.$ZodIssue;

/**
 * Checks a value against its schema and tells each fault at its place. A misspelt key is told and then read as it was
 * meant, so that the faults behind it are found in the same run. `undefined` if the value cannot be used.
 * `otherKeys` are valid beside the schema's own.
 */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  path: Path,
  faults: Faults,
  otherKeys: readonly string[] = [],
): z.output<Schema> | undefined {
  for (let current = value; ; ) {
    const result = schema.safeParse(current, { error: keepValidKeys, reportInput: true });
    if (result.success) return result.data;
    const issues = result.error.issues.flatMap(likeliest);
    const unknown = issues.filter((issue) => issue.code === "unrecognized_keys");
    if (unknown.length === 0) {
      for (const issue of issues) faults.at([...path, ...(issue.path as Path)], describe(issue, path));
      return undefined;
    }
    for (const issue of unknown) {
      const valid = [...issue.message.split("\n").filter(Boolean), ...(issue.path.length === 0 ? otherKeys : [])];
      for (const key of issue.keys) {
        faults.at(
          [...path, ...(issue.path as Path), key],
          `There is no key ${quote(key)} here. ${suggest(key, valid, "keys")}`,
          "key",
        );
        const meant = nearest(key, valid);
        current = rename(current, issue.path as Path, key, meant && otherKeys.includes(meant) ? undefined : meant);
      }
    }
  }
}

/** An issue of unknown keys carries the valid ones as its message, since only now is its schema at hand. */
function keepValidKeys(issue: z.core.$ZodRawIssue): string | undefined {
  return issue.code === "unrecognized_keys" ? Object.keys((issue.inst as z.ZodObject).shape).join("\n") : undefined;
}

function rename(value: unknown, path: Path, from: string, to: string | undefined): unknown {
  if (path.length > 0) {
    const copy = (Array.isArray(value) ? [...value] : { ...(value as object) }) as Record<string, unknown>;
    copy[path[0]] = rename(copy[path[0]], path.slice(1), from, to);
    return copy;
  }
  const { [from]: moved, ...rest } = value as Record<string, unknown>;
  return to === undefined ? rest : { [to]: moved, ...rest };
}

const isOtherKind = (issues: Issue[]): boolean =>
  issues.some((issue) => {
    if (issue.path.length > 0) return false;
    if (issue.code === "invalid_union") return issue.errors.every(isOtherKind);
    return issue.code === "invalid_type" || issue.code === "invalid_value";
  });

/** Of the forms that a key may take, the faults of the one that the user came nearest to. */
function likeliest(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const cost = (issues: Issue[]) =>
    issues.reduce((total, one) => total + (one.code === "unrecognized_keys" ? one.keys.length : 1), 0);
  const [closest] = issue.errors.filter((issues) => !isOtherKind(issues)).sort((a, b) => cost(a) - cost(b));
  if (!closest) return [issue];
  return closest.flatMap((inner) => likeliest({ ...inner, path: [...issue.path, ...inner.path] }));
}

const KINDS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a mapping of keys to values",
  record: "a mapping of keys to values",
};

function forms(issue: Issue): string[] {
  if (issue.code === "invalid_union")
    return issue.errors
      .flat()
      .filter(({ path }) => path.length === 0)
      .flatMap(forms);
  if (issue.code === "invalid_value") return issue.values.map(String);
  return issue.code === "invalid_type" ? [KINDS[issue.expected] ?? issue.expected] : [];
}

function describe(issue: Issue, outer: Path): string {
  const path = [...outer, ...(issue.path as Path)];
  const key = path.findLast((step) => typeof step === "string");
  const subject =
    key === undefined ? "The spec" : `${typeof path.at(-1) === "number" ? "Each item of " : ""}\`${key}\``;
  const allowed = [...new Set(forms(issue))];
  if (allowed.length > 0) {
    if (issue.input === undefined) return `${subject} is missing. Give ${listOf(allowed, "or")}.`;
    const near =
      typeof issue.input === "string"
        ? nearest(
            issue.input,
            allowed.filter((form) => !Object.values(KINDS).includes(form)),
          )
        : undefined;
    return `${subject} must be ${listOf(allowed, "or")}, not ${given(issue.input)}.${near ? ` Did you mean ${quote(near)}?` : ""}`;
  }
  if (issue.code !== "too_small" && issue.code !== "too_big") return `${subject}: ${issue.message}`;
  if (!/^Too (small|big)/.test(issue.message)) return `${subject}: ${issue.message}`;
  const [bound, inclusive, exclusive] =
    issue.code === "too_small" ? [issue.minimum, "at least", "above"] : [issue.maximum, "at most", "below"];
  if (issue.origin === "string")
    return `${subject} must have ${inclusive} ${bound} character${bound === 1 ? "" : "s"}.`;
  if (issue.origin === "array") return `${subject} must have ${inclusive} ${bound} item${bound === 1 ? "" : "s"}.`;
  return `${subject} must be ${issue.inclusive ? inclusive : exclusive} ${bound}, not ${given(issue.input)}.`;
}

function given(input: unknown): string {
  if (input === null) return "empty";
  if (typeof input === "object") return Array.isArray(input) ? "a list" : "a mapping";
  return typeof input === "string" ? quote(input) : String(input);
}
