import { competingRisks } from "../data.js";

const RESAMPLES = 999;
const data = (rows, random) => competingRisks(rows, random, 1);
const analysis = {
  method: "incidence-comparison",
  outcome: { time: "time", status: "status" },
  cause: 1,
  by: "arm",
  to: 1,
  resamples: RESAMPLES,
};
const values = ({ tests }) => [tests[0].estimate];

// Vectorised, and sorted once. It holds for untied times only.
const permutationTest = `
  d <- d[order(d$time), ]
  inside <- d$time <= 1
  widths <- diff(c(d$time[inside], 1))
  ofCause <- d$status == 1
  ended <- d$status > 0
  incidence <- function(member) {
    hazard <- member / pmax(rev(cumsum(rev(member))), 1)
    cumsum(c(1, head(cumprod(1 - hazard * ended), -1)) * hazard * ofCause)[inside]
  }
  area <- function(arm) sum(abs(incidence(arm == 1) - incidence(arm == 0)) * widths)`;

export default [
  {
    name: `\`incidence-comparison\`, ${RESAMPLES} resamples, untied`,
    data,
    analysis,
    values,
    peers: [
      {
        name: "`ComparisonCR::ABC.perm`",
        package: "ComparisonCR",
        rows: 2000,
        target: 10,
        call: `ABC.perm(d$time, d$status, d$arm, t0 = 0, tau = 1, nperm = ${RESAMPLES})`,
        values: "fit$delta",
        // It loses the broken intervals at the ends of the window.
        rtol: 0.05,
      },
      {
        name: "a permutation test of the area in plain R",
        package: "stats",
        rows: 2000,
        setup: permutationTest,
        call: `observed <- area(d$arm); c(observed, mean(replicate(${RESAMPLES}, area(sample(d$arm))) >= observed))`,
        values: "fit[1]",
      },
    ],
    growth: [10_000, 100_000],
  },
];
