import { diagnose } from "../../dist/engine/mcmc/diagnostics.js";
import { dataset } from "../../test/support/data.js";
import { ADD_POISSON } from "../../test/support/poisson.js";
import { competingRisks, covariateNames } from "../data.js";

const DRAWS = 1000;
const outcome = { time: "time", status: "status" };
const times = [0.25, 0.5, 1];
const leastEss = ({ diagnostics }) => Math.min(...diagnostics.map(({ essBulk }) => essBulk));

/** Four chains. Both times include warmup; only ours includes the summaries and diagnostics. */
function jags({ model, data, inits = "list()", monitored, iterations, mean }) {
  return {
    name: "JAGS",
    package: "rjags",
    call: `
      starts <- lapply(1:4, function(k) c(${inits}, .RNG.name = "base::Mersenne-Twister", .RNG.seed = k))
      m <- jags.model(textConnection("model { ${model} }"), ${data}, starts, n.chains = 4, n.adapt = 1000, quiet = TRUE)
      coda.samples(m, ${monitored}, ${iterations}, progress.bar = "none")`,
    values: `c(${mean}, as.matrix(fit))`,
    read([estimate, ...draws]) {
      const chainAt = (k) => Float64Array.from(draws.slice(k * iterations, (k + 1) * iterations));
      const diagnostics = Array.from({ length: draws.length / (4 * iterations) }, (_, j) =>
        diagnose([0, 1, 2, 3].map((c) => chainAt(4 * j + c))),
      );
      return [estimate, leastEss({ diagnostics })];
    },
    rtol: 0.05,
  };
}

// Both maps as ratios of cubics, and the likelihood as a Poisson one.
const monotone = jags({
  model: `
    for (k in 1:2) {
      for (l in 1:3) { raw[k, l] ~ dgamma(1, 1); w[k, l] <- raw[k, l] / sum(raw[k, ]) }
    }
    for (j in 1:4) { b[j] ~ dnorm(0, 1e-6) }
    for (i in 1:n) {
      u[i] <- exp(inprod(x[i, ], b))
      g[i] <- u[i] * (3 * w[2, 1] + u[i] * (3 * (1 - w[2, 3]) + u[i])) / (1 + u[i] * (3 * (1 - w[2, 1]) + 3 * w[2, 3] * u[i]))
      J[i] <- inprod(w[1, ], cdf[i, ])
      H[i] <- J[i] / (1 - J[i])
      h[i] <- inprod(w[1, ], pdf[i, ]) / pow(1 - J[i], 2)
      zero[i] ~ dpois(100 + H[i] * g[i] - status[i] * log(h[i] * g[i]))
    }`,
  data: `with(d, {
    p <- time / (time + sum(time) / sum(status))
    list(n = nrow(d), status = status, zero = 0 * status, x = cbind(1, scale(cbind(karno, age, diagtime))),
      cdf = sapply(1:3, function(l) pbeta(p, l, 4 - l)), pdf = sapply(1:3, function(l) dbeta(p, l, 4 - l) * (1 - p)^2))
  })`,
  inits: "list(b = rep(0, 4))",
  monitored: 'c("b", "w")',
  iterations: 2500,
  mean: 'mean(as.matrix(fit)[, "b[2]"]) / sd(d$karno)',
});

// The counting-process form, with nearly improper gamma priors on the jumps.
const cox = jags({
  model: `
    for (j in 1:k) { jump[j] ~ dgamma(1e-4, 1e-3) }
    for (r in 1:n) { event[r] ~ dpois(jump[at[r]] * exp(beta * z[r])) }
    beta ~ dnorm(0, 1e-6)`,
  data: `with(d, {
    u <- sort(unique(time[cens == 1]))
    s <- which(outer(time, u, ">="), arr.ind = TRUE)
    list(k = length(u), n = nrow(s), at = s[, 2], z = (treat[s[, 1]] == "control") - 0.5, event = cens[s[, 1]] * (time[s[, 1]] == u[s[, 2]]))
  })`,
  inits: "list(beta = 0)",
  monitored: '"beta"',
  iterations: 2500,
  mean: "mean(as.matrix(fit))",
});

