import { fusedPath, runsAt } from "../../dist/engine/change-points/lasso/path.js";
import { tabulate } from "../../dist/math/arrays.js";
import { dataset } from "../../test/support/data.js";
import { stepHazardTimes } from "../../test/support/hazards.js";
import { ADD_POISSON } from "../../test/support/poisson.js";
import { competingRisks, covariateNames } from "../data.js";

const outcome = { time: "time", status: "status", unit: "years" };
const ROWS = [10_000, 100_000];
const estimates = (table) => (tables) => tables[table].map(({ estimate }) => estimate);

/** Untied times whose hazard falls by a tenth at 0.5, about a third of them censored, and two covariates without effect. */
function followUp(rows, random) {
  const times = stepHazardTimes(random, rows, { cuts: [0.5], rates: [1, 0.9] }, () => 2 * random.exponential());
  return { ...times, x1: tabulate(rows, () => random.normal()), x2: tabulate(rows, () => random.normal()) };
}

function steps(rows, random) {
  const x = tabulate(rows, (i) => i + 1);
  return { x, y: x.map((at) => (Math.floor((4 * (at - 1)) / rows) % 2) + random.normal()) };
}

function growth(method, keys, table, { name = "", rows = ROWS, data = followUp } = {}) {
  return {
    name: `\`${method}\`${name}`,
    data,
    analysis: { method, outcome, ...keys },
    values: estimates(table),
    growth: rows,
  };
}

// The sampler of Cooney and White (2021) in plain R, with prefix sums and a vectorised move.
const GIBBS = `
  x <- sort(unique(d$time[d$status == 1])); m <- length(x); K <- 6
  D <- c(0, sapply(x, function(u) sum(d$status[d$time <= u])))
  E <- c(0, sapply(x[-m], function(u) sum(pmin(d$time, u))), sum(d$time))
  w <- function(a, b) { n <- D[b + 1] - D[a + 1]; log(b - a - 1) + lgamma(1 + n) - (1 + n) * log(1 + E[b + 1] - E[a + 1]) }
  joint <- function(s) dpois(length(s), 1, log = TRUE) - lchoose(m - 1, 2 * length(s) + 1) + sum(w(c(0, s), c(s, m)))
  birth <- function(k) if (k == 0) 1 else if (k == K) 0 else 0.5
  ratio <- function(s, more) joint(more) - joint(s) + log((1 - birth(length(more))) * (m - length(more)) / (length(more) * birth(length(s))))
  chain <- function(n) {
    s <- integer(0); out <- matrix(0, n, 2)
    for (i in 1:n) {
      if (runif(1) < birth(length(s))) {
        free <- setdiff(1:(m - 1), s); more <- sort(c(s, free[sample.int(length(free), 1)]))
        if (log(runif(1)) < ratio(s, more)) s <- more
      } else {
        fewer <- s[-sample.int(length(s), 1)]
        if (log(runif(1)) < -ratio(fewer, s)) s <- fewer
      }
      if (length(s) > 0) {
        j <- sample.int(length(s), 1); a <- c(0, s)[j]; b <- c(s, m)[j + 1]; at <- (a + 1):(b - 1)
        p <- w(a, at) + w(at, b); s[j] <- at[sample.int(length(at), 1, prob = exp(p - max(p)))]
      }
      rates <- rgamma(length(s) + 1, 1 + diff(D[c(0, s, m) + 1]), 1 + diff(E[c(0, s, m) + 1]))
      out[i, ] <- c(length(s), rates[length(rates)])
    }
    out[-(1:750), ]
  }
  set.seed(1)`;

// Every cut just before and at an event, for untied times, and the p-values of Worsley (1988).
const BEST_CUT = `
  s <- d[order(d$time), ]; exposure <- cumsum(nrow(s):1 * diff(c(0, s$time))); whole <- exposure[nrow(s)]
  D <- sum(s$status); least <- ceiling(D / 10); r <- D - s$status[nrow(s)]; allowed <- least:(D - least)
  share <- exposure[s$status == 1] / whole; k <- rep(allowed, each = 2); u <- share[k + 0:1]
  ratio <- function(k, u) 2 * (k * log(k / (D * u)) + (D - k) * log((D - k) / (D * (1 - u))))
  score <- function(k, u) (k - D * u)^2 / (D * u * (1 - u))
  pValue <- function(statistic) {
    largest <- max(statistic(k, u)); lower <- numeric(r); upper <- rep(1, r)
    for (j in allowed) {
      root <- function(end) uniroot(function(u) statistic(j, u) - largest, sort(c(j / D, end)), tol = 1e-12)$root
      lower[j + 0:1] <- pmax(lower[j + 0:1], root(1e-9)); upper[j + 0:1] <- pmin(upper[j + 0:1], root(1 - 1e-9))
    }
    law <- c(1, numeric(r)); before <- 0
    for (at in sort(unique(c(lower, upper, 1)))) {
      law <- addPoisson(law, r * (at - before)); before <- at
      law[0:r >= min(r + 1, which(lower >= at)) | 0:r < max(0, which(upper <= at))] <- 0
    }
    1 - law[r + 1] / dpois(r, r)
  }
  best <- which.max(ratio(k, u))
  c(c(k[best] / u[best], (D - k[best]) / (1 - u[best])) / whole, pValue(ratio), pValue(score))`;

