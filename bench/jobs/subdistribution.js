import { analyze } from "../../dist/index.js";
import { cholesky, inverse } from "../../dist/math/cholesky.js";
import { crossProduct, sandwich, tabulateMatrix } from "../../dist/math/matrix.js";
import { numericalJacobian } from "../../dist/math/quasi-newton.js";
import { dataset } from "../../test/support/data.js";
import { total } from "../../test/support/follow-up.js";
import { literalModel } from "../../test/support/transformation.js";
import { competingRisks, covariateNames } from "../data.js";

const covariates = covariateNames(5);
const data = (rows, random) => competingRisks(rows, random, 5);
const model = { outcome: { time: "time", status: "status" }, cause: 1, covariates };
const profiles = { typical: Object.fromEntries(covariates.map((name) => [name, 0])) };
const estimates = ({ coefficients }) => coefficients.map(({ estimate }) => estimate);
const events = ({ fit }) => [fit[0].events];

const withErrors = (tables) => [...estimates(tables), ...tables.coefficients.map(({ se }) => se)];

/** Proportional odds by Newton's method on the coefficients and all the jumps at once, then the sandwich. Untied times. */
function literalOdds(columns) {
  const rows = Array.from(columns.time, (time, i) => ({
    time,
    status: columns.status[i],
    group: 0,
    x: covariates.map((name) => columns[name][i]),
  }));
  const { score, influences } = literalModel(rows, { family: "logarithmic", parameter: 1 }, ({ x }) => x);
  const jumps = rows.filter(({ status }) => status === 1).map(() => -Math.log(rows.length / 2));
  let parameters = Float64Array.of(...covariates.map(() => 0), ...jumps);
  const size = parameters.length;
  for (let iteration = 0; iteration < 50; iteration++) {
    const hessian = numericalJacobian(score, parameters);
    const bread = inverse(cholesky({ ...hessian, values: hessian.values.map((value) => -value) }));
    const gradient = score(parameters);
    const step = gradient.map((_, j) => total(gradient, (value, k) => bread.values[j * size + k] * value));
    parameters = parameters.map((value, j) => value + step[j]);
    if (step.some((value) => Math.abs(value) > 1e-7)) continue;
    const lines = influences(parameters);
    const { values } = sandwich(bread, crossProduct(tabulateMatrix(rows.length, size, (i, j) => lines[i][j])));
    return [...covariates.map((_, j) => parameters[j]), ...covariates.map((_, j) => Math.sqrt(values[j * size + j]))];
  }
  throw new Error("The literal fit did not converge.");
}

// The cause-specific likelihood is a product over the causes. The parameters are ρ, log κ and the coefficients.
const GOMPERTZ = `
  x <- cbind(1, as.matrix(d[grep("^x", names(d))])); time <- d$time
  gompertz <- function(failed) {
    loss <- function(p) { eta <- drop(x %*% p[-1]); sum(exp(eta) * expm1(p[1] * time) / p[1] - failed * (eta + p[1] * time)) }
    gradient <- function(p) {
      risk <- exp(drop(x %*% p[-1])); area <- expm1(p[1] * time) / p[1]
      c(sum(risk * (time * (1 + p[1] * area) - area) / p[1] - failed * time), crossprod(x, risk * area - failed))
    }
    start <- c(-0.1, log(sum(failed) / sum(time)), numeric(ncol(x) - 1))
    optim(start, loss, gradient, method = "BFGS", hessian = TRUE, control = list(fnscale = sum(failed), reltol = 1e-14))
  }`;

const optim = {
  name: "the likelihood and its gradient in R's `optim`, no curves",
  package: "stats",
  rows: 30_000,
  setup: GOMPERTZ,
  call: "lapply(1:2, function(cause) gompertz(d$status == cause))",
  values: "c(sapply(fit, function(f) f$par[-(1:2)]), sapply(fit, function(f) sqrt(diag(solve(f$hessian)))[-(1:2)]))",
  // optim stops on the likelihood, which fixes the estimates to about the root of its tolerance.
  atol: 1e-6,
};

export default [
  {
    name: "`subdistribution-transformation`, proportional odds with its sandwich, few rows",
    data,
    analysis: { method: "subdistribution-transformation", ...model },
    values: withErrors,
    peers: [
      { name: "the literal likelihood in JavaScript, by dense Newton steps", rows: 60, run: literalOdds, rtol: 1e-5 },
    ],
  },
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
    name: "`subdistribution-transformation`, proportional odds with its sandwich, 5 covariates, beside other equations",
    data,
    analysis: { method: "subdistribution-transformation", ...model },
    values: estimates,
    peers: [20_000, 100_000].map((rows) => ({
      name: "`mets::cifreg`",
      package: "mets",
      rows,
      call: `cifreg(Event(time, status) ~ ${covariates.join(" + ")}, d, cause = 1, propodds = 1)`,
      values: "fit$coef",
      // It fits the same model by other equations, so the two agree to about a standard error.
      atol: 0.02,
    })),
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
    name: "`parametric-incidence`, cause-specific Gompertz, 5 covariates, with curves and their limits",
    data,
    analysis: { method: "parametric-incidence", ...model, profiles, joint: "cause-specific" },
    values: withErrors,
    peers: [optim],
    growth: [30_000, 300_000],
  },
  {
    name: "`parametric-incidence`, the same without curves",
    data,
    analysis: { method: "parametric-incidence", ...model, joint: "cause-specific" },
    values: withErrors,
    peers: [optim],
  },
];
