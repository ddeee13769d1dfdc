import { total } from "./follow-up.js";

// The weighted likelihood of the transformation model, its scores and its sandwich, as loops over subjects and times.
// A row is { time, status, group, x }. The parameters are the coefficients, then the logarithms of the jumps.

function linkOf({ family, parameter: r }) {
  if (family === "box-cox") {
    return {
      g: (x) => ((1 + x) ** r - 1) / r,
      first: (x) => (1 + x) ** (r - 1),
      second: (x) => (r - 1) * (1 + x) ** (r - 2),
    };
  }
  return { g: (x) => Math.log(1 + r * x) / r, first: (x) => 1 / (1 + r * x), second: (x) => -r / (1 + r * x) ** 2 };
}

const distinct = (rows) => [...new Set(rows.map(({ time }) => time))].sort((a, b) => a - b);

/** `termsAt(row, t)` gives Z(t). No time may be 0. */
export function literalModel(rows, link, termsAt) {
  const { g, first, second } = linkOf(link);
  const times = distinct(rows.filter(({ status }) => status === 1));
  const p = termsAt(rows[0], 1).length;
  const knots = [...new Set(rows.map(({ group }) => group))].flatMap((group) => {
    const own = rows.filter((row) => row.group === group);
    return distinct(own.filter(({ status }) => status === 0)).map((time) => {
      const atRisk = own.filter((row) => row.time >= time).length;
      return {
        group,
        time,
        atRisk,
        hazard: own.filter((row) => row.time === time && row.status === 0).length / atRisk,
      };
    });
  });
  const uncensored = (group, t) =>
    knots
      .filter((knot) => knot.group === group && knot.time < t)
      .reduce(
        (product, { hazard }) => product * (1 - hazard),
        Number(rows.some((row) => row.group === group && row.time >= t)),
      );
  const weights = rows.map(({ group, time, status }) =>
    times.map((t) => (status === 2 && t > time ? uncensored(group, t) / uncensored(group, time) : 0)),
  );

  /** Subject i's own term and its weighted term from the time `from` on, each with its gradient. */
  function subject(i, parameters, from = 0) {
    const row = rows[i];
    const z = times.map((t) => termsAt(row, t));
    const y = times.map((_, k) => Math.exp(parameters[p + k] + total(z[k], (value, j) => value * parameters[j])));
    const x = y.map((_, k) => total(y.slice(0, k + 1), (value) => value));
    const own = total(y, (value, k) => (times[k] <= row.time ? value : 0));
    const w = weights[i].map((weight, k) => (times[k] >= from ? weight : 0));
    const event = row.status === 1 ? times.indexOf(row.time) : -1;
    const slope = (event >= 0 ? second(own) / first(own) : 0) - first(own);
    const withTerms = (m) => [...z[0].map((_, j) => total(m, (value, k) => value * z[k][j])), ...m];
    const later = (k) => total(w, (weight, l) => (l >= k ? weight * y[l] * second(x[l]) : 0));
    return {
      logLik:
        (event >= 0 ? Math.log(y[event] * first(own)) : 0) -
        g(own) -
        total(w, (weight, k) => weight * y[k] * first(x[k])),
      own: withTerms(y.map((value, k) => Number(k === event) + (times[k] <= row.time ? value * slope : 0))),
      weighted: withTerms(y.map((value, k) => value * (w[k] * first(x[k]) + later(k)))),
    };
  }

  const scores = (parameters) =>
    rows.map((_, i) => subject(i, parameters)).map(({ own, weighted }) => own.map((value, j) => value - weighted[j]));
  const columnSums = (lines, width) => Array.from({ length: width }, (_, j) => total(lines, (line) => line[j]));

  /** η + ψ for each subject. */
  function influences(parameters) {
    const lines = scores(parameters);
    for (const { group, time, atRisk, hazard } of knots) {
      const earlier = [...rows.keys()].filter(
        (i) => rows[i].group === group && rows[i].status === 2 && rows[i].time < time,
      );
      const q = columnSums(
        earlier.map((i) => subject(i, parameters, time).weighted),
        parameters.length,
      );
      for (const [i, row] of rows.entries()) {
        if (row.group !== group || row.time < time) continue;
        const martingale = Number(row.time === time && row.status === 0) - hazard;
        lines[i] = lines[i].map((value, j) => value + (q[j] * martingale) / atRisk);
      }
    }
    return lines;
  }

  return {
    logLik: (parameters) => total(rows, (_, i) => subject(i, parameters).logLik),
    score: (parameters) => columnSums(scores(parameters), parameters.length),
    influences,
  };
}
