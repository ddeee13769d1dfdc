import { difference, type Estimated } from "../../engine/accuracy/estimated.js";
import { simultaneous } from "../../engine/discrimination/simultaneous.js";
import { maximum, minimum } from "../../math/arrays.js";
import type { Context } from "../define.js";
import { markerPairs, mayTest, warnOfNoDifference } from "../shared/accuracy/comparisons.js";
import type { Marker } from "../shared/markers.js";
import { chiSquaredRow, waldInterval, waldRow } from "../shared/wald.js";
import { intervalColumns, known, number, testColumns } from "../tables.js";

// A series is one measure of one marker over the times or landmarks. Bands and tests are simultaneous within a series.

export const bandedColumns = { ...intervalColumns, bandLower: number, bandUpper: number } as const;
export const contrastColumns = { ...bandedColumns, statistic: number, p: number, pAdjusted: number } as const;
export const seriesTestColumns = { ...testColumns, critical: number } as const;
export const countColumns = {
  cases: known,
  competing: known,
  eventFree: known,
  censored: known,
  incidence: number,
} as const;

interface Inference {
  level: number;
  draws: number;
  context: Context;
  /** Tells this measure's random numbers from those of the others. */
  measure: string;
}

/** Each estimate's interval and band, cut to `bounds`. */
export function bandedSeries(
  name: string,
  series: readonly Estimated[],
  { level, draws, context, measure }: Inference,
  bounds: [number, number] = [-Infinity, Infinity],
) {
  const joint = simultaneous(series, level, draws, context.random(JSON.stringify([measure, name])));
  const rows = series.map(({ estimate }, k) => {
    const margin = joint.se[k] > 0 ? joint.critical * joint.se[k] : Number.NaN;
    const band = {
      bandLower: Math.max(estimate - margin, bounds[0]),
      bandUpper: Math.min(estimate + margin, bounds[1]),
    };
    return { ...waldInterval(estimate, joint.se[k], level, bounds), ...band };
  });
  return { ...joint, rows };
}

/** For each pair of markers, the differences of their series and the tests that all of those are 0. */
export function compareSeries(markers: readonly Marker[], series: readonly Estimated[][], inference: Inference) {
  const { context, level } = inference;
  return markerPairs(markers.length).map(([a, b]) => {
    const pair = { marker: markers[a].name, reference: markers[b].name };
    const differences = series[a].map((one, k) => difference(one, series[b][k]));
    const { rows, adjusted, critical, wald } = bandedSeries(JSON.stringify(pair), differences, inference);
    if (rows.some(({ se }) => se === 0)) warnOfNoDifference(context, markers[a], markers[b], " at some time");
    const isValid = mayTest(context, markers[a], markers[b]);
    const ifValid = (value: number) => (isValid ? value : Number.NaN);
    const contrasts = rows.map((row, k) => {
      const { statistic, p } = waldRow(row.estimate, row.se, level);
      return { ...pair, ...row, statistic: ifValid(statistic), p: ifValid(p), pAdjusted: ifValid(adjusted[k]) };
    });
    const largest = maximum(contrasts.map(({ statistic }) => Math.abs(statistic)));
    return {
      contrasts,
      tests: [
        { ...pair, test: "max", statistic: largest, df: null, p: ifValid(minimum(adjusted)), critical },
        { ...pair, test: "wald", ...chiSquaredRow({ ...wald, statistic: ifValid(wald.statistic) }), critical: null },
      ],
    };
  });
}
