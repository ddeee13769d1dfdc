import { formatCount } from "../document/numbers.js";
import { printable } from "../faults/errors.js";
import type { Checked } from "../pipeline/review/check.js";
import { reviewMarkdown } from "../pipeline/review/describe.js";

/** Says what `build --check` found, and sets the exit status. */
export function reportCheck(checked: Checked[], quiet = false): void {
  const stale = checked.flatMap((report) => report.stale);
  if (stale.length === 0) {
    if (!quiet) console.log(`Up to date: ${formatCount(checked.length, "report")}.`);
    return;
  }
  const changed = checked.flatMap(({ comparison }) => comparison ?? []);
  if (changed.length > 0) console.log(reviewMarkdown({ changed, added: [], removed: [] }));
  console.error(printable([...stale, "To bring the reports up to date, build them without --check."].join("\n")));
  process.exitCode = 1;
}
