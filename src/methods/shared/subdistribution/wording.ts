import { listOf } from "../../../faults/suggest.js";
import { inSentence } from "../blocks.js";
import { groupingWords } from "../groups.js";
import { kindOfData, type Sample, type varianceOf } from "./sample.js";

export function aboutEvent({ outcome }: Sample): string[] {
  const others = outcome.causes
    .filter(({ code }) => code !== outcome.cause?.code)
    .map(({ label }) => inSentence(label));
  return others.length > 0 ? [`The event is ${inSentence(outcome.eventLabel)}, competing with ${listOf(others)}.`] : [];
}

export function aboutData(inputs: Sample): string {
  const by = groupingWords(inputs.censoringGroups);
  const curves = by ? `a Kaplan-Meier curve for each group of ${by}` : "one Kaplan-Meier curve for all";
  switch (kindOfData(inputs)) {
    case "one cause":
      return "Nothing competes, so no weights are needed.";
    case "complete":
      return "The data are complete: no one is censored, so no weights are needed.";
    case "censoring-complete":
      return `The data are censoring-complete: after a competing event a subject stays at risk until the known end of follow-up (${inSentence(inputs.censoringTime?.label ?? "")}), so no weights are needed.`;
    case "weighted":
      return `The data are weighted: after a competing event a subject counts by the chance of being still uncensored, from ${curves}.`;
  }
}

export function aboutVariance(inputs: Sample, variance: ReturnType<typeof varianceOf>): string {
  const isWeighted = kindOfData(inputs) === "weighted";
  if (variance === "model") {
    return `The variance is model-based, the inverse information${isWeighted ? ", which ignores that the weights are estimated" : ""}.`;
  }
  if (!isWeighted) return "The variance is the sandwich.";
  const sandwich = "The variance is the sandwich, with a term for the estimated weights";
  if (inputs.censoringGroups.count === 1) return `${sandwich}.`;
  return variance === "full"
    ? `${sandwich} in its full form, where a group's weights bear on the events of all groups.`
    : `${sandwich} in the form of cmprsk, where a group's weights bear on its own events alone.`;
}

export function aboutTimeCovariates({ timeCovariates, outcome }: Sample): string[] {
  if (!timeCovariates) return [];
  const terms = listOf(timeCovariates.terms.map(({ label, expression }) => `${inSentence(label)} (${expression})`));
  return [
    `With t the time${outcome.unit ? ` in ${outcome.unit}` : ""}, these change during follow-up: ${terms}. They are taken as external, and so as known after a competing event too.`,
  ];
}