// The contrast of Müller and Wang (1994) as a sum over the events, at each candidate. Our default kernel, bandwidth and search.
const LARGEST_CONTRAST = `
  locate <- function(time, status) {
    sorted <- order(time, -status); failed <- status[sorted] == 1
    x <- time[sorted][failed]; jump <- 1 / (length(time):1)[failed]
    at <- sort(c(seq(0.5, 1.5, length.out = 401), unique(x[x >= 0.5 & x <= 1.5])))
    ahead <- outer(x, at, "-") / 0.5; u <- abs(ahead); terms <- 6 * (1 - u) * (1 - 2 * u) * (u < 1) * jump / 0.5
    apart <- colSums(terms * sign(ahead)); own <- colSums(terms * (u == 0))
    contrast <- rbind(apart + own, apart - own); best <- which.max(abs(contrast))
    c(at[(best + 1) %/% 2], contrast[best])
  }`;

// Rosenbaum, Beyersmann and Vogt: the cells' rates, a pilot with 19 jumps from the path, and the multiplier bootstrap.
const TUNED_LASSO = `
  km <- survival::survfit(survival::Surv(time, status) ~ 1, d, timefix = FALSE, se.fit = FALSE); n <- nrow(d)
  rates <- diff(c(0, c(0, km$cumhaz)[1 + findInterval(1:n * 1.5 / n, km$time)])) * n / 1.5
  path <- flsa(rates); at <- function(lambda) drop(flsaGetSolution(path, lambda2 = lambda))
  residuals <- rates - at(sort(path$mergeLambda, decreasing = TRUE)[39])
  noise <- replicate(200, { sums <- cumsum(residuals * rnorm(n)); max(abs(sums - sums[n] * 1:n / n)) })
  at(quantile(noise, 0.9))[c(1, n)]`;

const PENALTY = 0.002;

