import { tabulate } from "../../dist/math/arrays.js";
import { literalStrataTest, literalTransformation } from "../../test/support/missing-data.js";
import { competingRisks, covariateNames } from "../data.js";

const covariates = covariateNames(5);
const estimates = ({ coefficients }) => coefficients.map(({ estimate }) => estimate);

/** A fifth of `column` is replaced by `hidden`, where `may` allows. */
function hiding(column, hidden, may = () => true) {
  return (rows, random) => {
    const data = { ...competingRisks(rows, random, 5), stratum: tabulate(rows, () => random.integer(2)) };
    return { ...data, [column]: data[column].map((value) => (random.uniform() < 0.2 && may(value) ? hidden : value)) };
  };
}

/** The rows that the literal formulas take. */
const rowsOf = (data, names) =>
  Array.from(data.time, (time, i) => ({
    w: 1,
    z: names.map((name) => data[name][i]),
    group: data.arm[i],
    stratum: Number.isNaN(data.stratum[i]) ? null : data.stratum[i],
    ...(Number.isNaN(time) ? { time: null, status: null } : { time, status: data.event[i] }),
  }));

const outcome = { time: "time", status: "event" };

export default [
  {
    name: "`additive-hazards`, 5 covariates, robust errors, curves",
    data: (rows, random) => competingRisks(rows, random, 5),
    analysis: { method: "additive-hazards", outcome, covariates, variance: "robust" },
    values: estimates,
    peers: [
      {
        name: "`timereg::aalen`",
        package: "timereg",
        rows: 4000,
        target: 20,
        call: `aalen(Surv(time, event) ~ ${covariates.map((name) => `const(${name})`).join(" + ")}, d, n.sim = 0, max.time = max(d$time))`,
        values: "fit$gamma",
        rtol: 1e-3,
      },
    ],
    growth: [100_000, 1_000_000],
  },
  {
    name: "`additive-hazards`, unknown causes, all four estimators",
    data: hiding("status", 9, (status) => status > 0),
    analysis: { method: "additive-hazards", outcome: { time: "time", status: "status" }, unknown: 9, covariates },
    values: estimates,
    growth: [100_000, 1_000_000],
  },
  {
    name: "`transformation-model`, 2 covariates, a fifth missing",
    data: hiding("time", Number.NaN),
    analysis: { method: "transformation-model", outcome, covariates: ["x1", "x2"], censoringBy: "arm" },
    values: estimates,
    peers: [
      {
        name: "its literal formula",
        rows: 2000,
        target: 10,
        run: (data) => literalTransformation(rowsOf(data, ["x1", "x2"]), 1).slice(0, 2),
      },
    ],
    growth: [2000, 20_000],
  },
  {
    name: "`missing-strata-log-rank`, a fifth missing",
    data: hiding("stratum", Number.NaN),
    analysis: { method: "missing-strata-log-rank", outcome, by: "arm", strata: "stratum", auxiliary: "x1" },
    values: ({ groups }) => [groups[0].score, groups[0].se],
    peers: [
      {
        name: "its literal formula",
        rows: 2000,
        target: 10,
        run: (data) => Object.values(literalStrataTest(rowsOf(data, ["x1"]))),
      },
    ],
    growth: [20_000, 200_000],
  },
];
