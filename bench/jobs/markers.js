import { centre, principalComponents, takeComponents } from "../../dist/engine/markers/curves/components.js";
import { indexes } from "../../dist/math/arrays.js";
import { longData, ONE_CURVE } from "../../test/support/curves.js";
import { dataset } from "../../test/support/data.js";

const estimates = (rows) => rows.map(({ estimate }) => estimate);
const times = Array.from({ length: 100 }, (_, g) => g / 99);

function curves(rows, random) {
  const subjects = Array.from({ length: rows / times.length }, () => {
    const [rate, height] = [3 + random.uniform(), 1 + random.uniform()];
    return { times, curve: (t) => height * Math.sin(rate * t) + 0.1 * random.normal() };
  });
  return Object.fromEntries(
    Object.entries(longData(subjects)).map(([name, cells]) => [name, Float64Array.from(cells)]),
  );
}

function subjects(rows, random) {
  const of = (value) => Float64Array.from({ length: rows }, (_, i) => value(i));
  const grade = of(() => random.integer(4));
  const [a, b, c] = [0, 1, 2].map(() => of((i) => grade[i] + random.normal()));
  return {
    grade,
    a,
    b,
    c,
    y: of((i) => Number(grade[i] > 1)),
    decade: of(() => random.integer(6)),
    age: of(() => 50 + 10 * random.normal()),
  };
}

const againstLokern = (derivative, rtol) => ({
  name: `\`curve-features\`, 200 renograms, plug-in bandwidths for derivative ${derivative}`,
  data: () => dataset("sim_renal_baseline"),
  analysis: {
    method: "curve-features",
    subject: "kidney",
    curves: { c: { time: "minute", value: "count" } },
    features: { top: { type: "max", derivative } },
  },
  values: ({ summary }) => [summary[0].mean],
  peers: [
    {
      name: "`lokern::glkerns`",
      package: "lokern",
      rows: 11_800,
      target: 1,
      call: `sapply(split(d, d$kidney), function(k) max(glkerns(k$minute, k$count, deriv = ${derivative}, is.rand = FALSE)$est))`,
      values: "mean(fit)",
      rtol,
    },
  ],
});

const withErrors = (rows) => [...estimates(rows), ...rows.map(({ se }) => se)];

// The indices of Jang (2019) for three raters, under the approximation of Liu, Tang and Zhang (2009).
const INDICES = `
  helmert <- contr.helmert(3); differences <- as.matrix(d[c("a", "b", "c")]) %*% sweep(helmert, 2, sqrt(colSums(helmert^2)), "/")
  indices <- function(y) {
    e <- eigen(cov(y), symmetric = TRUE); shift <- drop(colMeans(y) %*% e$vectors)
    k <- sapply(1:4, function(r) sum(e$values^r + r * e$values^(r - 1) * shift^2))
    skew <- k[3] / k[2]^1.5; excess <- max(0, skew^2 - k[4] / k[2]^2)
    a <- 1 / (skew - sqrt(excess)); ncp <- max(0, skew * a^3 - a^2); df <- a^2 - 2 * ncp
    scale <- sqrt(k[2]) / a; least <- k[1] - (df + ncp) * scale
    coverage <- function(x) pchisq((x^2 - least) / scale, df, ncp)
    c(sqrt(least + scale * qchisq(c(0.8, 0.9), df, ncp)), integrate(coverage, sqrt(max(0, least)), 4, rel.tol = 1e-9)$value / 4)
  }`;

// Peng et al. (2011) for four grades, from the rank sum of each pair of them.
const BROAD_SENSE = `
  agreement <- function(marker, grade) {
    groups <- split(marker, grade)
    sum(combn(4, 2, function(pair) {
      low <- groups[[pair[1]]]; high <- groups[[pair[2]]]; n <- length(high)
      (pair[2] - pair[1]) * (2 * (sum(rank(c(high, low))[1:n]) - n * (n + 1) / 2) / (n * length(low)) - 1)
    })) / 10
  }
  jackknife <- function(marker) {
    n <- length(marker); without <- sapply(1:n, function(i) agreement(marker[-i], d$grade[-i]))
    c(agreement(marker, d$grade), sqrt((n - 1) / n * sum((without - mean(without))^2)))
  }`;

