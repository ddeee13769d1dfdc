export interface Limits {
  lower: number;
  upper: number;
}

/**
 * Limits for a probability P that are symmetric in log(−log P): P^exp(±z·se/(P |log P|)). They stay inside (0, 1).
 * A probability without error, as before the first event, is its own limits.
 */
export function logLogLimits(probability: number, se: number, z: number): Limits {
  if (se === 0) return { lower: probability, upper: probability };
  const power = Math.exp((z * se) / (probability * Math.abs(Math.log(probability))));
  return { lower: probability ** power, upper: probability ** (1 / power) };
}

/** Limits for a positive quantity, such as a cumulative hazard, that are symmetric in its logarithm. */
export function logLimits(estimate: number, se: number, z: number): Limits {
  if (se === 0) return { lower: estimate, upper: estimate };
  const factor = Math.exp((z * se) / estimate);
  return { lower: estimate / factor, upper: estimate * factor };
}
