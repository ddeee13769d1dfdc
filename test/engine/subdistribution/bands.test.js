import { expect, test } from "vitest";
import { censoringComplete, fitFineGray } from "../../../dist/engine/fine-gray/fit.js";
import { fitCensoring } from "../../../dist/engine/subdistribution/bands/censoring-models.js";
import { fitImputations, imputeExits, incompleteData } from "../../../dist/engine/subdistribution/bands/completed.js";
import { completedOf, incidencesAt, wildCurves } from "../../../dist/engine/subdistribution/bands/draws.js";
import { censoringCurve } from "../../../dist/engine/survival/censoring.js";
import { tabulateMatrix, zeros } from "../../../dist/math/matrix.js";
import { Random } from "../../../dist/math/random.js";
import { uncensoredBefore } from "../../support/censoring.js";
import { expectClose } from "../../support/checks.js";
import { outcomeOf, total } from "../../support/follow-up.js";

const random = new Random(["bands"]);
const rows = Array.from({ length: 60 }, (_, i) => ({
  time: 1 + (i >> 2),
  status: random.integer(3),
  z: random.normal(),
}));
rows.push({ time: 20, status: 0, z: 0 });
const outcome = outcomeOf(rows);
const x = tabulateMatrix(rows.length, 1, (i) => rows[i].z);
const profiles = [Float64Array.of(0.7)];
const fit = fitFineGray(outcome, x, { variance: "model" });
const { times } = fit.design.sets;
const data = incompleteData(fit, profiles, fitCensoring("kaplan-meier", outcome, x));
const ends = Float64Array.from(imputeExits(data, 1), (exit) => times[exit - 1] ?? 0);
const [imputation] = fitImputations(data, [1]).fits;

test("an imputation's fit is that of censoring-complete data", () => {
  const complete = fitFineGray(censoringComplete(outcome, ends), x, { variance: "model" });
  expectClose(imputation.beta, complete.moments.beta, { rtol: 1e-7 });
  expectClose(imputation.covariance, complete.standardized.covariance, { rtol: 1e-7 });
  expectClose(fitImputations(data, [1]).curves, incidencesAt(complete, profiles, times), { rtol: 1e-7 });
});

test("the wild curve is its formula", () => {
  const events = rows.filter(({ status }) => status === 1);
  const multipliers = Float64Array.from(events, () => random.normal());
  const atRisk = (t) => rows.filter((row, i) => (row.status === 2 ? ends[i] : row.time) >= t);
  const moment = (t, beta, power) => total(atRisk(t), ({ z }) => z ** power * Math.exp(beta * z));
  const beta = imputation.beta[0] / fit.design.scaling.scale[0];
  const terms = events.map(({ time, z }, e) => multipliers[e] * (z - moment(time, beta, 1) / moment(time, beta, 0)));
  const drawn = beta + total(terms, (term) => term) / total(terms, (term) => term ** 2);
  const hazard = (t) => total(events, ({ time }, e) => (time <= t ? (1 + multipliers[e]) / moment(time, drawn, 0) : 0));
  const curves = zeros(1, times.length);
  expect(wildCurves(data, multipliers, { start: 0, end: times.length })(completedOf(data, imputation), 1, curves)).toBe(
    true,
  );
  expectClose(
    curves.values,
    times.map((t) => 1 - Math.exp(-Math.exp(0.7 * drawn) * hazard(t))),
    { rtol: 1e-6 },
  );
});

test("a competing subject is at risk as often as censoring after its event allows", () => {
  const curve = censoringCurve(outcome);
  const draws = Array.from({ length: 4000 }, (_, seed) => imputeExits(data, seed));
  for (const i of data.imputed.subjects) {
    const chances = times.map((t) =>
      Math.min(uncensoredBefore(curve, t) / uncensoredBefore(curve, rows[i].time + 0.5), 1),
    );
    const shares = times.map((_, k) => total(draws, (exits) => Number(exits[i] > k)) / draws.length);
    expectClose(shares, chances, { atol: 4.5 * Math.sqrt(0.25 / draws.length) });
  }
});
