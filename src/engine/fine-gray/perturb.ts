import { perturbCensoring } from "../survival/censoring.js";
import { EVENT } from "../survival/outcome.js";
import type { FineGrayFit } from "./fit.js";
import { nodesAt } from "./nodes.js";
import { emptyPath, forEachNode, sharedRisk, tracePart } from "./paths.js";
import { perturbRiskSums } from "./risk-sums.js";

/** The parts' time factors are kept between draws up to this many numbers, and computed again beyond. */
const KEPT_FACTORS = 4e6;

/**
 * A function from one multiplier ξᵢ a subject to Σᵢ ξᵢ × (subject i's influence on each jump of the baseline, with
 * the coefficients held). Each call costs O(n + K) for each part, and overwrites the result of the last.
 */
export function jumpPerturber({ design, moments }: FineGrayFit): (multipliers: Float64Array) => Float64Array {
  const { sets, x } = design;
  const { beta, risk, jumps, totals } = moments;
  const censoring = new Float64Array(sets.censoring.times.length);
  const ofPart = new Float64Array(jumps.length);
  const moves = new Float64Array(jumps.length);
  const path = emptyPath(design);
  const nodes = nodesAt(design, beta);
  const kept: Float64Array[] = [];
  return (multipliers) => {
    const perturbation = { multipliers, censoring };
    perturbCensoring(sets.censoring, multipliers, censoring);
    moves.fill(0);
    for (let i = 0; i < x.rows; i++) if (sets.status[i] === EVENT) moves[sets.exit[i] - 1] += multipliers[i];
    let visits = 0;
    forEachNode(design, nodes, (c, value, shares) => {
      const part = sets.parts[c];
      let factor = kept[visits++];
      if (!factor) {
        tracePart(design, beta, c, value, part.reach, path);
        factor = path.factor;
        if (visits * jumps.length <= KEPT_FACTORS) kept.push(factor.slice());
      }
      perturbRiskSums(sets, part, sharedRisk(risk, part, shares), perturbation, ofPart);
      for (let k = 0; k < part.reach; k++) moves[k] -= jumps[k] * factor[k] * ofPart[k];
    });
    for (let k = 0; k < moves.length; k++) moves[k] /= totals[k];
    return moves;
  };
}