// Symons (1985): independent gamma jumps, so that the moments are products and the limits come from draws.
const GAMMA_JUMPS = `
  km <- survfit(Surv(time, status > 0) ~ 1, d, timefix = FALSE); failed <- km$n.event > 0
  events <- km$n.event[failed]; atRisk <- km$n.risk[failed]; at <- findInterval(c(${times}), km$time[failed])
  moment <- function(s) exp(-cumsum(events * log1p(s / atRisk)))[at]
  draws <- replicate(1000, exp(-cumsum(rgamma(length(events), events, atRisk))[at]))
  list(mean = moment(1), sd = sqrt(moment(2) - moment(1)^2), limits = apply(draws, 1, quantile, c(0.025, 0.975)),
    hazard = sapply(c(0.025, 0.975), qgamma, events, atRisk))`;

// Kalbfleisch (1978) for untied times, with our guess, weight and proposals. A gap ends at each row's time.
const GAMMA_PROCESS = `
  s <- d[order(d$time), ]; x <- scale(as.matrix(s[c("x1", "x2", "x3")]), scale = FALSE); failed <- s$status > 0
  rate <- exp(-coef(survreg(Surv(s$time, failed) ~ x, dist = "exponential"))[1]); gain <- rate * diff(c(0, s$time))
  stateAt <- function(beta) {
    w <- exp(drop(x %*% beta)); a <- 1 + rev(cumsum(rev(w))); w <- w[failed]; after <- a[failed] - w; integral <- log1p(w / after)
    list(beta = beta, w = w, a = a, after = after, integral = integral, logLik = sum(log(integral)) - sum(gain * log(a)))
  }
  peak <- optim(coef(coxph(Surv(s$time, failed) ~ x)), function(beta) -stateAt(beta)$logLik, method = "BFGS", hessian = TRUE)
  root <- chol(solve(peak$hessian)); at <- findInterval(c(${times}), s$time); jumps <- cumsum(failed)[at]
  logProposal <- function(beta) -4 * log1p(sum((beta - peak$par) * peak$hessian %*% (beta - peak$par)) / 5)
  now <- stateAt(peak$par); draws <- NULL
  for (iteration in 1:300) {
    new <- stateAt(peak$par + drop(rnorm(3) %*% root) / sqrt(rchisq(1, 5) / 5))
    if (log(runif(1)) < new$logLik - now$logLik + logProposal(now$beta) - logProposal(new$beta)) now <- new
    new <- stateAt(now$beta + drop(rnorm(3) %*% root) * 2.38 / sqrt(3))
    if (log(runif(1)) < new$logLik - now$logLik) now <- new
    if (iteration > 100) draws <- rbind(draws, with(now, {
      moment <- function(k) exp(cumsum(log(log1p(w / (after + k)) / integral))[jumps] - cumsum(gain * log1p(k / a))[at])
      sizes <- rexp(length(w)) / (after * exp(integral * runif(length(w))))
      c(beta, moment(1), moment(2), exp(-cumsum(rgamma(length(a), gain, a))[at] - cumsum(sizes)[jumps]))
    }))
  }
  c(peak$par, colMeans(draws)[4:6])`;

