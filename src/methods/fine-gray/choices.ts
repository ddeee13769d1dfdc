import { formatCount } from "../../document/numbers.js";
import { listOf } from "../../faults/suggest.js";
import { inSentence } from "../shared/blocks.js";
import { varianceOf } from "../shared/subdistribution/sample.js";
import { aboutData, aboutEvent, aboutTimeCovariates, aboutVariance } from "../shared/subdistribution/wording.js";
import { SUBGROUP_CHOICE } from "../shared/subgroups.js";
import { formatSpan } from "../shared/times.js";
import { otherCovariates } from "./cause-specific.js";
import type { Results } from "./inputs.js";

export function choices({ tables, inputs, options }: Results): string[] {
  const { outcome } = inputs;
  const other = otherCovariates(options)?.map((name) =>
    inSentence(inputs.design.layout.covariates.find((covariate) => covariate.name === name)?.label ?? name),
  );
  const [band] = tables.bands;
  const sentences = [
    ...aboutEvent(inputs),
    aboutData(inputs),
    aboutVariance(inputs, varianceOf(options)),
    ...aboutTimeCovariates(inputs),
    "Tied events follow Breslow's method.",
    tables.effects.length > 0 &&
      `In the time effects, t is the time${outcome.unit ? ` in ${outcome.unit}` : ""}. The other ratios are taken as constant.`,
    tables.predictions.length > 0 && "Limits for an incidence F are symmetric in log(−log(1 − F)).",
    band &&
      `The bands hold at all event times ${formatSpan(band, outcome)} at once, by ${formatCount(options.resamples, "draw")} of normal multipliers.`,
    options.causeSpecific &&
      `The cause-specific Cox models have Breslow's ties and model-based errors. ${other ? `That for all other causes together has ${other.length > 0 ? `only ${listOf(other)}` : "no covariates"}` : "They have the same terms, and take all other causes together"}.`,
    inputs.subgroups.length > 0 && SUBGROUP_CHOICE,
  ];
  return sentences.filter((sentence) => typeof sentence === "string");
}
