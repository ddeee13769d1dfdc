import { analyze } from "../../dist/index.js";
import { dataset } from "../../test/support/data.js";
import { competingRisks, covariateNames } from "../data.js";

const covariates = covariateNames(5);
const data = (rows, random) => competingRisks(rows, random, 5);
const model = { outcome: { time: "time", status: "status" }, cause: 1, covariates };
const profiles = { typical: Object.fromEntries(covariates.map((name) => [name, 0])) };
const estimates = ({ coefficients }) => coefficients.map(({ estimate }) => estimate);
const events = ({ fit }) => [fit[0].events];

export default [
  {
    name: "`subdistribution-transformation`, proportional odds with its sandwich, 5 covariates, untied",
    data,
    analysis: { method: "subdistribution-transformation", ...model },
    // The two models differ, so only their counts can agree.
    values: events,
    peers: [
      {
        name: "our `fine-gray`",
        rows: 100_000,
        target: "1/15",
        run: async (columns) =>
          events((await analyze(columns, { method: "fine-gray", ...model }, { threads: 1 })).tables),
      },
    ],
    growth: [10_000, 100_000],
  },
  {
    name: "`fine-gray-bands`, intensive care data, 200 imputations and a band of 1,000 draws",
    data: () => dataset("icu_exit"),
    analysis: {
      method: "fine-gray-bands",
      outcome: { time: "time", status: "status", censored: "censored" },
      cause: "death",
      covariates: ["age", "sex"],
      profiles: { man: { age: 71, sex: "M" } },
      imputations: 200,
    },
    values: estimates,
    peers: [
      {
        name: "`kmi` and `cox.kmi`, no band",
        package: "kmi",
        rows: 1313,
        target: 10,
        setup: 'library(survival); d$code <- match(d$status, c("censored", "death", "discharge")) - 1',
        call: `cox.kmi(Surv(time, code == 1) ~ age + sex,
          kmi(Surv(time, code != 0) ~ 1, data = d, etype = code, failcode = 1, nimp = 200), ties = "breslow")`,
        values: "fit$coefficients",
        // Both sides have Monte Carlo error.
        atol: 0.005,
      },
    ],
  },
  {
    name: "`fine-gray-bands`, 5 covariates, 40 imputations, 100 draws",
    data,
    analysis: { method: "fine-gray-bands", ...model, profiles, imputations: 40, resamples: 100 },
    values: estimates,
    growth: [2000, 20_000],
  },
  {
    name: "`parametric-incidence`, cause-specific Gompertz, 5 covariates",
    data,
    analysis: { method: "parametric-incidence", ...model, profiles, joint: "cause-specific" },
    values: estimates,
    growth: [3000, 30_000],
  },
];
