import { expect, test } from "vitest";
import { causeModel, gammaProcessModel, hazardModel, joint, monotoneModel } from "../../support/bayesian.js";
import { gewekeZ } from "../../support/geweke.js";

// `npm run simulate bayesian` repeats these with 20,000 rounds.

const samplers = [
  ["the gamma process", gammaProcessModel(), "its prior", gammaProcessModel(([beta]) => (beta / 0.8) ** 2 / 2)],
  ["monotone functions", monotoneModel(), "the Jacobian", monotoneModel({ jacobian: false })],
  ["the causes' cells", causeModel(), "the jump ratio", causeModel({ jumpRatio: false })],
  ["the hazard's cells", hazardModel(), "the jump ratio", hazardModel({ jumpRatio: false })],
];

for (const [name, right, part, wrong] of samplers) {
  test(`the sampler of ${name} passes Geweke's test, and fails it without ${part}`, () => {
    expect(gewekeZ(joint(right), 5000)).toBeLessThan(4);
    expect(gewekeZ(joint(wrong), 5000)).toBeGreaterThan(4);
  });
}