export default [
  {
    name: "`bayes-change-points`, exact, Stanford transplants, with curves and criteria",
    data() {
      const { time, status } = dataset("stanford2");
      return {
        time: time.map((days) => Math.min(days / 365, 2)),
        status: status.map((own, i) => (time[i] > 730 ? 0 : own)),
      };
    },
    analysis: { method: "bayes-change-points", outcome },
    values: ({ models }) => models.map(({ probability }) => probability),
    peers: [
      {
        name: "a Gibbs sampler in plain R, 2 × 20,750 iterations",
        package: "stats",
        rows: 184,
        target: 30,
        setup: GIBBS,
        call: "rbind(chain(20750), chain(20750))",
        values: "tabulate(fit[, 1] + 1, 7) / nrow(fit)",
        atol: 0.03,
      },
    ],
  },
  {
    name: "`step-regression`, 3 thresholds, with 999 permutations",
    data: steps,
    analysis: { method: "step-regression", response: "y", steps: { x: 3 } },
    values: estimates("changePoints"),
    peers: [
      {
        name: "`strucchange::breakpoints`",
        package: "strucchange",
        rows: 1000,
        target: 20,
        call: "breakpoints(y ~ 1, data = d, h = 50, breaks = 3)",
        values: "fit$breakpoints",
      },
    ],
  },
  {
    ...growth("kernel-hazard", { window: [0, 2], times: [0.25, 1] }, "hazard", {
      name: ", bandwidth chosen, with intervals",
    }),
    // The two choose their bandwidths by different recipes, so they agree only roughly.
    peers: [
      {
        name: "`muhaz`",
        package: "muhaz",
        rows: 8000,
        target: 1,
        call: 'muhaz(d$time, d$status, min.time = 0, max.time = 2, bw.method = "global")',
        values: "approx(fit$est.grid, fit$haz.est, c(0.25, 1))$y",
        rtol: 0.05,
      },
    ],
  },
  {
    name: "the fused lasso solver, its whole path",
    data: steps,
    run({ y }) {
      const runs = runsAt(fusedPath(y), PENALTY);
      return [runs[0].estimate, runs.at(-1).estimate];
    },
    peers: [
      {
        name: "`flsa`",
        package: "flsa",
        rows: 100_000,
        target: 3,
        call: `flsa(d$y, lambda2 = nrow(d) * ${PENALTY} / 2)`,
        values: "fit[c(1, nrow(d))]",
      },
    ],
  },
  growth("piecewise-exponential", { width: 0.1, covariates: ["x1", "x2"] }, "coefficients", { name: ", 2 covariates" }),
  growth("parametric-survival", { covariates: ["x1", "x2"] }, "coefficients", {
    name: ", 7 distributions, 2 covariates",
  }),
  growth("bayes-change-points", {}, "segments", {
    name: ", times in days",
    data(rows, random) {
      const { time, status } = followUp(rows, random);
      return { time: time.map((years) => Math.ceil(365 * years) / 365), status };
    },
  }),
  {
    ...growth("fused-lasso-hazard", { window: [0, 1.5], resamples: 200 }, "segments", { name: ", 200 resamples" }),
    values: ({ segments }) => [segments[0].estimate, segments.at(-1).estimate],
    peers: [
      {
        name: "`survfit`, `flsa` and the bootstrap in plain R, the rates only",
        package: "flsa",
        rows: 30_000,
        setup: "set.seed(1)",
        call: TUNED_LASSO,
        values: "fit",
        // Each side has its own resamples.
        rtol: 0.01,
      },
    ],
  },
  {
    name: "`fused-lasso-hazard`, 50 covariates with a cross-validated penalty",
    data: (rows, random) => competingRisks(rows, random, 50),
    analysis: {
      method: "fused-lasso-hazard",
      outcome,
      cause: 1,
      covariates: covariateNames(50),
      coxPenalty: "cv",
      resamples: 200,
    },
    values: (tables) => estimates("coefficients")(tables).slice(0, 2),
    peers: [
      {
        name: "`cv.glmnet` over all 50 penalties, the coefficients only",
        package: "glmnet",
        rows: 1000,
        setup:
          'glmnet.control(fdev = 0); set.seed(1); x <- as.matrix(d[paste0("x", 1:50)]); y <- survival::Surv(d$time, d$status == 1)',
        call: 'cv.glmnet(x, y, family = "cox", nlambda = 50, lambda.min.ratio = 0.01)',
        values: 'coef(fit, s = "lambda.min")[1:2]',
        // Each side has its own folds.
        atol: 0.03,
      },
    ],
  },
  {
    ...growth("likelihood-change-points", {}, "segments"),
    values: ({ segments, tests }) => [...segments.map(({ estimate }) => estimate), tests[0].p, tests[1].p],
    peers: [
      {
        name: "the formulas in plain R, the rates and two exact tests only",
        package: "stats",
        rows: 1000,
        setup: ADD_POISSON,
        call: BEST_CUT,
        values: "fit",
      },
    ],
  },
  {
    ...growth("kernel-change-point", { window: [0, 2], resamples: 50 }, "changePoints", { name: ", 50 resamples" }),
    values: ({ changePoints: [{ estimate, contrast }] }) => [estimate, contrast],
    peers: [
      {
        name: "the formula in plain R, the change and its resamples only",
        package: "stats",
        rows: 500,
        setup: LARGEST_CONTRAST,
        call: `list(change = locate(d$time, d$status),
          resamples = replicate(50, { i <- sample.int(nrow(d), replace = TRUE); locate(d$time[i], d$status[i]) }))`,
        values: "fit$change",
      },
    ],
  },
  growth("step-regression", { response: "y", steps: { x: 1 }, resamples: 199 }, "changePoints", {
    name: ", 1 threshold, 199 permutations",
    data: steps,
  }),
  {
    name: "`piecewise-exponential`, 4 cuts, 2 covariates",
    data: followUp,
    analysis: { method: "piecewise-exponential", outcome, cuts: [0.25, 0.5, 1, 2], covariates: ["x1", "x2"] },
    values: estimates("coefficients"),
    peers: [
      {
        name: "`survSplit` and `glm`",
        package: "survival",
        rows: 100_000,
        call: `{
          s <- survSplit(Surv(time, status) ~ ., d, cut = c(0.25, 0.5, 1, 2), episode = "piece")
          glm(status ~ x1 + x2 + factor(piece), poisson, s, offset = log(time - tstart))
        }`,
        values: "coef(fit)[2:3]",
        atol: 1e-6,
      },
    ],
  },
  {
    name: "`parametric-survival`, Weibull, 2 covariates",
    data: followUp,
    analysis: { method: "parametric-survival", outcome, distributions: "weibull", covariates: ["x1", "x2"] },
    values: ({ models }) => [models[0].logLik],
    peers: [
      {
        name: "`survival::survreg`",
        package: "survival",
        rows: 100_000,
        call: "survreg(Surv(time, status) ~ x1 + x2, d)",
        values: "fit$loglik[2]",
      },
    ],
  },
];
