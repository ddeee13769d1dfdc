import { formatCount } from "../document/numbers.js";
import { printable } from "../faults/errors.js";
import { countValues, failuresOf } from "../pipeline/verify/report.js";
import { verify } from "../pipeline/verify/verify.js";
import { formatsOf, type RunFlags, runOptions } from "./flags.js";

export async function verifyCommand(
  paths: string[],
  flags: RunFlags & { out: string; format?: string },
): Promise<void> {
  const { options, display } = runOptions(flags);
  const verified = await verify(paths, { ...options, out: flags.out, formats: formatsOf(flags.format) }).finally(() =>
    display?.clear(),
  );
  const failures = failuresOf(verified);
  for (const problem of [...failures, verified.unprinted ?? []].flat()) console.error(printable(problem));
  const scope = `${formatCount(countValues(verified.findings), "value")} in ${formatCount(verified.cases, "case")}`;
  console.log(
    `${failures.length > 0 ? `FAILED: ${failures.length} of` : "Passed:"} ${scope}. The report is in ${verified.folder}.`,
  );
  if (failures.length > 0 || verified.unprinted) process.exitCode = 1;
}
