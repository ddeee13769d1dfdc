import { competingRisks, covariateNames } from "../data.js";

const covariates = covariateNames(10);
const analysis = { method: "fine-gray", outcome: { time: "time", status: "status" }, cause: 1, covariates };
const values = ({ coefficients }) => coefficients.flatMap(({ estimate, se }) => [estimate, se]);

export default [
  {
    name: "`fine-gray` with its sandwich, 10 covariates, untied",
    data: competingRisks,
    analysis,
    values,
    peers: [
      {
        name: "`mets::cifreg`",
        package: "mets",
        rows: 100_000,
        target: 30,
        call: `cifreg(Event(time, status) ~ ${covariates.join(" + ")}, d, cause = 1, propodds = NULL)`,
        values: "rbind(fit$coef, fit$se.coef)",
      },
      {
        name: "`cmprsk::crr`",
        package: "cmprsk",
        rows: 4000,
        target: 100,
        setup: 'x <- as.matrix(d[grep("^x", names(d))])',
        call: "crr(d$time, d$status, x)",
        values: "rbind(fit$coef, sqrt(diag(fit$var)))",
        // At its default tolerance crr stops about 2e-6 short of the maximum.
        atol: 1e-5,
      },
    ],
    growth: [100_000, 1_000_000],
  },
  {
    name: "`fine-gray` with arm × time and a predicted curve",
    data: competingRisks,
    analysis: {
      ...analysis,
      covariates: ["arm", ...covariates],
      timeEffects: { arm: "t" },
      profiles: { treated: { arm: 1, ...Object.fromEntries(covariates.map((name) => [name, 0])) } },
    },
    values,
    growth: [100_000, 1_000_000],
  },
  {
    name: "`fine-gray` with a continuous covariate × time, 3 covariates",
    data: (rows, random) => competingRisks(rows, random, 3),
    analysis: { ...analysis, covariates: covariateNames(3), timeEffects: { x1: "t" } },
    values,
    peers: [
      {
        name: "`cmprsk::crr`",
        package: "cmprsk",
        rows: 2000,
        setup: 'x <- as.matrix(d[grep("^x", names(d))])',
        call: "crr(d$time, d$status, x, x[, 1], function(t) t)",
        values: "rbind(fit$coef, sqrt(diag(fit$var)))",
        atol: 1e-5,
      },
    ],
    growth: [4000, 40_000],
  },
];
