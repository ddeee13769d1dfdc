import { profilesOf } from "../../shared/subdistribution/sample.js";
import type { Inputs, Options } from "./inputs.js";

export const FORM_NAMES: Record<string, string> = {
  gompertz: "Gompertz",
  gompertz3: "three-parameter Gompertz",
  gompertz4: "four-parameter Gompertz",
};

/** Which hazard has the parametric form. */
export function hazardWords({ joint }: Options): string {
  return { direct: "subdistribution", "cause-specific": "cause-specific", clayton: "latent" }[joint];
}

/** Each profile within each group `g`: one curve of a cause. */
export function seriesOf(inputs: Inputs) {
  const { groups, design } = inputs;
  return groups.names.flatMap((group, g) =>
    profilesOf(inputs).map(({ name }) => ({
      g,
      label: [...(groups.by.length > 0 ? [groups.labels[g]] : []), ...(design.profiles.length > 0 ? [name] : [])].join(
        ", ",
      ),
      holds: (row: { group: string; profile?: string }) => row.group === group && (row.profile ?? name) === name,
    })),
  );
}
