import { normalCdf, normalDensity } from "../../../math/distributions.js";

/** The law of the error ε in h(T) = −β′Z + ε. */
export interface Link {
  /** P(ε > x), and the density of ε. */
  survival(x: number): number;
  density(x: number): number;
  /** ξ(s) = P(εᵢ − εⱼ ≥ s), and its derivative. */
  outlives(s: number): number;
  slope(s: number): number;
}

const logisticTail = (x: number) => 1 / (1 + Math.exp(x));
const logisticDensity = (x: number) => logisticTail(x) * logisticTail(-x);

/** Below this the closed forms for proportional odds cancel, and their series take over. */
const SMALL = 0.1;

function oddsOutlives(s: number): number {
  if (Math.abs(s) < SMALL) return 1 / 2 - s / 6 + s ** 3 / 180 - s ** 5 / 5040 + s ** 7 / 151_200;
  if (s < 0) return 1 - oddsOutlives(-s);
  const q = Math.exp(-s);
  return (q * (s - 1 + q)) / (1 - q) ** 2;
}

function oddsSlope(signed: number): number {
  const s = Math.abs(signed);
  if (s < SMALL) return -1 / 6 + s ** 2 / 60 - s ** 4 / 1008 + s ** 6 / 21_600;
  const q = Math.exp(-s);
  return (-q * (s - 2 + q * (s + 2))) / (1 - q) ** 3;
}

export const LINKS = {
  "proportional-hazards": {
    survival: (x) => Math.exp(-Math.exp(x)),
    density: (x) => Math.exp(x - Math.exp(x)),
    outlives: logisticTail,
    slope: (s) => -logisticDensity(s),
  },
  "proportional-odds": { survival: logisticTail, density: logisticDensity, outlives: oddsOutlives, slope: oddsSlope },
  probit: {
    survival: (x) => normalCdf(-x),
    density: normalDensity,
    outlives: (s) => normalCdf(-s / Math.SQRT2),
    slope: (s) => -normalDensity(s / Math.SQRT2) / Math.SQRT2,
  },
} satisfies Record<string, Link>;

export type LinkName = keyof typeof LINKS;
