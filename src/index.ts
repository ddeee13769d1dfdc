export type { Data } from "./data/memory.js";
export { AnalysisError, InputError } from "./faults/errors.js";
export { type Analysis, type Analyzed, type AnalyzeOptions, analyze } from "./pipeline/analyze.js";
export { type BuildOptions, type BuiltReport, build } from "./pipeline/build.js";
export type { Results } from "./pipeline/results.js";
export type { Progress } from "./pipeline/run/schedule.js";