// The sampler of Gasbarra and Karia (2000) for two causes, under our default prior and with our 50 proposals a sweep.
const SMOOTHING = `
  end <- max(d$time); width <- end / 20; time <- d$time[d$status > 0]; cause <- d$status[d$status > 0]
  rate <- length(time) / sum(d$time); weight <- 5 / (rate * end)
  ramp <- function(x) width * (x * pnorm(x) + dnorm(x))
  knots <- seq(0, end, length.out = 201)
  exposure <- splinefun(knots, sapply(knots, function(s) sum(ramp(s / width) - ramp((s - d$time) / width))))
  edgesOf <- function(points) c(0, (points[-1] + points[-length(points)]) / 2, end)
  steps <- function(x) x[-1] - x[-length(x)]
  below <- function(t, edges) pnorm(outer(-t, edges, "+") / width)
  mass <- function(p) p[, -1, drop = FALSE] - p[, -ncol(p), drop = FALSE]
  chain <- function(kind, marginal, draw) {
    points <- sort(runif(max(1, rpois(1, 50)), 0, end)); place <- time
    lapply(1:300, function(iteration) {
      sorted <- lapply(split(place, kind), sort)
      counts <- function(edges) lapply(sorted, function(s) steps(findInterval(edges, s)))
      score <- function(points) { edges <- edgesOf(points); marginal(counts(edges), edges) }
      current <- score(points)
      for (proposal in 1:50) {
        n <- length(points); birth <- runif(1) < 0.5; new <- runif(1, 0, end)
        if (!birth && n == 1) next
        other <- if (birth) c(points[points < new], new, points[points > new]) else points[-sample.int(n, 1)]
        proposed <- score(other)
        if (log(runif(1)) < proposed - current + log(if (birth) 50 / (n + 1) else n / 50)) { points <<- other; current <- proposed }
      }
      edges <- edgesOf(points); levels <- draw(counts(edges), edges); p <- below(time, edges)
      running <- (mass(p) * levels[kind, , drop = FALSE]) %*% upper.tri(diag(length(points)), TRUE)
      cell <- 1 + rowSums(running < runif(length(time)) * running[, length(points)]); rows <- seq_along(time)
      place <<- time + width * qnorm(runif(length(time), p[cbind(rows, cell)], p[cbind(rows, cell + 1)]))
      list(edges = edges, levels = levels[1, ])
    })[-(1:100)]
  }
  shares <- chain(cause,
    function(m, edges) sum(lbeta(1 + m[[1]], 1 + m[[2]])),
    function(m, edges) { q <- rbeta(length(m[[1]]), 1 + m[[1]], 1 + m[[2]]); rbind(q, 1 - q) })
  hazards <- chain(rep(1, length(time)),
    function(m, edges) {
      v <- weight * steps(edges); u <- rate * v
      sum(lgamma(u + m[[1]]) - lgamma(u) + u * log(v) - (u + m[[1]]) * log(v + pmax.int(0, steps(exposure(edges)))))
    },
    function(m, edges) { v <- weight * steps(edges); rbind(rgamma(length(v), rate * v + m[[1]], v + pmax.int(0, steps(exposure(edges))))) })
  grid <- seq(0, ${times[1]}, length.out = 21)
  rowMeans(mapply(function(share, hazard) {
    k <- mass(below(grid, share$edges)); first <- k %*% share$levels / rowSums(k)
    total <- mass(outer(grid, hazard$edges, function(t, s) ramp(s / width) - ramp((s - t) / width))) %*% hazard$levels
    c(total[21], -sum((first[-1] + first[-21]) / 2 * steps(exp(-total))))
  }, shares, hazards))`;

// Arjas and Gasbarra (1997): one rate with a gamma prior, and the chance that a Poisson process crosses each boundary.
const FORECASTS = `
  s <- d[order(d$time), ]; failed <- s$status > 0; atRisk <- nrow(s):1; exposure <- cumsum(atRisk * diff(c(0, s$time)))
  gain <- (0.1 + cumsum(failed) - failed) * diff(log(0.001 + c(0, exposure)))
  crossing <- function(bounds, isLate) {
    n <- length(bounds); count <- 0:(n - 1); law <- c(1, numeric(n - 1)); gaps <- diff(c(0, bounds)); late <- 0
    for (k in 1:n) {
      law <- addPoisson(law, gaps[k]); out <- if (isLate) count < k else count >= k
      late <- late + sum(law[out]); law[out] <- 0
    }
    if (isLate) late else 1 - sum(law)
  }
  sapply(list(s$arm == 0, s$arm == 1, s$arm >= 0), function(own) {
    total <- cumsum(gain * rev(cumsum(rev(own))) / atRisk)[own & failed]; k <- seq_along(total); g <- pgamma(total, k)
    c(total[length(k)], crossing(qgamma(max(g), k), TRUE), crossing(qgamma(min(g), k), FALSE))
  })`;

const SHORT = { chains: 1, warmup: 100, iterations: 200 };
const covariates = covariateNames(3);

function growth(name, analysis, rows = [1000, 10_000]) {
  return { name, data: (count, random) => competingRisks(count, random, 3), analysis, values: () => [], growth: rows };
}

