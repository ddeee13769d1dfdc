import { competingRisks, covariateNames } from "../data.js";

const covariates = covariateNames(10);
const terms = covariates.join(" + ");
const outcome = { time: "time", status: "event" };
const times = [0.25, 0.5, 1];
const growth = [100_000, 1_000_000];

const twoArms = (rows, random) => competingRisks(rows, random, 0);
const column = (rows, name) => rows.map((row) => row[name]);
const coefficients = (tables) => [...column(tables.coefficients, "estimate"), ...column(tables.coefficients, "se")];

/** Times in whole days, so that most are tied, with entry delayed, and two rows to a cluster. */
function clustered(rows, random) {
  const data = competingRisks(rows, random);
  const time = data.time.map((years) => Math.ceil(365 * years));
  const entry = time.map((days) => Math.floor((days * random.uniform()) / 2));
  return { ...data, time, entry, id: time.map((_, i) => i >> 1) };
}

// survival merges times that lie within 1e-8 of each other, and riskset within 1e-10: hence the wider tolerance.
const coxph = (call) => ({
  name: "`survival::coxph`",
  package: "survival",
  rows: 100_000,
  call: `coxph(${call})`,
  rtol: 1e-4,
  values: "c(coef(fit), sqrt(diag(vcov(fit))))",
});

export const coxphFit = {
  name: "`survival::coxph.fit`, the fit alone",
  package: "survival",
  rows: 100_000,
  setup: 'x <- as.matrix(d[grep("^x", names(d))]); y <- Surv(d$time, d$event)',
  call: 'coxph.fit(x, y, NULL, NULL, NULL, coxph.control(), NULL, "efron", NULL, resid = FALSE)',
  rtol: 1e-4,
  values: "c(fit$coefficients, sqrt(diag(fit$var)))",
};

export default [
  {
    name: "`baseline`, 10 columns by arm",
    data: competingRisks,
    analysis: { method: "baseline", by: "arm", columns: covariates },
    values: ({ numeric }) =>
      ["0", "1", "all"].flatMap((group) =>
        numeric
          .filter((row) => String(row.group) === group)
          .flatMap(({ mean, sd, min, q1, median, q3, max }) => [mean, sd, min, q1, median, q3, max]),
      ),
    peers: [
      {
        name: "R's `mean`, `sd` and `quantile`",
        package: "stats",
        rows: 100_000,
        setup:
          'x <- d[grep("^x", names(d))]; describe <- function(v) c(mean(v), sd(v), quantile(v, names = FALSE, type = 2))',
        call: "lapply(x, function(v) sapply(c(split(v, d$arm), list(v)), describe))",
        values: "do.call(rbind, fit)",
      },
    ],
    growth,
  },
  {
    name: "`kaplan-meier` by arm, with the log-rank test",
    data: twoArms,
    analysis: { method: "kaplan-meier", outcome, by: "arm", times, horizon: 1 },
    values: ({ estimates }) => [...column(estimates, "estimate"), ...column(estimates, "se")],
    peers: [
      {
        name: "`survival::survfit`",
        package: "survival",
        rows: 100_000,
        call: "survfit(Surv(time, event) ~ arm, d)",
        values: `with(summary(fit, times = c(${times})), c(surv, std.err))`,
      },
      {
        name: "`prodlim`, without the test",
        package: "prodlim",
        rows: 100_000,
        call: "prodlim(Hist(time, event) ~ arm, d)",
        values: `{
          ends <- function(k) fit$first.strata[k] - 1 + findInterval(c(${times}), fit$time[fit$first.strata[k] - 1 + seq_len(fit$size.strata[k])])
          c(fit$surv[c(ends(1), ends(2))], fit$se.surv[c(ends(1), ends(2))])
        }`,
      },
    ],
    growth,
  },
  {
    name: "`log-rank` by arm",
    data: twoArms,
    analysis: { method: "log-rank", outcome, by: "arm" },
    values: ({ groups }) => column(groups, "expected"),
    peers: [
      {
        name: "`survival::survdiff`",
        package: "survival",
        rows: 100_000,
        call: "survdiff(Surv(time, event) ~ arm, d)",
        values: "fit$exp",
      },
    ],
    growth,
  },
  {
    name: "`cox`, 10 covariates, with the test of proportionality",
    data: competingRisks,
    analysis: { method: "cox", outcome, covariates },
    values: coefficients,
    peers: [
      { ...coxph(`Surv(time, event) ~ ${terms}, d`), target: 3 },
      {
        name: "`mets::phreg`",
        package: "mets",
        rows: 100_000,
        target: 1,
        call: `phreg(Surv(time, event) ~ ${terms}, d)`,
        rtol: 1e-4,
        values: "c(fit$coef, sqrt(diag(solve(-fit$hessian))))",
      },
      coxphFit,
    ],
    growth,
  },
  {
    name: "`cox`, the same with ties, delayed entry and the robust variance",
    data: clustered,
    analysis: { method: "cox", outcome: { ...outcome, entry: "entry", id: "id" }, covariates, variance: "robust" },
    values: coefficients,
    peers: [coxph(`Surv(entry, time, event) ~ ${terms}, d, cluster = id`)],
    growth,
  },
  {
    name: "`cumulative-incidence` by arm, with Gray's test",
    data: twoArms,
    analysis: { method: "cumulative-incidence", outcome: { time: "time", status: "status" }, by: "arm", times },
    values: ({ tests }) => column(tests, "statistic"),
    peers: [
      {
        name: "`cmprsk::cuminc`",
        package: "cmprsk",
        rows: 100_000,
        target: 2,
        call: "cuminc(d$time, d$status, d$arm)",
        values: "fit$Tests[, 'stat']",
      },
    ],
    growth,
  },
];
