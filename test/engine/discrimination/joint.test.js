import { test } from "vitest";
import { jointData } from "../../../dist/engine/discrimination/joint/fit.js";
import { jointLikelihood } from "../../../dist/engine/discrimination/joint/likelihood.js";
import { historiesOf, Places } from "../../../dist/engine/discrimination/joint/model.js";
import { classRisk, dynamicRisks } from "../../../dist/engine/discrimination/joint/predict.js";
import { sum, tabulate } from "../../../dist/math/arrays.js";
import { tabulateMatrix, zeros } from "../../../dist/math/matrix.js";
import { numericalJacobian } from "../../../dist/math/quasi-newton.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";

test.each([true, false])("the gradient equals differences of the likelihood (scaled: %s)", (scaled) => {
  const random = new Random(["gradient"]);
  const noise = (rows, columns) => tabulateMatrix(rows, columns, () => random.normal());
  const subject = Int32Array.from({ length: 70 }, (_, i) => i % 30);
  const visits = {
    subject,
    marker: noise(70, 1).values,
    common: noise(70, 2),
    byClass: noise(70, 1),
    random: noise(70, 2),
  };
  const outcome = {
    time: tabulate(30, (i) => i * random.uniform()),
    status: Uint8Array.from({ length: 30 }, (_, i) => i % 3),
  };
  const data = jointData(visits, outcome, [noise(30, 2), noise(30, 0)]);
  const places = new Places(data.scalings, 3, scaled);
  const likelihood = jointLikelihood(data, places);
  const at = tabulate(places.count, () => 0.4 * random.normal());
  const gradient = new Float64Array(places.count);
  likelihood(at, gradient);
  const slopes = numericalJacobian((point) => [likelihood(point, gradient.slice())], at).values;
  expectClose(
    gradient.map((slope, j) => slope - slopes[j]),
    new Float64Array(places.count),
    { atol: 1e-5 },
  );
});

test.each([
  [0, 3],
  [2, 5],
  [0, 1e6],
])("the risks of all causes and of none sum to 1 from %d to %d", (from, to) => {
  const latent = { hazards: [{ shape: 0.4 }, { shape: 2.5 }] };
  const levels = Float64Array.of(-1, -3);
  const hazard = (t) => sum(latent.hazards.map(({ shape }, k) => Math.exp(levels[k]) * t ** shape));
  const risks = [0, 1].map((cause) => classRisk(latent, levels, cause, Math.log(from), Math.log(to)));
  expectClose(sum(risks) + Math.exp(hazard(from) - hazard(to)), 1, { rtol: 1e-7 });
});

test("the true parameters give the risks stored with the simulated data", () => {
  const { id, visit, y1, p1 } = dataset("sim_dynamic");
  const plain = (count) => ({ centre: new Float64Array(count), scale: new Float64Array(count).fill(1) });
  const scalings = {
    marker: plain(1),
    common: plain(0),
    byClass: plain(1),
    random: plain(1),
    hazards: [plain(0), plain(0)],
    logTime: 0,
  };
  const latent = (share, intercept, slope, rates) => ({
    logShare: Math.log(share),
    residual: Float64Array.of(-intercept, -slope, 1),
    factor: Float64Array.of(1, 0, 0, 0.2),
    noise: 0.49,
    hazards: rates.map((rate) => ({ level: Math.log(rate), shape: 1, coefficients: [] })),
  });
  const classes = [latent(0.6, 0, 0, [0.02, 0.02]), latent(0.4, -1, -0.6, [0.14, 0.05])];
  const times = { rows: id.length, columns: 1, values: Float64Array.from(visit) };
  const visits = {
    subject: Int32Array.from(id),
    marker: y1,
    common: zeros(id.length, 0),
    byClass: times,
    random: times,
  };
  for (const landmark of [0, 3]) {
    const rows = [...id.keys()].filter((i) => visit[i] === landmark);
    const histories = historiesOf(visits, scalings, 1201, (i) => visit[i] <= landmark);
    const known = {
      histories,
      subjects: rows.map((i) => id[i]),
      baseline: [zeros(rows.length, 0), zeros(rows.length, 0)],
    };
    const risks = dynamicRisks({ scalings, classes }, known, { cause: 0, landmark, end: landmark + 5 });
    expectClose(
      risks,
      rows.map((i) => p1[i]),
      { atol: 5.1e-5 },
    );
  }
});
