import { printable } from "../faults/errors.js";
import type { Results } from "../pipeline/results.js";

/** What was assumed in reading the data, and the analyses' warnings. */
export function printWarnings(spec: string, { provenance, analyses }: Results): void {
  for (const { file, notes = [] } of provenance.data) {
    for (const note of notes) console.error(printable(`${spec}: note on ${file}: ${note}`));
  }
  for (const [id, { warnings }] of Object.entries(analyses)) {
    for (const warning of warnings) console.error(printable(`${spec}: warning in ${id}: ${warning}`));
  }
}
