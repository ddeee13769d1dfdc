import { tabulate } from "../../dist/math/arrays.js";
import { columnsOf } from "../../test/support/markers.js";
import { eventsUntil, gapEpisodes, literalSweep, recurrentRows } from "../../test/support/time-varying.js";
import { competingRisks, covariateNames } from "../data.js";

const covariates = covariateNames(2);
const outcome = { id: "id", time: "time", status: "status" };
const survival = { method: "varying-survival", outcome: { time: "time", status: "event" }, times: 0.5, resamples: 0 };
const estimates = ({ curves }) => curves.map(({ estimate }) => estimate);

/** About 0.75 events a subject; the size of a job counts subjects. */
function recurrences(subjects, random) {
  const one = () => {
    const [x1, x2, arm, exit] = [random.normal(), random.normal(), random.integer(2), 3 * random.uniform()];
    const events = eventsUntil(exit, () => (2 * random.exponential()) / Math.exp(0.3 * x1 - 0.3 * arm));
    return { x1, x2, arm, site: random.integer(2), exit, events };
  };
  return columnsOf(recurrentRows(Array.from({ length: subjects }, one)));
}

function subjectsOf({ id, time, status, x1, x2 }) {
  const subjects = [];
  for (let i = 0; i < id.length; i++) {
    subjects[id[i]] ??= { z: [1, x1[i], x2[i]], weight: 1, events: [] };
    subjects[id[i]].exit = time[i];
    if (status[i]) subjects[id[i]].events.push(time[i]);
  }
  return subjects;
}

const literal = (episodesOf) => ({
  name: "its literal sweep",
  rows: 4000,
  target: 3,
  run: (data) => literalSweep(episodesOf(data)).path.findLast(({ time }) => time <= 0.5).beta,
  rtol: 1e-6,
});

const recurrent = (method, terms) => ({
  data: recurrences,
  analysis: { method, outcome, covariates: terms, times: 0.5, resamples: 0 },
  values: estimates,
});
const lives = (rows, random) => competingRisks(rows, random, 2);

export default [
  {
    name: "`varying-frequency`, 2 continuous covariates, by subjects",
    ...recurrent("varying-frequency", covariates),
    peers: [literal(subjectsOf)],
  },
  {
    name: "`varying-frequency`, 2 factors, by subjects",
    ...recurrent("varying-frequency", ["arm", "site"]),
    growth: [10_000, 100_000],
  },
  {
    name: "`varying-gap`, 2 continuous covariates, by subjects",
    ...recurrent("varying-gap", covariates),
    peers: [literal((data) => subjectsOf(data).flatMap(gapEpisodes))],
  },
  {
    name: "`varying-gap`, 2 factors, by subjects",
    ...recurrent("varying-gap", ["arm", "site"]),
    growth: [10_000, 100_000],
  },
  {
    name: "`varying-survival`, 2 continuous covariates",
    data: lives,
    analysis: { ...survival, covariates },
    values: estimates,
    peers: [literal((data) => subjectsOf({ ...data, id: tabulate(data.time.length, Number), status: data.event }))],
  },
  {
    name: "`varying-survival`, a factor that varies and 2 constant effects",
    data: lives,
    analysis: { ...survival, covariates: "arm", constant: covariates },
    values: estimates,
    growth: [4000, 40_000],
  },
];
