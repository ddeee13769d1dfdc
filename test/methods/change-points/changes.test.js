import gammaln from "@stdlib/math-base-special-gammaln";
import { describe, expect, test } from "vitest";
import { changeModel } from "../../../dist/engine/change-points/bayes/model.js";
import { drawFromPrior, step } from "../../../dist/engine/change-points/bayes/sampler.js";
import { uniformCrossing } from "../../../dist/engine/change-points/likelihood/crossing.js";
import { exceedance, limitingExceedance, STATISTICS } from "../../../dist/engine/change-points/likelihood/tests.js";
import { cumulativeSum, sum, tabulate } from "../../../dist/math/arrays.js";
import { expectClose, forAll } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { gewekeZ } from "../../support/geweke.js";
import { awkwardRows, eventsOf, eventTimesOf, exposureOf, fit, sample, seeds, subsets, told } from "./support.js";

const flat = sample("flat", 100, { cuts: [], rates: [0.5] });

describe("bayes-change-points", () => {
  const bayes = (data, keys) =>
    fit(data, "bayes-change-points", { draws: 100, ...keys, prior: { rate: 1, ...keys?.prior } });

  /** Every set of changes, with its joint density and, given it, the mean hazard and survival at `time`. */
  function enumerate(rows, { shape, rate, changes: mean }, most, time) {
    const times = eventTimesOf(rows);
    const poisson = tabulate(most + 1, (k) => mean ** k / Math.exp(gammaln(k + 1)));
    return Array.from(poisson).flatMap((chance, k) => {
      const sets = subsets([...times.keys()].slice(1), k).map((set) => ({ set, edges: [0, ...set, times.length] }));
      const room = ({ edges }) => edges.slice(1).reduce((product, edge, j) => product * (edge - edges[j] - 1), 1);
      return sets.map(({ set, edges }) => {
        const own = { k, joint: (chance * room({ edges })) / sum(poisson) / sum(sets.map(room)), survival: 1 };
        const cuts = [0, ...set.map((index) => times[index - 1]), Infinity];
        for (const [j, to] of cuts.slice(1).entries()) {
          const [count, scale] = [shape + eventsOf(rows, cuts[j], to), rate + exposureOf(rows, cuts[j], to)];
          own.joint *= (rate ** shape * Math.exp(gammaln(count) - gammaln(shape))) / scale ** count;
          own.survival *= (1 + Math.max(Math.min(time, to) - cuts[j], 0) / scale) ** -count;
          if (cuts[j] < time) own.hazard = count / scale;
        }
        return own;
      });
    });
  }

  test("the recursions equal the enumeration of all sets of changes", () =>
    forAll(
      [seeds],
      async (random) => {
        const rows = awkwardRows(random, 14);
        const prior = { shape: 1.5, rate: 8, changes: 2 };
        const time = 1 + random.integer(30);
        const { tables } = await bayes(rows, { prior, maxChanges: 3, times: [time] });
        const all = enumerate(rows, prior, tables.models.length - 1, time);
        const evidence = sum(all.map(({ joint }) => joint));
        const average = (value) => sum(all.map((one) => one.joint * value(one))) / evidence;
        expectClose(tables, {
          fit: [{ logEvidence: Math.log(evidence) }],
          models: tables.models.map(({ changes }) => ({ probability: average(({ k }) => k === changes) })),
          hazard: [{ estimate: average(({ hazard }) => hazard) }],
          survival: [{ estimate: average(({ survival }) => survival) }],
        });
      },
      10,
    ));

  test("on a constant hazard both algorithms find no change, and agree on its probability", async () => {
    const [exact, sampled] = await Promise.all(
      [{}, { algorithm: "mcmc", iterations: 4000 }].map((keys) => bayes(flat, keys)),
    );
    expect(exact.tables.fit[0].changes).toBe(0);
    expect(exact.tables.changePoints).toEqual([]);
    expectClose(sampled.tables.models, exact.tables.models, { atol: 0.03 });
  });

  test("each single draw covers the follow-up, steps at event times, and keeps above the background", async () => {
    const rows = sample("drop", 100).map((row) => ({ ...row, time: Math.ceil(1000 * row.time) / 1000 }));
    const { tables } = await bayes(rows, { horizon: 20, background: { cuts: [10], rates: [0.45, 1] } });
    const draws = [...new Set(tables.hazardDraws.map(({ draw }) => draw))];
    expect(draws).toHaveLength(25);
    for (const draw of draws) {
      const own = tables.hazardDraws.filter((row) => row.draw === draw);
      const edges = [0, ...own.map(({ end }) => end)];
      expect(own.map(({ start }) => start)).toEqual(edges.slice(0, -1));
      expect(edges.at(-1)).toBe(Math.max(...rows.map(({ time }) => time)));
      expect(eventTimesOf(rows)).toEqual(expect.arrayContaining(edges.slice(1, -1)));
      for (const { estimate } of own) expect(estimate).toBeGreaterThanOrEqual(0.45);
    }
  });

  test("the sampler passes Geweke's joint test", () => {
    // Each of eight events ends an exponential amount of exposure, at the rate of its segment.
    const prior = { shape: 3, rate: 2, changes: 1.5, hyper: true };
    const counts = tabulate(8, (k) => k + 1);
    const model = changeModel(
      { times: counts, eventsSoFar: counts, exposureSoFar: counts, totalEvents: 8, totalExposure: 8 },
      prior,
      3,
    );
    const z = gewekeZ({
      prior: (random) => drawFromPrior(model, random),
      simulate: ({ changes, rates }, random) =>
        cumulativeSum(9, (k) => (k === 0 ? 0 : random.exponential() / rates[changes.filter((at) => at < k).length])),
      step: (state, exposure, random) => step(state, { ...model, exposure }, random),
      monitor: ({ changes, rates, rate }, exposure) => [
        changes.length,
        changes[0] ?? 0,
        Math.log(rate),
        Math.log(rates[0] * exposure[2]),
      ],
    });
    expect(z).toBeLessThan(4);
  });

  test("rescaling time and the prior's rate together leaves the probabilities", async () => {
    const days = await bayes(
      flat.map((row) => ({ ...row, time: 365 * row.time })),
      { prior: { rate: 365, hyper: true } },
    );
    expectClose(days.tables.models, (await bayes(flat, { prior: { hyper: true } })).tables.models, { rtol: 1e-8 });
  });

  test("the whole Stanford follow-up gives the numbers that Cooney and White print", async () => {
    const { time, status } = dataset("stanford2");
    const { tables } = await bayes({ time: time.map((days) => days / 365), status }, { prior: { hyper: true } });
    const estimates = [...tables.changePoints, ...tables.segments].map(({ estimate }) => estimate);
    expectClose([tables.models[2].probability, ...estimates], [0.66, 0.18, 0.81, 1.56, 0.42, 0.16], { atol: 0.012 });
  });

  test("a background above every draw decides the predictions, and leaves the fit", async () => {
    const { tables } = await bayes(flat, { background: { cuts: [1], rates: [20, 30] }, times: [1.1], horizon: 1 });
    expectClose(
      tables,
      { hazard: [{ estimate: 30 }], survival: [{ estimate: Math.exp(-23) }], fit: [{ rmst: -Math.expm1(-20) / 20 }] },
      { atol: 0 },
    );
    expect(tables.models).toEqual((await bayes(flat)).tables.models);
  });

  test("after a sharp drop, the gap from the interval to the next event is told", async () => {
    const time = [...tabulate(40, (i) => (i + 1) / 100), 5, 10, 15, 20, 25];
    const result = await bayes({ time, status: time.map(() => 1) }, { changes: 1 });
    expect(result.tables.changePoints[0]).toMatchObject({ upper: 0.4, nextEvent: 5 });
    expect(told(result)).toMatch(/could as well lie up to the next one, 5/);
  });

  test("few event times bound the changes, and a prior from the data is told", async () => {
    const few = { time: [1, 2, 3, 4], status: [1, 1, 1, 0] };
    expect(told(await fit(few, "bayes-change-points"))).toMatch(/taken from the data[\s\S]*allow no change/);
    await expect(bayes(few, { changes: 1 })).rejects.toThrow(/Lower `changes`/);
    await expect(bayes({ time: [1, 1], status: [1, 1] })).rejects.toThrow(/two distinct event times/);
  });
});

