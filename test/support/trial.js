import { readFileSync } from "node:fs";
import { join } from "node:path";
import { project, ROOT } from "./project.js";

export const MELANOMA = readFileSync(join(ROOT, "data/melanoma.csv"), "utf8");

export const SPEC = `title: Melanoma
data: melanoma.csv
variables:
  ulcer: { label: Ulceration, levels: [0, 1], labels: { 0: Absent, 1: Present } }
outcome: { time: time, status: status, censored: 2, unit: days }
sections:
  - text: |
      ## Results
      The ratio was {{ fg.coefficients["ulcer=1"] }}.
  - { id: km, method: kaplan-meier, by: sex, times: [1000] }
  - id: fg
    method: fine-gray
    cause: 1
    covariates: [ulcer, sex]
`;

/** A project with a small real data set and a spec for it, trial.yaml. */
export function trial(spec = SPEC, files = {}) {
  const folder = project({ "trial.yaml": spec, "melanoma.csv": MELANOMA, ...files });
  return {
    ...folder,
    /** Builds the spec in these formats. */
    build: (formats = "json", ...flags) => folder.riskset(["build", "trial.yaml", "--format", formats, ...flags]),
    results: (name = "trial") => JSON.parse(folder.read(`reports/${name}/results.json`)),
  };
}