// Dodd and Pepe (2003): a logistic regression on all pairs of a case and a control.
const PAIRS = `
  pairs <- expand.grid(case = which(d$y == 1), control = which(d$y == 0)); n <- nrow(d)
  x <- with(pairs, cbind(1, d$decade[case], d$decade[case] - d$decade[control])); won <- d$a[pairs$case] > d$a[pairs$control]
  refit <- function(kept, start) glm.fit(x[kept, ], won[kept], start = start, family = binomial())$coefficients
  beta <- refit(TRUE, NULL); without <- sapply(1:n, function(i) refit(pairs$case != i & pairs$control != i, beta))
  c(beta, sqrt((n - 3) / n * rowSums((without - beta)^2)))`;

const COMPONENTS = `z <- t((t(x) - colMeans(x)) * sqrt(weights)); e <- eigen(cov(z), symmetric = TRUE)
  list(variances = e$values[1:3], scores = z %*% e$vectors[, 1:3])`;

const ON_A_MATRIX = {
  name: "`cov` and `eigen`, on curves already in a matrix",
  package: "stats",
  rows: 100_000,
  setup: "x <- matrix(d$y, ncol = 100, byrow = TRUE); weights <- c(0.5, rep(1, 98), 0.5) / 99",
  call: COMPONENTS,
  values: "fit$variances",
};

const againstMclust = (name, call) => ({
  name,
  package: "mclust",
  rows: 2000,
  setup: `x <- as.matrix(d[c("a", "b", "c")])
    climb <- function(z, tol) meVVV(x, z, control = emControl(tol = tol))`,
  call,
  values: `with(fit$parameters, {
    gap <- mean[, 2] - mean[, 1]; spread <- variance$sigma[, , 1] + variance$sigma[, , 2]
    pnorm(sqrt(c(gap^2 / diag(spread), gap %*% solve(spread, gap))))
  })`,
  // mclust stops on the likelihood, which EM climbs slowly.
  rtol: 1e-5,
});

const growth = [20_000, 200_000];