describe("likelihood-change-points", () => {
  const likelihood = (data, keys) => fit(data, "likelihood-change-points", keys);

  test("dynamic programming equals enumeration, and `auto` takes the least BIC", () =>
    forAll(
      [seeds],
      async (random) => {
        const rows = awkwardRows(random, 14);
        const cuts = eventTimesOf(rows).flatMap((time) => [time - 1e-9, time]);
        const logLik = (set) =>
          sum(
            [0, ...set].map((from, j) => {
              const [count, time] = [eventsOf(rows, from, set[j] ?? 99), exposureOf(rows, from, set[j] ?? 99)];
              return count >= 2 && time > 1e-6 ? count * Math.log(count / time) - count : -Infinity;
            }),
          );
        const best = [0, 1, 2].map((k) => Math.max(...subsets(cuts, k).map(logLik))).filter(Number.isFinite);
        const { tables } = await likelihood(rows, { changes: "auto", maxChanges: 2, minEvents: 2 });
        expectClose(
          tables.models.map((row) => row.logLik),
          best,
          { rtol: 1e-7 },
        );
        const criteria = best.map((own, k) => (2 * k + 1) * Math.log(eventsOf(rows, 0, 99)) - 2 * own);
        expect(tables.changePoints).toHaveLength(criteria.indexOf(Math.min(...criteria)));
      },
      15,
    ));

  test("crossing probabilities equal closed forms, tiny ones too", () => {
    // Daniels (1945): the empirical distribution function crosses the line u/c with probability c, whatever the count.
    for (const chance of [0.3, 1e-40]) {
      const { p } = uniformCrossing(
        tabulate(200, (i) => (chance * (i + 1)) / 200),
        new Float64Array(200).fill(1),
      );
      expectClose(p, chance, { rtol: 1e-7, atol: 0 });
    }
    expectClose(uniformCrossing(new Float64Array(5).fill(0.1), new Float64Array(5).fill(0.8)).p, 1 - 0.7 ** 5);
  });

  test("the 5% points for 50 uncensored times are 9.8546 and 14.1637", () => {
    expectClose(
      [
        exceedance(STATISTICS["likelihood-ratio"], 9.8546, 50, 49, 5).p,
        exceedance(STATISTICS.score, 14.1637, 50, 49, 5).p,
      ],
      [0.05, 0.05],
      { atol: 1e-5 },
    );
  });

  test("with 2,000 events the limiting law is near the exact one", () => {
    expectClose(limitingExceedance(9.3, 0.1), exceedance(STATISTICS["likelihood-ratio"], 9.3, 2000, 2000, 200).p, {
      rtol: 0.05,
    });
  });

  test("a constant hazard is reported as having no change", async () => {
    expect((await likelihood(flat, { changes: "auto" })).tables.changePoints).toEqual([]);
    expect(told(await likelihood(flat))).toMatch(/may be no change at all/);
  });

  test("heavy ties are told, and too many changes or event times refused", async () => {
    expect(told(await likelihood(flat.map((row) => ({ ...row, time: Math.ceil(2 * row.time) }))))).toMatch(
      /distinct times.*not reliable/,
    );
    await expect(likelihood(flat, { changes: 4, minEvents: 20 })).rejects.toThrow(/Lower `changes` or `minEvents`/);
    const many = { time: tabulate(10_001, (i) => i + 1), status: new Uint8Array(10_001).fill(1) };
    await expect(likelihood(many, { changes: 2 })).rejects.toThrow(/Round the times/);
    await expect(fit(many, "bayes-change-points", { algorithm: "exact" })).rejects.toThrow(/Round the times/);
  });
});
