import { z } from "zod";

/** The key of a method that has a table of single rows or subjects. The arguments say what `scores` and `full` give. */
export function individuals(scores: string, full: string) {
  return z
    .enum(["none", "scores", "full"])
    .default("scores")
    .describe(
      `What the results say of single subjects: \`none\`; \`scores\`, ${scores}; or \`full\`, which adds ${full}.`,
    );
}
