import { competingRisks, covariateNames } from "../data.js";

const covariates = covariateNames(10);

export default [
  {
    name: "`logistic`, 10 covariates",
    data: competingRisks,
    analysis: { method: "logistic", response: "event", covariates },
    values: ({ coefficients }) => coefficients.map(({ estimate }) => estimate),
    peers: [
      {
        name: "`stats::glm`",
        package: "stats",
        rows: 100_000,
        call: `glm(event ~ ${covariates.join(" + ")}, binomial, d)`,
        values: "coef(fit)",
      },
    ],
    growth: [100_000, 1_000_000],
  },
];
