import fc from "fast-check";
import { test } from "vitest";
import { differenceOver, groupCurves, timeLost } from "../../../dist/engine/incidence-comparison/curves.js";
import { wildPath, wildProcess } from "../../../dist/engine/incidence-comparison/wild.js";
import { drawMultipliers } from "../../../dist/engine/resampling/multiplier.js";
import { riskTables } from "../../../dist/engine/survival/risk-table.js";
import { countOf, dot } from "../../../dist/math/arrays.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { atRisk, distinctTimes, ending, followUps, groupingOf, outcomeOf, total } from "../../support/follow-up.js";

const samples = followUps({ minLength: 4 }).map((rows) =>
  rows.map((row, i) => ({ ...row, status: Math.min(row.status, 2), group: i % 2 })),
);
const windows = fc.record({ from: fc.constantFrom(0, 1.5, 2), to: fc.constantFrom(5, 6.5, 12) });

/** The process's answer to each multiplier alone. */
function unitPaths(rows, window, adjust) {
  const curves = riskTables(outcomeOf(rows), groupingOf(rows, "group", 2), 2).map(groupCurves);
  const difference = differenceOver(curves, window);
  const process = wildProcess(curves, difference, 1, adjust);
  const paths = Array.from(process.constant, (_, i) =>
    wildPath(
      process,
      process.constant.map((_, j) => Number(i === j)),
      new Float64Array(difference.times.length),
    ),
  );
  return { curves, difference, paths };
}

function incidence(rows, cause, t) {
  let eventFree = 1;
  return total(
    distinctTimes(rows).filter((u) => u <= t),
    (u) => {
      const share = (test) => ending(rows, u, test).length / atRisk(rows, u).length;
      const gain = eventFree * share((status) => status === cause);
      eventFree *= 1 - share((status) => status > 0);
      return gain;
    },
  );
}

test("the running sums are the sum over the events", () =>
  forAll(
    [samples, windows],
    (rows, window) => {
      const { difference, paths } = unitPaths(rows, window, false);
      const events = rows.filter(({ status }) => status > 0);
      const term = ({ group, time, status }, t) => {
        const own = rows.filter((row) => row.group === group);
        const level = status === 1 ? 1 - incidence(own, 2, time) : incidence(own, 1, time);
        return time <= t ? ((2 * group - 1) * (level - incidence(own, 1, t))) / atRisk(own, time).length : 0;
      };
      // Sums of the first and third powers do not depend on the order of the terms.
      for (const power of [1, 3]) {
        const fast = difference.times.map((_, k) => total(paths, (path) => path[k] ** power));
        expectClose(
          fast,
          difference.times.map((t) => total(events, (event) => term(event, t) ** power)),
        );
      }
    },
    60,
  ));

test("adjusted for ties, it has the delta method's variance, at each time and for the signed area", () =>
  forAll([samples, windows], (rows, window) => {
    const { curves, difference, paths } = unitPaths(rows, window, true);
    const variances = difference.times.map((_, k) => total(paths, (path) => path[k] ** 2));
    expectClose(
      variances,
      difference.se.map((se) => se ** 2),
    );
    const [first, second] = curves.map((group) => timeLost(group, window));
    expectClose(
      total(paths, (path) => dot(path, difference.widths) ** 2),
      first.variance + second.variance,
    );
    expectClose(dot(difference.estimate, difference.widths), second.estimate - first.estimate);
  }));

test("the multipliers have their laws", () => {
  const draws = (law) => drawMultipliers(new Random([law]), new Float64Array(400_000), law);
  const shares = (values, points) => points.map((point) => countOf(values, point) / values.length);
  const poisson = [1, 1, 2, 6, 24, 120].map((factorial) => 1 / Math.E / factorial);
  expectClose(shares(draws("poisson"), [-1, 0, 1, 2, 3, 4]), poisson, { rtol: 0.007, atol: 6e-4 });
  expectClose(shares(draws("rademacher"), [-1, 1]), [0.5, 0.5], { atol: 0.003 });
});