export default [
  {
    name: `\`bayes-monotone\`, NN on the lung data, to ${DRAWS} effective draws`,
    data: () => dataset("lawless_lung"),
    analysis: { method: "bayes-monotone", outcome, covariates: ["karno", "age", "diagtime"], models: "NN" },
    values: (tables) => [tables.coefficients[1].estimate, leastEss(tables)],
    draws: DRAWS,
    peers: [{ ...monotone, rows: 40, target: 20 }],
  },
  {
    name: `\`bayes-cox\`, discrete on the leukaemia data, to ${DRAWS} effective draws`,
    data: () => dataset("gehan"),
    analysis: { method: "bayes-cox", outcome: { time: "time", status: "cens" }, covariates: ["treat"] },
    values: (tables) => [tables.coefficients[0].estimate, leastEss(tables)],
    draws: DRAWS,
    peers: [{ ...cox, rows: 42 }],
  },
  {
    ...growth("`bayes-survival`, 1,000 draws", { method: "bayes-survival", outcome, times, resamples: 1000 }),
    values({ survival }) {
      const rows = survival.filter(({ estimator }) => estimator === "bayes");
      return [...rows.map(({ estimate }) => estimate), ...rows.map(({ se }) => se)];
    },
    peers: [
      {
        name: "`survfit` and the formulas in plain R, limits at three times only",
        package: "survival",
        rows: 5000,
        call: GAMMA_JUMPS,
        values: "c(fit$mean, fit$sd)",
      },
    ],
  },
  {
    ...growth("`bayes-cox`, gamma process, 300 iterations", {
      method: "bayes-cox",
      outcome,
      covariates,
      times,
      baseline: "gamma-process",
      sensitivity: [],
      ...SHORT,
    }),
    values: ({ mode, predictions }) => [...mode, ...predictions].map(({ estimate }) => estimate),
    peers: [
      {
        name: "the same sampler in plain R, survival at three times only",
        package: "survival",
        rows: 10_000,
        setup: "set.seed(1)",
        call: GAMMA_PROCESS,
        values: "fit",
        atol: 0.001,
      },
    ],
  },
  growth("`bayes-monotone`, NN, 300 iterations", {
    method: "bayes-monotone",
    outcome,
    covariates,
    models: "NN",
    ...SHORT,
  }),
  {
    ...growth("`bayes-competing-risks`, 300 iterations", { method: "bayes-competing-risks", outcome, times, ...SHORT }),
    values: ({ cumulativeHazard, incidence }) => [
      cumulativeHazard[1].estimate,
      incidence.find(({ cause, time }) => String(cause) === "1" && time === times[1]).estimate,
    ],
    peers: [
      {
        name: "the same sampler in plain R, two posterior means only",
        package: "stats",
        rows: 300,
        setup: "set.seed(1)",
        call: SMOOTHING,
        values: "fit",
        // Posterior SDs of up to 9% and 200 draws a side leave the difference a Monte Carlo error of about 1%.
        rtol: 0.04,
      },
    ],
  },
  {
    ...growth("`prequential`, exact, two groups", { method: "prequential", outcome, by: "arm" }),
    values: ({ tests }) =>
      ["0", "1", "all"]
        .map((name) => tests.find(({ group }) => String(group) === name))
        .flatMap(({ total, pHigh, pLow }) => [total, pHigh, pLow]),
    peers: [
      {
        name: "the formulas in plain R, the tests only",
        package: "stats",
        rows: 1000,
        setup: ADD_POISSON,
        call: FORECASTS,
        values: "fit",
      },
    ],
  },
  {
    name: "`mcmc-diagnostics`, four chains of one parameter",
    data: (rows, random) => ({
      chain: Float64Array.from({ length: rows }, (_, i) => i % 4),
      value: Float64Array.from({ length: rows }, () => random.normal()),
    }),
    analysis: { method: "mcmc-diagnostics", chain: "chain", parameters: "value" },
    values: ({ diagnostics: [{ rhat, essBulk, essTail, mcse }] }) => [rhat, essBulk, essTail, mcse],
    peers: [
      {
        name: "`posterior`, the four diagnostics only",
        package: "posterior",
        rows: 200_000,
        setup: "draws <- do.call(cbind, split(d$value, d$chain))",
        call: "c(rhat(draws), ess_bulk(draws), ess_tail(draws), mcse_mean(draws))",
        values: "fit",
      },
    ],
    growth: [20_000, 200_000],
  },
];
