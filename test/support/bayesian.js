import { MonotonePosterior } from "../../dist/engine/bayesian/monotone/posterior.js";
import { weightLeaps } from "../../dist/engine/bayesian/monotone/sampler.js";
import { TemperedTarget, temperedChain } from "../../dist/engine/bayesian/prequential/tempering.js";
import { studySegments } from "../../dist/engine/bayesian/prequential/timeline.js";
import { ProcessPosterior } from "../../dist/engine/bayesian/process/posterior.js";
import { slotsOf } from "../../dist/engine/bayesian/process/slots.js";
import { cumulativeHazard } from "../../dist/engine/bayesian/smoothing/curves.js";
import { exposureTable } from "../../dist/engine/bayesian/smoothing/kernel.js";
import { causeLaw, hazardLaw } from "../../dist/engine/bayesian/smoothing/laws.js";
import { PartitionSampler, priorPoints } from "../../dist/engine/bayesian/smoothing/partition.js";
import { adaptiveWalk } from "../../dist/engine/mcmc/adaptive-walk.js";
import { chainAtMode } from "../../dist/engine/mcmc/metropolis.js";
import { oneGroup } from "../../dist/engine/survival/outcome.js";
import { countAtMost, sum, tabulate } from "../../dist/math/arrays.js";
import { normalCdf } from "../../dist/math/distributions.js";
import { tabulateMatrix } from "../../dist/math/matrix.js";
import { timeReaching } from "./hazards.js";

// Small models with proper priors, for Geweke's test and for calibration. Each has `prior` and `simulate`, which are
// written from the model's definition; `sampler(data, random, start)`, which returns a function that takes one step of
// ours and gives the state; and `monitor`.

const normalPrior = (size, sd) => ({ mean: new Float64Array(size), sd: new Float64Array(size).fill(sd) });
const scaledIdentity = (size, variance) => tabulateMatrix(size, size, (j, k) => (j === k ? variance : 0));
const censoredAt = (end, times) => ({
  time: Float64Array.from(times, (time) => Math.min(time, end)),
  status: Uint8Array.from(times, (time) => time < end),
});

function stepping(chain) {
  return (warming = false) => {
    const point = new Float64Array(chain.width);
    chain.step(warming);
    chain.record(point);
    return point;
  };
}

/** An index in proportion to the weights. */
function pick(weights, random) {
  let rest = random.uniform() * sum(weights);
  return weights.findIndex((weight) => {
    rest -= weight;
    return rest <= 0;
  });
}

/** A gamma process of weight 2 about the guess t, whose jumps may take several rows. `tilt` falsifies the density. */
export function gammaProcessModel(tilt = () => 0) {
  const [c, x] = [2, [-1, -1, -0.5, 0.5, 1, 1]];
  const posteriorOf = (data) =>
    new ProcessPosterior({
      slots: slotsOf(data, oneGroup(x.length)),
      x: tabulateMatrix(x.length, 1, (i) => x[i]),
      prior: normalPrior(1, 0.8),
      baseline: "gamma-process",
      weight: c,
      guess: { logRate: 0, shape: 1 },
    });
  return {
    prior: (random) => Float64Array.of(0.8 * random.normal()),
    simulate([beta], random) {
      const times = x.map(() => Infinity);
      for (let now = 0; now < 1 && times.includes(Infinity); ) {
        const weights = x.map((value, i) => (times[i] === Infinity ? Math.exp(beta * value) : 0));
        const exponent = Math.log1p(sum(weights) / c);
        now += random.exponential() / (c * exponent);
        const jump = random.exponential() / (c * Math.exp(exponent * random.uniform()));
        const chances = weights.map((weight) => -Math.expm1(-weight * jump));
        const firsts = chances.map((chance, i) => chance * Math.exp(-jump * sum(weights.slice(0, i))));
        const first = pick(firsts, random);
        for (let i = first; i < x.length; i++) if (i === first || random.uniform() < chances[i]) times[i] = now;
      }
      return censoredAt(1, times);
    },
    sampler(data, random, start) {
      const posterior = posteriorOf(data);
      const mode = { estimate: Float64Array.of(0.3), covariance: scaledIdentity(1, 0.3) };
      return stepping(chainAtMode((point) => posterior.logDensity(point) + tilt(point), mode, random, { start }));
    },
    monitor: (state, data) => [state[0], posteriorOf(data).logLik(state)],
  };
}