export default [
  // lokern rounds its constants, and by default estimates the noise anew in nearly noiseless curves.
  againstLokern(0, 0.01),
  againstLokern(1, 0.05),
  {
    name: "`curve-features`, 100 readings a subject, peak and steepest slope",
    data: curves,
    analysis: {
      method: "curve-features",
      ...ONE_CURVE,
      features: { peak: { type: "time-of-max" }, fall: { type: "min", derivative: 1 } },
    },
    values: ({ summary }) => summary.map(({ mean }) => mean),
    growth: [100_000, 1_000_000],
  },
  {
    name: "`curve-components`, 100 readings a subject",
    data: curves,
    analysis: { method: "curve-components", ...ONE_CURVE, components: 3 },
    values: ({ components }) => components.slice(0, 3).map(({ variance }) => variance),
    peers: [
      {
        name: "`cov` and `eigen`, from the same long table by `match`",
        package: "stats",
        rows: 100_000,
        call: `ids <- unique(d$id); times <- sort(unique(d$t)); x <- matrix(NA_real_, length(ids), length(times))
          x[cbind(match(d$id, ids), match(d$t, times))] <- d$y; stopifnot(!anyNA(x))
          weights <- (c(diff(times), 0) + c(0, diff(times))) / 2
          ${COMPONENTS}`,
        values: "fit$variances",
      },
      ON_A_MATRIX,
    ],
    growth: [100_000, 1_000_000],
  },
  {
    name: "`curve-components`, its decomposition and scores alone",
    data: curves,
    run({ y }) {
      const values = { rows: y.length / times.length, columns: times.length, values: y };
      const centred = centre({ time: Float64Array.from(times), values }, indexes(values.rows));
      return takeComponents(principalComponents([centred], 1), 1, 3).map(({ variance }) => variance);
    },
    peers: [ON_A_MATRIX],
  },
  {
    name: "`agreement`, three raters, 200 resamples",
    data: subjects,
    analysis: { method: "agreement", raters: ["a", "b", "c"], maxDistance: 4, resamples: 200 },
    values: ({ indices }) => estimates(indices),
    peers: [
      {
        name: "the formulas in plain R, the indices and their resamples only",
        package: "stats",
        rows: 5000,
        setup: INDICES,
        call: "cbind(indices(differences), replicate(200, indices(differences[sample.int(nrow(d), replace = TRUE), ])))",
        values: "fit[, 1]",
      },
    ],
    growth: [5000, 50_000],
  },
  {
    name: "`broad-sense-agreement`, four grades, two markers",
    data: subjects,
    analysis: { method: "broad-sense-agreement", response: "grade", markers: ["a", "b"] },
    values: ({ bsa }) => withErrors(bsa),
    peers: [
      {
        name: "rank sums in plain R, anew for each row left out",
        package: "stats",
        rows: 400,
        setup: BROAD_SENSE,
        call: "rbind(jackknife(d$a), jackknife(d$b))",
        values: "fit",
      },
    ],
    growth,
  },
  {
    name: "`auc-regression`, a covariate of six values, jackknife",
    data: subjects,
    analysis: { method: "auc-regression", response: "y", markers: "a", covariates: "decade" },
    values: ({ coefficients }) => withErrors(coefficients),
    peers: [
      {
        name: "`glm.fit` on all pairs, anew for each row left out",
        package: "stats",
        rows: 120,
        call: PAIRS,
        values: "fit",
      },
    ],
    growth: [1000, 10_000],
  },
  {
    name: "`auc-regression`, a continuous covariate, sandwich",
    data: subjects,
    analysis: { method: "auc-regression", response: "y", markers: "a", covariates: "age", variance: "sandwich" },
    values: ({ coefficients }) => estimates(coefficients),
    peers: [
      {
        name: "`glm.fit` on all pairs, without errors",
        package: "stats",
        rows: 1000,
        call: `with(expand.grid(case = which(d$y == 1), control = which(d$y == 0)),
          glm.fit(cbind(1, d$age[case], d$age[case] - d$age[control]), d$a[case] > d$a[control], family = binomial()))`,
        values: "fit$coefficients",
      },
    ],
    growth: [10_000, 100_000],
  },
  {
    name: "`feature-auc`, two markers",
    data: subjects,
    analysis: { method: "feature-auc", response: "y", markers: ["a", "b"] },
    values: ({ auc }) => estimates(auc),
    peers: [
      {
        name: "`pROC::roc.test`",
        package: "pROC",
        rows: 200_000,
        call: 'roc.test(roc(d$y, d$a, direction = "<", quiet = TRUE), roc(d$y, d$b, direction = "<", quiet = TRUE))',
        values: "fit$estimate",
      },
    ],
    growth,
  },
  {
    name: "`latent-roc`, three markers",
    data: subjects,
    analysis: { method: "latent-roc", markers: ["a", "b", "c"] },
    values: ({ auc }) => estimates(auc),
    peers: [
      againstMclust("`mclust::meVVV`, from one start and without errors", "climb(unmap(d$a > median(d$a)), 1e-14)"),
      againstMclust(
        "`mclust::meVVV`, from the same nine starts, without errors",
        `fits <- Map(function(j, share) climb(0.1 + 0.8 * unmap(x[, j] > quantile(x[, j], share)), 1e-10), rep(1:3, each = 3), 1:3 / 4)
          climb(fits[[which.max(sapply(fits, function(f) f$loglik))]]$z, 1e-14)`,
      ),
    ],
    growth: [2000, 20_000],
  },
];
