import { bayesian } from "./bayesian/index.js";
import { changePoints } from "./change-points/index.js";
import { classic } from "./classic/index.js";
import { competingConcordance } from "./competing-concordance/index.js";
import type { AnyMethod } from "./define.js";
import { discrimination } from "./discrimination/index.js";
import { fineGray } from "./fine-gray/index.js";
import { incidenceComparison } from "./incidence-comparison/index.js";
import { inducedCensoring } from "./induced-censoring/index.js";
import { markers } from "./markers/index.js";
import { missingData } from "./missing-data/index.js";
import { subdistribution } from "./subdistribution/index.js";
import { timeVarying } from "./time-varying/index.js";

/** Every method, by the name that a spec gives it. Each is loaded when first used. */
const registry = {
  ...classic,
  ...fineGray,
  ...changePoints,
  ...discrimination,
  ...incidenceComparison,
  ...subdistribution,
  ...timeVarying,
  ...inducedCensoring,
  ...missingData,
  ...bayesian,
  ...competingConcordance,
  ...markers,
};

export type MethodName = keyof typeof registry;
export type MethodOf<Name extends MethodName> = Awaited<ReturnType<(typeof registry)[Name]>>["default"];

export const methodNames = Object.keys(registry) as MethodName[];

export function isMethodName(name: string): name is MethodName {
  return Object.hasOwn(registry, name);
}

export async function loadMethod(name: MethodName): Promise<AnyMethod> {
  return (await registry[name]()).default as unknown as AnyMethod;
}
