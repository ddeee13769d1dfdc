/**
 * An analysis of the study for each method, given the unit of time. Beside its keys, a line may say:
 * - `drawn`: the columns (`table.column`) that follow the order of the rows, as random draws for each row do;
 * - `logged`: the columns that hold the logarithm of a time or a density, which another unit shifts, and R-hat, in whose
 *   folded ranks rounding breaks a tie;
 * - `rtol`: for a search that stops short of the last digits.
 */
export function analyses(unit) {
  const times = [0.5 * unit, unit];
  const covariates = ["x", "arm"];
  const survival = { outcome: { status: "dead" } };
  const visits = { data: "visits", outcome: { id: "id" }, visit: "visit" };
  const recurrent = { data: "recurrences", outcome: { id: "id" } };
  const markers = ["x", "z"];
  const shortChains = { chains: 2, warmup: 100, iterations: 100 };
  const likelihood = /loglik|aic|bic/i;
  const curves = { subject: "id", curves: { scan: { data: "readings", time: "at", value: "y" } } };
  const features = {
    area: { type: "area", from: 0.25 * unit, to: unit },
    peak: { type: "time-of-max" },
    fall: { type: "min", derivative: 1 },
    half: { type: "time-to", fraction: 0.5, afterMax: true },
  };
  return {
    baseline: { keys: { columns: ["x", "site"], by: "arm" } },
    "kaplan-meier": { keys: { ...survival, by: "arm", times, horizon: unit } },
    "log-rank": { keys: { ...survival, by: "arm", strata: "site" } },
    cox: { keys: { cause: 1, covariates, strata: "site", variance: "robust" } },
    logistic: { keys: { response: "ill", covariates } },
    "cumulative-incidence": { keys: { by: "arm", times } },
    "fine-gray": { keys: { cause: 1, covariates, censoringBy: "site", times, causeSpecific: true } },
    "subdistribution-transformation": {
      keys: { cause: 1, covariates, timeCovariates: { late: `t > ${unit} * abs(z)` }, link: { logarithmic: 1 }, times },
      rtol: 1e-5,
    },
    "fine-gray-bands": {
      keys: { cause: 1, covariates: "x", profiles: { one: { x: 1 } }, times, resamples: 100 },
      drawn: /band/,
    },
    "parametric-incidence": { keys: { distribution: "gompertz", by: "arm", times }, logged: likelihood, rtol: 1e-4 },
    "incidence-comparison": { keys: { cause: 1, by: "arm", resamples: 99 } },
    "piecewise-exponential": { keys: { ...survival, cuts: times, covariates }, logged: likelihood },
    "parametric-survival": {
      keys: { ...survival, distributions: ["weibull", "gompertz"], covariates, times },
      logged: /loglik|aic|bic|coefficients/i,
      rtol: 1e-5,
    },
    "kernel-hazard": { keys: { ...survival, by: "arm" } },
    "bayes-change-points": { keys: { ...survival, maxChanges: 2, draws: 200, times }, logged: /logEvidence|waic|pml/ },
    "fused-lasso-hazard": { keys: { ...survival, resamples: 100, times } },
    "likelihood-change-points": { keys: { ...survival, times }, logged: likelihood },
    "kernel-change-point": { keys: { ...survival, kernel: "smooth", interval: "asymptotic" } },
    "step-regression": { keys: { response: "y", steps: { x: 1 }, covariates: "arm", resamples: 99 }, drawn: /^fitted/ },
    "bayes-survival": { keys: { ...survival, by: "arm", times, resamples: 200 } },
    "bayes-cox": {
      keys: { ...survival, covariates, baseline: "piecewise", ...shortChains },
      drawn: /rhat/,
      logged: /logLik|rhat/,
      rtol: 1e-5,
    },
    "bayes-monotone": {
      keys: { ...survival, covariates, models: "EN", times, ...shortChains },
      drawn: /^cpo/,
      logged: /deviance|lpml|rhat/,
    },
    "bayes-competing-risks": { keys: { times, ...shortChains }, logged: /rhat/ },
    prequential: {
      keys: { ...survival, by: "arm", prior: { rate: unit }, particles: 200 },
      drawn: /^residuals/,
      logged: /logScore/,
    },
    "mcmc-diagnostics": { keys: { chain: "arm", parameters: markers }, drawn: /^(diagnostics|traces)/ },
    roc: { keys: { response: "ill", markers } },
    reclassification: { keys: { response: "ill", old: "risk2", new: "risk1", cutoffs: 0.25 } },
    concordance: { keys: { ...survival, markers } },
    "time-roc": { keys: { cause: 1, markers, times, draws: 1000 } },
    "dynamic-accuracy": {
      keys: {
        ...visits,
        cause: 1,
        markers: ["risk1", "risk2"],
        landmarks: [0, 0.5 * unit],
        horizon: unit,
        draws: 1000,
      },
    },
    "varying-frequency": { keys: { ...recurrent, covariates, times, resamples: 20 } },
    "varying-gap": { keys: { ...recurrent, covariates: "arm", constant: "x", resamples: 20 }, rtol: 1e-6 },
    "varying-survival": { keys: { ...survival, covariates: "x", constant: "arm", times, resamples: 20 }, rtol: 1e-6 },
    "lifetime-cost": {
      keys: { data: "patients", cost: "cost", covariates: "x", profiles: { one: { x: 1 } }, resamples: 10 },
    },
    "successive-durations": {
      keys: {
        data: "patients",
        first: { time: "relapseTime", status: "relapse" },
        by: "arm",
        firstTimes: 0.25 * unit,
        resamples: 20,
      },
    },
    "restricted-cost": { keys: { data: "patients", cost: "cost", horizon: unit, by: "arm" } },
    "joint-latent-class": {
      keys: { ...visits, marker: "y", classes: 2, starts: 2 },
      logged: /loglik|aic|bic|hazards/i,
      rtol: 1e-3,
    },
    vus: { keys: { order: [1, 2], markers, times } },
    "vus-screening": { keys: { order: [1, 2], markers: ["x", "z", "y"], horizon: unit, compare: ["kendall", "psis"] } },
    "competing-concordance": {
      keys: {
        times: unit,
        models: { given: { 1: "risk1", 2: "risk2" }, fitted: { multinomial: covariates } },
        resamples: 0,
      },
    },
    "additive-hazards": { keys: { outcome: { status: "partStatus" }, unknown: 9, covariates, times } },
    "transformation-model": { keys: { ...survival, covariates, times } },
    "missing-strata-log-rank": { keys: { ...survival, by: "arm", strata: "partSite", auxiliary: "z" } },
    agreement: { keys: { raters: ["x", "z", "y"], distances: [1], maxDistance: 3, resamples: 0 } },
    "curve-features": { keys: { ...curves, features, by: "arm" } },
    "broad-sense-agreement": { keys: { ...curves, features, markers: "x", response: "grade" } },
    "feature-auc": { keys: { ...curves, features, markers: "x", response: "ill" } },
    "auc-regression": { keys: { markers: "x", response: "ill", covariates: ["z", "arm"], caliper: 1 } },
    "curve-components": { keys: { ...curves, components: 2 } },
    "latent-roc": { keys: { ...curves, components: 2, covariates: "arm", anchor: "ill" }, logged: likelihood },
  };
}
