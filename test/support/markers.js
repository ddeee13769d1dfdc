// Simulated markers and outcomes, for the studies and the benchmarks of discrimination.

/** Rows as a record of columns. */
export function columnsOf(rows) {
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, Float64Array.from(rows, (row) => row[name])]));
}

/** Two standard normal variates with this correlation. */
export function correlated(random, correlation) {
  const first = random.normal();
  return [first, correlation * first + Math.sqrt(1 - correlation ** 2) * random.normal()];
}

/** The time and status of the first of some exponential events; status 0 has the first rate. */
export function firstEvent(random, rates) {
  const times = rates.map((rate) => random.exponential() / rate);
  const time = Math.min(...times);
  return { time, status: times.indexOf(time) };
}

/** The design of Blanche et al. (2013): `gap` favours m1, and a unit of m1 multiplies the censoring hazard by `dependence`. */
export function twoMarkers(rows, random, { gap = 0.45, dependence = 1, censoring = 0.65 } = {}) {
  const columns = Object.fromEntries(["time", "status", "m1", "m2"].map((name) => [name, new Float64Array(rows)]));
  for (let i = 0; i < rows; i++) {
    const [m1, m2] = correlated(random, 0.5);
    const ofCauses = [0.55 * Math.exp((1 + gap) * m1 + (1 - gap) * m2), 0.55 * Math.exp(0.2 * (m1 + m2))];
    const row = { m1, m2, ...firstEvent(random, [censoring * dependence ** m1, ...ofCauses]) };
    for (const name in row) columns[name][i] = row[name];
  }
  return columns;
}

const HAZARDS = [
  [0.02, 0.02],
  [0.14, 0.05],
];
const SHARES = [0.6, 0.4];

/**
 * Two latent classes with yearly markers, a row a visit, as in data/sim_dynamic.csv. In the second class the markers
 * y1, y2, … start 1 lower and have these `slopes`; p1, p2, … are the true five-year risks of cause 1 given each so far.
 */
export function latentClasses(subjects, random, slopes, { censoring = 0.05 } = {}) {
  const rows = [];
  for (let id = 1; id <= subjects; id++) {
    const g = Number(random.uniform() < SHARES[1]);
    const first = firstEvent(random, [censoring, ...HAZARDS[g]]);
    const end = first.time > 15 ? { time: 15, status: 0 } : first;
    const visits = Array.from({ length: Math.min(Math.ceil(end.time), 7) }, (_, visit) => ({ id, visit, ...end }));
    for (const [k, slope] of slopes.entries()) {
      const [level, trend] = [random.normal(), 0.2 * random.normal()];
      const history = visits.map(
        ({ visit }) => g * (slope * visit - 1) + level + trend * visit + 0.7 * random.normal(),
      );
      for (const row of visits) {
        row[`y${k + 1}`] = history[row.visit];
        row[`p${k + 1}`] = trueRisk(history.slice(0, row.visit + 1), slope);
      }
    }
    rows.push(...visits);
  }
  return columnsOf(rows);
}

/** By a Kalman filter on the random intercept and slope in each class. */
export function trueRisk(history, slope) {
  const weights = HAZARDS.map(([own, other], g) => {
    let [level, trend, ofLevel, ofBoth, ofTrend, logDensity] = [0, 0, 1, 0, 0.04, 0];
    for (const [visit, y] of history.entries()) {
      const gain = [ofLevel + ofBoth * visit, ofBoth + ofTrend * visit];
      const variance = gain[0] + gain[1] * visit + 0.49;
      const surprise = y - g * (slope * visit - 1) - level - trend * visit;
      logDensity -= surprise ** 2 / variance / 2;
      level += (gain[0] * surprise) / variance;
      trend += (gain[1] * surprise) / variance;
      ofLevel -= gain[0] ** 2 / variance;
      ofBoth -= (gain[0] * gain[1]) / variance;
      ofTrend -= gain[1] ** 2 / variance;
    }
    return SHARES[g] * Math.exp(logDensity - (own + other) * (history.length - 1));
  });
  const risks = HAZARDS.map(([own, other]) => (own / (own + other)) * -Math.expm1(-5 * (own + other)));
  return (weights[0] * risks[0] + weights[1] * risks[1]) / (weights[0] + weights[1]);
}
