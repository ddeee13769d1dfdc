import fc from "fast-check";
import { expect } from "vitest";

/** Numbers, or arrays or objects of them, agree within atol + rtol × |expected|. An object may have further keys. */
export function expectClose(actual, expected, tolerance = {}, path = "value") {
  const { rtol = 1e-9, atol = 1e-12 } = tolerance;
  if (typeof expected === "object" && expected !== null) {
    if ("length" in expected) expect(actual?.length, `${path}.length`).toBe(expected.length);
    for (const key of Object.keys(expected)) expectClose(actual?.[key], expected[key], tolerance, `${path}.${key}`);
  } else if (
    !Number.isFinite(expected) ||
    typeof actual !== "number" ||
    !(Math.abs(actual - expected) <= atol + rtol * Math.abs(expected))
  ) {
    expect(actual, path).toBe(expected);
  }
}

/** A property test with a fixed seed. The last argument is the predicate, which may be async. */
export function forAll(arbitraries, predicate, runs = 100) {
  return fc.assert(
    fc.asyncProperty(...arbitraries, async (...values) => void (await predicate(...values))),
    { seed: 1, numRuns: runs },
  );
}

/** A long run: FUZZ_RUNS=100000 npm test */
export const fuzzRuns = (short) => Number(process.env.FUZZ_RUNS ?? short);
