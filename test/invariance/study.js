import { Random } from "../../dist/math/random.js";

/**
 * One simulated study that has something for every method, as tables of rows. `unit` multiplies every time, and `arms` names
 * the two groups.
 */
export function study({ n = 120, unit = 1, arms = ["a", "b"] } = {}) {
  const random = new Random(["invariance"]);
  const round = (value) => Math.round(256 * value) / 256;
  const subjects = Array.from({ length: n }, (_, i) => {
    const [arm, x, z] = [i % 2, round(random.normal()), round(random.normal())];
    const failure = round(random.exponential() / Math.exp(0.6 * x + 0.4 * arm)) + 1 / 256;
    const end = round(3 * random.uniform()) + 1 / 256;
    const status = failure > end ? 0 : random.uniform() < 0.6 ? 1 : 2;
    const site = random.uniform() < 1 / (1 + Math.exp(z)) ? "north" : "south";
    return {
      id: i + 1,
      time: unit * Math.min(failure, end),
      status,
      dead: Number(status > 0),
      partStatus: status > 0 && random.uniform() < 0.2 ? 9 : status,
      arm: arms[arm],
      site,
      partSite: random.uniform() < 0.3 ? "" : site,
      x,
      z,
      y: round(2 * Number(x > 0.3) + random.normal()),
      ill: Number(x + random.normal() > 0),
      grade: 1 + Number(x + z > -0.5) + Number(x + z > 0.5),
      risk1: round(0.5 / (1 + Math.exp(-x))),
      risk2: round(0.4 / (1 + Math.exp(-x - z))),
    };
  });
  const visits = subjects.flatMap((subject) =>
    [0, 0.25, 0.5, 1]
      .filter((visit) => visit * unit < subject.time)
      .map((visit) => ({
        ...subject,
        visit: visit * unit,
        y: round(subject.x + 3 * Number(subject.x > 0) * (1 + visit) + 0.5 * random.normal()),
      })),
  );
  return { subjects, visits, ...courses(subjects, unit), readings: readings(subjects, unit) };
}

/** From a stream of their own: each subject's recurrent events, and a table with the first of them and a cost. */
function courses(subjects, unit) {
  const random = new Random(["invariance", "courses"]);
  const round = (value) => Math.ceil(256 * value) / 256;
  const [recurrences, patients] = [[], []];
  for (const { id, time, dead, x, z, arm } of subjects) {
    const gap = () => unit * round(random.exponential() / Math.exp(1 + 0.3 * x));
    const first = gap();
    for (let at = first; at < time; at += gap()) recurrences.push({ id, time: at, status: 1, x, z, arm });
    recurrences.push({ id, time, status: 0, x, z, arm });
    const cost = round(Math.sqrt(time / unit) * Math.exp(3 + 0.2 * x + 0.5 * random.normal()));
    patients.push({
      time,
      status: dead,
      x,
      arm,
      cost,
      relapseTime: Math.min(first, time),
      relapse: Number(first < time),
    });
  }
  return { recurrences, patients };
}

/** From a stream of their own: 25 noisy readings of each subject's curve, whose height and peak vary with the subject. */
function readings(subjects, unit) {
  const random = new Random(["invariance", "readings"]);
  return subjects.flatMap(({ id, x, z, ill }) =>
    Array.from({ length: 25 }, (_, k) => {
      const height = 4 + 0.5 * x + 2 * ill;
      const curve = height * Math.exp(-(((k - 12 - z) / 6) ** 2));
      return { id, at: (unit * k) / 16, y: Math.round(256 * (curve + 0.2 * random.normal())) / 256 };
    }),
  );
}

export function mapTables(tables, change) {
  return Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, change(rows)]));
}

export function shuffled(rows) {
  const random = new Random(["shuffle"]);
  return rows
    .map((row) => [random.uniform(), row])
    .sort(([a], [b]) => a - b)
    .map(([, row]) => row);
}

const everyRow = (tables, values) =>
  mapTables(tables, (rows) =>
    rows.map((row) => ({ ...row, ...Object.fromEntries(Object.entries(values).filter(([name]) => name in row)) })),
  );

/** Data on which little or nothing can be estimated. */
export const AWKWARD = {
  "one subject": () => study({ n: 1 }),
  "two subjects": () => study({ n: 2 }),
  "six subjects": () => study({ n: 6 }),
  "one time": () => everyRow(study({ n: 30 }), { time: 1.5 }),
  "all censored": () => everyRow(study({ n: 30 }), { status: 0, dead: 0, partStatus: 0 }),
  "none censored": () => everyRow(study({ n: 30 }), { status: 1, dead: 1, partStatus: 1 }),
  "constant values": () => everyRow(study({ n: 30 }), { x: 1, z: 1, y: 1, risk1: 0.25, risk2: 0.25 }),
  "one group": () => everyRow(study({ n: 30 }), { arm: "a", site: "north", partSite: "north", ill: 1 }),
};
