import { longData, ONE_CURVE } from "../../test/support/curves.js";
import { dataset } from "../../test/support/data.js";

const estimates = (rows) => rows.map(({ estimate }) => estimate);
const times = Array.from({ length: 100 }, (_, g) => g / 99);

function curves(rows, random) {
  const subjects = Array.from({ length: rows / times.length }, () => {
    const [rate, height] = [3 + random.uniform(), 1 + random.uniform()];
    return { times, curve: (t) => height * Math.sin(rate * t) + 0.1 * random.normal() };
  });
  return longData(subjects);
}

function subjects(rows, random) {
  const of = (value) => Float64Array.from({ length: rows }, (_, i) => value(i));
  const grade = of(() => random.integer(4));
  const [a, b, c] = [0, 1, 2].map(() => of((i) => grade[i] + random.normal()));
  return { grade, a, b, c, y: of((i) => Number(grade[i] > 1)), decade: of(() => random.integer(6)) };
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
    values: ({ components }) => components.map(({ variance }) => variance),
    growth: [100_000, 1_000_000],
  },
  {
    name: "`agreement`, three raters, 200 resamples",
    data: subjects,
    analysis: { method: "agreement", raters: ["a", "b", "c"], maxDistance: 4, resamples: 200 },
    values: ({ indices }) => estimates(indices),
    growth: [5000, 50_000],
  },
  {
    name: "`broad-sense-agreement`, four grades, two markers",
    data: subjects,
    analysis: { method: "broad-sense-agreement", response: "grade", markers: ["a", "b"] },
    values: ({ bsa }) => estimates(bsa),
    growth,
  },
  {
    name: "`auc-regression`, a covariate of six values, jackknife",
    data: subjects,
    analysis: { method: "auc-regression", response: "y", markers: "a", covariates: "decade" },
    values: ({ coefficients }) => estimates(coefficients),
    growth: [1000, 10_000],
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
    growth: [2000, 20_000],
  },
];