/** Both functions unknown, with three components each. */
export function monotoneModel({ jacobian = true } = {}) {
  const x = [-1, -0.5, 0, 0.5, 1];
  const weightsAt = (point, first) => {
    const raw = [Math.exp(point[first]), Math.exp(point[first + 1]), 1];
    return raw.map((value) => value / sum(raw));
  };
  const map = (u, [a, b, c]) => {
    const p = u / (1 + u);
    const mixture = a * (1 - (1 - p) ** 3) + b * (3 * p * p - 2 * p ** 3) + c * p ** 3;
    return mixture / (1 - mixture);
  };
  const posteriorOf = (outcome) =>
    new MonotonePosterior({
      outcome,
      x: tabulateMatrix(x.length, 2, (i, j) => (j === 0 ? 1 : x[i])),
      free: { baseline: true, link: true },
      components: 3,
      spacing: 1,
      concentration: 2,
      shape: 1,
      timeScale: 1,
      prior: normalPrior(2, 0.5),
    });
  const prior = (random) => {
    const logs = tabulate(6, () => Math.log(random.gamma(2)));
    const ratios = [logs[0] - logs[2], logs[1] - logs[2], logs[3] - logs[5], logs[4] - logs[5]];
    return Float64Array.of(0.5 * random.normal(), 0.5 * random.normal(), ...ratios);
  };
  return {
    prior,
    simulate(point, random) {
      const baseline = weightsAt(point, 2);
      const times = x.map((value) => {
        const target = random.exponential() / map(Math.exp(point[0] + point[1] * value), weightsAt(point, 4));
        let time = 2;
        for (let step = 1; step > 1e-7; step /= 2) time += map(time, baseline) < target ? step : -step;
        return time;
      });
      return censoredAt(2, times);
    },
    sampler(data, random, start = prior(random)) {
      const posterior = posteriorOf(data);
      const density = (point) => posterior.logDensity(point) - (jacobian ? 0 : posterior.setWeights(point));
      return stepping(
        adaptiveWalk(
          density,
          { start, covariance: scaledIdentity(6, 0.3), warmup: 200, leaps: weightLeaps(posterior.model) },
          random,
        ),
      );
    },
    monitor(point, data) {
      const posterior = posteriorOf(data);
      posterior.logDensity(point);
      const logLik = sum(
        x.map((_, i) => (data.status[i] ? Math.log(posterior.hazard[i]) : 0) - posterior.cumulative[i]),
      );
      return [point[0], point[1], Math.log(weightsAt(point, 2)[0]), Math.log(weightsAt(point, 4)[1]), logLik];
    },
  };
}

/**
 * Two rates, which start afresh at time 0.5, and a slope. A last row without intensity keeps the follow-up open to time
 * 1, so that all events lie before its end.
 */
export function temperedTarget({ time, status }, x) {
  const outcome = { time: Float64Array.of(...time, 1), status: Uint8Array.of(...status, 0) };
  const segments = studySegments(outcome, [0.5]);
  const everyone = oneGroup(x.length + 1);
  return new TemperedTarget(
    { ...segments, status: outcome.status, groups: everyone, start: 0 },
    {
      strata: everyone,
      pieces: [0, countAtMost(segments.ends, 0.5), segments.ends.length],
      multiplier: Float64Array.of(...x.map(() => 1), 0),
      x: tabulateMatrix(x.length + 1, 1, (i) => x[i] ?? 0),
      shape: 3,
      rate: 2,
      slopes: normalPrior(1, 0.7),
    },
  );
}

/** The tempered chain, held at the end of time: only there is its target a posterior whose data are fixed in advance. */
export function temperedModel({ jacobian = true } = {}) {
  const x = [-1, 0, 0.5, 1];
  const prior = (random) => Float64Array.of(...[0, 1].map(() => Math.log(random.gamma(3) / 2)), 0.7 * random.normal());
  return {
    prior,
    simulate([early, late, slope], random) {
      const hazard = { cuts: [0.5], rates: [early, late].map(Math.exp) };
      return censoredAt(
        1,
        x.map((value) => timeReaching(hazard, random.exponential() / Math.exp(slope * value))),
      );
    },
    sampler(data, random, start = prior(random)) {
      const target = temperedTarget(data, x);
      const end = target.stages.length - 1e-9;
      const logDensity = (time, point) =>
        time === end ? target.logDensity(time, point) - (jacobian ? 0 : point[0] + point[1]) : -Infinity;
      const step = stepping(
        temperedChain({ stages: target.stages, logDensity }, random, Float64Array.of(end, ...start)),
      );
      return () => [step(), step(), step()][2].slice(1);
    },
    monitor: (point, { time }) => [...point, point[0] * sum(time), point[2] * (time[3] - time[0])],
  };
}

