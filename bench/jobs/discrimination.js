import { expit } from "../../dist/engine/regression/logistic.js";
import { dataset } from "../../test/support/data.js";
import { latentClasses, twoMarkers } from "../../test/support/markers.js";

const outcome = { time: "time", status: "status" };
const markers = ["m1", "m2"];
const times = [0.5, 1, 1.5];
const growth = [100_000, 1_000_000];
const estimates = (rows) => rows.map(({ estimate }) => estimate);

function firstSubjects(count) {
  const data = dataset("sim_dynamic");
  const kept = (values) => values.filter((_, i) => data.id[i] <= count);
  return Object.fromEntries(Object.entries(data).map(([name, values]) => [name, kept(values)]));
}

const jointlcmm = (more) =>
  `Jointlcmm(y1 ~ visit + x, random = ~visit, subject = "id", hazard = "Weibull", data = d, verbose = FALSE, ${more})`;

export default [
  {
    name: "`roc`, two markers and their contrast",
    data(rows, random) {
      const { m1, m2, status } = twoMarkers(rows, random);
      return { m1, m2, y: status.map((code) => Number(code === 1)) };
    },
    analysis: { method: "roc", response: "y", markers },
    values: ({ auc, contrasts }) => [...estimates(auc), -contrasts[0].statistic],
    peers: [
      {
        name: "`pROC::roc.test`",
        package: "pROC",
        rows: 100_000,
        target: 4,
        call: 'roc.test(roc(d$y, d$m1, direction = "<", quiet = TRUE), roc(d$y, d$m2, direction = "<", quiet = TRUE), method = "delong")',
        values: "c(fit$estimate, fit$statistic)",
      },
    ],
    growth,
  },
  {
    name: "`concordance`, two markers, Kang's variance",
    data: twoMarkers,
    analysis: { method: "concordance", outcome, markers },
    values: ({ concordance, contrasts }) => [...estimates(concordance), contrasts[0].se],
    peers: [
      {
        name: "`compareC`",
        package: "compareC",
        rows: 8000,
        target: 100,
        call: "compareC(d$time, sign(d$status), -d$m1, -d$m2)",
        values: "c(fit$est.c, sqrt(fit$est.vardiff_c))",
      },
      {
        name: "`survival::concordance` (influence variance)",
        package: "survival",
        rows: 100_000,
        target: 2,
        setup: "models <- lapply(d[c('m1', 'm2')], function(m) coxph(Surv(d$time, d$status > 0) ~ m))",
        call: "concordance(models$m1, models$m2)",
        values: "c(coef(fit), sqrt(sum(vcov(fit) * c(1, -1, -1, 1))))",
        rtol: 1e-4,
      },
    ],
    growth,
  },
  {
    name: "`time-roc`, two markers, three times, with standard errors",
    data: twoMarkers,
    analysis: { method: "time-roc", outcome, cause: 1, markers, times, controls: "all" },
    // Score's standard errors go wrong at these sizes (docs/validation/discrimination.md), so the estimates alone are compared.
    values: ({ auc }) => estimates(auc),
    peers: [
      {
        name: "`riskRegression::Score`",
        package: "riskRegression",
        rows: 100_000,
        target: 4,
        setup: "library(survival); library(prodlim); data.table::setDTthreads(1)",
        call: `Score(list(d$m1, d$m2), Hist(time, status) ~ 1, d, times = c(${times}), cause = 1, metrics = "auc", null.model = FALSE)`,
        values: "fit$AUC$score$AUC",
      },
    ],
    growth,
  },
  {
    name: "`time-roc`, one marker, one time, with its standard error",
    data: twoMarkers,
    analysis: { method: "time-roc", outcome, cause: 1, markers: "m1", times: 1 },
    values: ({ auc }) => [auc[0].estimate, auc[0].se],
    peers: [
      {
        name: "`timeROC`",
        package: "timeROC",
        rows: 2000,
        target: 100,
        setup: "library(survival)",
        call: "timeROC(d$time, d$status, d$m1, cause = 1, times = 1, iid = TRUE)",
        values: "c(tail(fit$AUC_2, 1), tail(fit$inference$vect_sd_2, 1))",
        rtol: 2e-3,
      },
    ],
  },
  {
    name: "`joint-latent-class`, one class and then two from one start",
    data: firstSubjects,
    analysis: {
      method: "joint-latent-class",
      outcome: { ...outcome, id: "id" },
      visit: "visit",
      marker: "y1",
      covariates: ["x"],
      hazards: { 1: ["x"], 2: ["x"] },
      classes: [1, 2],
      starts: 1,
    },
    values: ({ selection }) => selection.map(({ logLik }) => logLik),
    peers: [
      {
        name: "`lcmm::Jointlcmm`",
        package: "lcmm",
        rows: 600,
        target: 5,
        setup: "library(survival)",
        call: `one <- ${jointlcmm("survival = Surv(time, status) ~ cause(x)")}
          list(one, ${jointlcmm("survival = Surv(time, status) ~ cause(mixture(x)), mixture = ~visit, ng = 2, nwg = TRUE, B = one")})`,
        values: "sapply(fit, function(f) f$loglik)",
        // A single start may end on either of two maxima, 0.5 apart.
        rtol: 2e-4,
      },
    ],
  },
  {
    name: "`joint-latent-class`, two classes from one start, counting subjects as rows",
    data: (subjects, random) => latentClasses(subjects, random, [-0.6]),
    analysis: {
      method: "joint-latent-class",
      outcome: { ...outcome, id: "id" },
      visit: "visit",
      marker: "y1",
      classes: 2,
      starts: 1,
    },
    values: ({ fit }) => [fit[0].logLik],
    growth: [500, 5000],
  },
  {
    name: "`reclassification` of two given risks",
    data(rows, random) {
      const { m1, m2, status } = twoMarkers(rows, random);
      const [old, better] = [m2, m1].map((marker) => marker.map(expit));
      return { old, better, y: status.map((code) => Number(code === 1)) };
    },
    analysis: { method: "reclassification", response: "y", old: "old", new: "better" },
    values: ({ improvement }) => [improvement.find(({ measure }) => measure === "idi").estimate],
    peers: [
      {
        name: "`Hmisc::improveProb` and `pROC::roc.test`",
        package: "Hmisc",
        rows: 100_000,
        call: `{
          curves <- lapply(d[c("old", "better")], function(risk) pROC::roc(d$y, risk, direction = "<", quiet = TRUE))
          pROC::roc.test(curves$old, curves$better)
          improveProb(d$old, d$better, d$y)
        }`,
        values: "fit$idi",
      },
    ],
    growth,
  },
  {
    name: "`dynamic-accuracy`, two markers, three landmarks",
    data: twoMarkers,
    analysis: {
      method: "dynamic-accuracy",
      outcome,
      cause: 1,
      markers,
      landmarks: [0, 0.25, 0.5],
      horizon: 1,
      measures: "auc",
    },
    values: ({ accuracy }) => estimates(accuracy),
    peers: [
      {
        name: "`riskRegression::Score` at each",
        package: "riskRegression",
        rows: 30_000,
        setup: "library(survival); library(prodlim); data.table::setDTthreads(1)",
        call: `sapply(c(0, 0.25, 0.5), function(s) {
          at <- transform(subset(d, time > s), time = time - s)
          Score(list(at$m1, at$m2), Hist(time, status) ~ 1, at, times = 1, cause = 1, metrics = "auc", null.model = FALSE)$AUC$score$AUC
        })`,
        values: "t(fit)",
      },
    ],
    growth: [30_000, 300_000],
  },
];
