import type { Design, Profile } from "../../data/inputs/design.js";
import { weightedRowSum } from "../../math/matrix.js";

export const profilesMeaning =
  "Whom to predict for: a name, then a value for each covariate. By default `baseline`, where every term is 0, and `mean`, at the terms' means.";

export function profilesOf({ profiles, x }: Design): Profile[] {
  if (profiles.length > 0) return profiles;
  const baseline = {
    name: "baseline",
    x: new Float64Array(x.columns),
    description: x.columns > 0 ? "every term 0" : "",
  };
  if (x.columns === 0) return [baseline];
  return [
    baseline,
    {
      name: "mean",
      x: weightedRowSum(x, new Float64Array(x.rows).fill(1 / x.rows)),
      description: "every term at its mean",
    },
  ];
}

export function profileFootnotes(design: Design): string[] {
  return profilesOf(design).flatMap(({ name, description }) => (description ? [`${name}: ${description}.`] : []));
}
