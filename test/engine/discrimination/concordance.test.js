import fc from "fast-check";
import { expect, test } from "vitest";
import { comparablePairs } from "../../../dist/engine/accuracy/pairs.js";
import { Tally } from "../../../dist/engine/accuracy/tally.js";
import { concordances, unbiasedCovariance, withJackknife } from "../../../dist/engine/discrimination/concordance.js";
import { sortFollowUp } from "../../../dist/engine/survival/censoring-weights.js";
import { dot, sum } from "../../../dist/math/arrays.js";
import { Random } from "../../../dist/math/random.js";
import { denseRanks } from "../../../dist/math/ranks.js";
import { expectClose, forAll } from "../../support/checks.js";

const ALWAYS = [0, 0, 9, 9].map((time, k) => ({ time, event: k < 2, markers: [k, -k] }));
const samples = fc.constantFrom(2, 6, 200).chain((most) => {
  const subject = fc.record({ time: fc.nat(most), event: fc.boolean(), markers: fc.tuple(fc.nat(most), fc.nat(most)) });
  return fc.array(subject, { maxLength: 90, size: "max" }).map((rows) => [...rows, ...ALWAYS]);
});

function fast(subjects, horizon) {
  const sorted = sortFollowUp({
    time: Float64Array.from(subjects, ({ time }) => time),
    status: Uint8Array.from(subjects, ({ event }) => event),
  });
  const ranks = [0, 1].map((k) => denseRanks(Float64Array.from(sorted.rows, (i) => subjects[i].markers[k])));
  const data = { pairs: comparablePairs(sorted, horizon), ranks, estimator: "harrell" };
  return { data, fits: concordances(data) };
}

/** C and the kernel h over all ordered pairs. */
function literal(subjects, k, horizon) {
  const heads = (a, b) => a.event && a.time <= horizon && (b.time > a.time || (b.time === a.time && !b.event));
  const order = subjects.map((a) => subjects.map((b) => Number(heads(a, b)) - Number(heads(b, a))));
  const signs = order.map((row, i) =>
    row.map((first, j) => first * Math.sign(subjects[i].markers[k] - subjects[j].markers[k])),
  );
  const count = sum(order.flat().map(Math.abs));
  const tau = sum(signs.flat()) / count;
  return {
    estimate: (1 + tau) / 2,
    kernel: signs.map((row, i) => row.map((sign, j) => (sign - tau * Math.abs(order[i][j])) / (2 * count))),
  };
}

test("C and its unbiased covariance equal the double loop, with ties everywhere", () =>
  forAll(
    [samples, fc.constantFrom(4, Infinity)],
    (subjects, horizon) => {
      const { data, fits } = fast(subjects, horizon);
      const both = [0, 1].map((k) => literal(subjects, k, horizon));
      const n = subjects.length;
      const covariance = ({ kernel: a }, { kernel: b }) =>
        ((n * (n - 1)) / ((n - 2) * (n - 3))) * (4 * dot(a.map(sum), b.map(sum)) - 2 * dot(a.flat(), b.flat()));
      expectClose(
        fits,
        both.map(({ estimate }) => ({ estimate })),
      );
      expectClose(
        unbiasedCovariance(data, fits).values,
        both.flatMap((a) => both.map((b) => covariance(a, b))),
      );
    },
    60,
  ));

test("the jackknife equals leaving each subject out", () =>
  forAll(
    [samples],
    (subjects) => {
      const n = subjects.length;
      const without = subjects.map((_, i) => fast(subjects.toSpliced(i, 1)).fits[0].estimate);
      const centred = without.map((value) => value - sum(without) / n);
      const { errors } = withJackknife(fast(subjects).fits[0]);
      expectClose(dot(errors, errors), ((n - 1) / n) * dot(centred, centred));
    },
    20,
  ));

test("a tally counts the rows below and tied, across the words of its bits", () => {
  const random = new Random(["tally"]);
  const values = Float64Array.from({ length: 200 }, (_, i) => (i % 2 ? random.integer(5) : 5 * random.uniform()));
  const tally = new Tally(denseRanks(values));
  for (const [i, value] of values.entries()) {
    const earlier = values.subarray(0, i);
    const expected = [earlier.filter((one) => one < value).length, earlier.filter((one) => one === value).length];
    expect([tally.below(i), tally.tied(i)]).toEqual(expected);
    tally.add(i);
  }
});