const SMOOTHING = { range: [0, 1], bandwidth: 0.2, intensity: 3 };

class WithoutJumpRatio extends PartitionSampler {
  logDeathRatio() {
    return 0;
  }
}

function smoothedAt({ edges }, levels, time) {
  return sum(
    levels.map((level, l) => level * (normalCdf((edges[l + 1] - time) / 0.2) - normalCdf((edges[l] - time) / 0.2))),
  );
}

function partitionModel({ levelsOf, simulate, curve, partsOf, logLik }, jumpRatio) {
  return {
    prior(random) {
      const points = priorPoints(SMOOTHING, random);
      const edges = [0, ...points.slice(1).map((point, l) => (points[l] + point) / 2), 1];
      const lengths = points.map((_, l) => edges[l + 1] - edges[l]);
      return { points, edges, levels: levelsOf(lengths, random) };
    },
    simulate,
    sampler(data, random, start) {
      const sampler = new (jumpRatio ? PartitionSampler : WithoutJumpRatio)(SMOOTHING, ...partsOf(data));
      let state = start ?? sampler.start(random);
      return () => {
        state = sampler.step(state, random);
        return state;
      };
    },
    monitor: (state, data) => [
      1 / state.points.length,
      ...[0.1, 0.5, 0.9].map((time) => curve(state, time)),
      logLik(state, data),
    ],
  };
}

/** Two causes, at fixed failure times. */
export function causeModel({ jumpRatio = true } = {}) {
  const times = Float64Array.of(0.05, 0.2, 0.2, 0.5, 0.7, 0.95);
  const curve = (state, time) => smoothedAt(state, state.levels[0], time) / smoothedAt({ edges: [0, 1] }, [1], time);
  const levelsOf = (lengths, random) => {
    // The first cause's probability is Beta(2, 1).
    const first = lengths.map(() => Math.sqrt(random.uniform()));
    return [first, first.map((share) => 1 - share)];
  };
  const parts = {
    levelsOf,
    curve,
    simulate: (state, random) => Array.from(times, (time) => (random.uniform() < curve(state, time) ? 0 : 1)),
    partsOf: (causes) => [
      causeLaw([2, 1], times.length),
      [0, 1].map((cause) => times.filter((_, j) => causes[j] === cause)),
    ],
    logLik: (state, causes) => sum(causes.map((cause, j) => Math.log(Math.abs(cause - curve(state, times[j]))))),
  };
  return partitionModel(parts, jumpRatio);
}

/** Five subjects, whose times are drawn by thinning. */
export function hazardModel({ jumpRatio = true } = {}) {
  const [rate, weight] = [1.5, 3];
  const curve = (state, time) => smoothedAt(state, state.levels[0], time);
  const parts = {
    curve,
    levelsOf: (lengths, random) => [lengths.map((length) => random.gamma(weight * rate * length) / (weight * length))],
    simulate(state, random) {
      const top = Math.max(...state.levels[0]);
      const times = tabulate(5, () => {
        let time = 0;
        do time += random.exponential() / top;
        while (time < 1 && random.uniform() * top > curve(state, time));
        return time;
      });
      return censoredAt(1, times);
    },
    partsOf: (data) => [
      hazardLaw({ rate, weight }, exposureTable(data, [0, 1], 0.2)),
      [data.time.filter((time) => time < 1).sort()],
    ],
    logLik(state, { time }) {
      const sorted = [...time].sort((a, b) => a - b);
      const logs = sorted.map((t) => (t < 1 ? Math.log(curve(state, t)) : 0));
      return sum(logs) - sum(cumulativeHazard(state, sorted, 0.2));
    },
  };
  return partitionModel(parts, jumpRatio);
}

/** The form that `gewekeZ` takes. */
export function joint(model) {
  return { ...model, step: (state, data, random) => model.sampler(data, random, state)() };
}
