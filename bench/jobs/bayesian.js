import { diagnose } from "../../dist/engine/mcmc/diagnostics.js";
import { dataset } from "../../test/support/data.js";
import { competingRisks, covariateNames } from "../data.js";

const DRAWS = 1000;
const outcome = { time: "time", status: "status" };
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
  growth("`bayes-survival`, 1,000 draws", { method: "bayes-survival", outcome, resamples: 1000 }),
  growth("`bayes-cox`, gamma process, 300 iterations", {
    method: "bayes-cox",
    outcome,
    covariates,
    baseline: "gamma-process",
    ...SHORT,
  }),
  growth("`bayes-monotone`, NN, 300 iterations", {
    method: "bayes-monotone",
    outcome,
    covariates,
    models: "NN",
    ...SHORT,
  }),
  growth("`bayes-competing-risks`, 300 iterations", { method: "bayes-competing-risks", outcome, ...SHORT }),
  growth("`prequential`, exact, two groups", { method: "prequential", outcome, by: "arm" }),
  {
    name: "`mcmc-diagnostics`, four chains of one parameter",
    data: (rows, random) => ({
      chain: Float64Array.from({ length: rows }, (_, i) => i % 4),
      value: Float64Array.from({ length: rows }, () => random.normal()),
    }),
    analysis: { method: "mcmc-diagnostics", chain: "chain", parameters: "value" },
    values: ({ diagnostics }) => [diagnostics[0].essBulk],
    growth: [20_000, 200_000],
  },
];
