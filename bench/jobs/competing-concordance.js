import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readDataFile } from "../../dist/data/read/index.js";
import { expit } from "../../dist/engine/regression/logistic.js";
import { build } from "../../dist/index.js";
import { tabulate } from "../../dist/math/arrays.js";
import { dataset } from "../../test/support/data.js";
import { classesAt, inOrder, meanCredit } from "../../test/support/tuples.js";
import { competingRisks } from "../data.js";

const outcome = { time: "time", status: "status" };
const models = { given: { 1: "risk1", 2: "risk2" } };

function withRisks(rows, random) {
  const data = competingRisks(rows, random, 2);
  return { ...data, risk1: data.x1.map((x) => expit(x) / 2), risk2: data.x2.map((x) => expit(x) / 2) };
}

/** The 416 rows of pbc that have a prothrombin time, with risks that no two share. */
function pbc(_, random) {
  const { time, status, age, bili, protime } = dataset("pbc");
  const kept = (values) => values.filter((_value, i) => !Number.isNaN(protime[i]));
  const risk = (values, predictor) => kept(values).map((value) => expit(predictor(value) + random.normal() / 10) / 2);
  return {
    time: kept(time),
    status: kept(status),
    risk1: risk(age, (years) => 3 - years / 10),
    risk2: risk(bili, Math.log),
  };
}

const TRIPLE_LOOP = `
  ends <- sort(unique(d$time[d$status == 0]))
  steps <- sapply(ends, function(u) sum(d$time > u) / (sum(d$time > u) + sum(d$time == u & d$status == 0)))
  w <- sapply(d$time, function(u) 1 / prod(steps[ends < min(u, 3000.5)]))
  class <- ifelse(d$time > 3000, 3, d$status)
  a <- d$risk1; b <- d$risk2; s <- 1 - a - b
  total <- 0
  for (i in seq_along(w)) for (j in seq_along(w)) for (k in seq_along(w))
    if (class[i] == 1 && class[j] == 2 && class[k] == 3 && a[i] > max(a[j], a[k]) && b[j] > max(b[i], b[k]) && s[k] > max(s[i], s[j]))
      total <- total + w[i] * w[j] * w[k]
  total / prod(tapply(w, class, sum)[c("1", "2", "3")])`;

function genes(rows, random, count) {
  const { time, status } = competingRisks(rows, random, 1);
  const marker = () => tabulate(rows, () => Math.round(1e4 * random.normal()) / 1e4);
  return { time, status, ...Object.fromEntries(Array.from({ length: count }, (_, j) => [`g${j}`, marker()])) };
}

function volumeByLoop(time, status, marker) {
  const rows = Array.from(marker, (z, i) => ({ time: time[i], status: status[i], z }));
  return meanCredit(classesAt(rows, 0.5, 2), inOrder);
}

const screening = { method: "vus-screening", order: [1, 2], markers: { prefix: "g" }, horizon: 0.5 };

async function screen(file) {
  const spec = join(dirname(file), "genes.json");
  const sections = [{ id: "genes", ...screening }];
  writeFileSync(spec, JSON.stringify({ data: file, outcome, sections }));
  const { reports } = await build(spec, { out: dirname(file), formats: ["html", "json"], cache: false, threads: 1 });
  return [reports[0].results.analyses.genes.tables.fit[0].markers];
}

export default [
  {
    name: "`competing-concordance`, the overall ExC* on pbc",
    data: pbc,
    analysis: { method: "competing-concordance", outcome, times: 3000, models, measures: "excStar", resamples: 0 },
    values: ({ measures }) => [measures[0].estimate],
    peers: [
      {
        name: "the literal triple loop in R",
        package: "stats",
        rows: 416,
        target: 100,
        call: TRIPLE_LOOP,
        values: "fit",
      },
    ],
  },
  {
    name: "`competing-concordance`, all measures but ExC*",
    data: withRisks,
    analysis: {
      method: "competing-concordance",
      outcome,
      times: 0.5,
      models,
      measures: ["pdi", "exc", "excAugmented", "auc", "aucAugmented", "brier"],
      resamples: 0,
    },
    values: ({ measures }) => [measures[0].estimate],
    growth: [10_000, 100_000],
  },
  {
    name: "`vus`, two markers with their contrast",
    data: withRisks,
    analysis: { method: "vus", outcome, order: [1, 2], times: 0.5, markers: ["x1", "x2"] },
    values: ({ estimates }) => [estimates[0].estimate],
    peers: [
      {
        name: "the literal triple loop, one marker",
        rows: 600,
        run: ({ time, status, x1 }) => [volumeByLoop(time, status, x1)],
      },
    ],
    growth: [10_000, 100_000],
  },
  {
    name: "`vus-screening`, 20 markers in one direction",
    data: (rows, random) => genes(rows, random, 20),
    analysis: { ...screening, outcome, direction: "higher" },
    values: ({ ranking }) => ranking.map(({ estimate }) => estimate).sort((a, b) => a - b),
    peers: [
      {
        name: "the literal triple loop, without errors",
        rows: 295,
        run: ({ time, status, ...markers }) =>
          Object.values(markers)
            .map((marker) => volumeByLoop(time, status, marker))
            .sort((a, b) => a - b),
      },
    ],
    growth: [5000, 50_000],
  },
  {
    name: "`vus-screening`, 25,000 markers, from file to report",
    data: (rows, random) => genes(rows, random, 25_000),
    fromFile: true,
    run: screen,
    peers: [
      {
        name: "reading the file",
        rows: 295,
        target: 0.33,
        run: async (file) => [(await readDataFile(file)).table.columns.size - 2],
      },
    ],
  },
];
