import type { Outcome } from "../../data/inputs/outcome.js";
import type { Layer, Panel } from "../../document/chart.js";
import type { Estimate } from "../../document/numbers.js";
import { timeLabel } from "../shared/times.js";

const MOST_TICKS = 8;

/** Each series' estimates at the times, with their limits, set a little apart so that the bars do not hide each other. */
export function overTime(
  series: readonly (readonly Estimate[])[],
  times: readonly number[],
  outcome: Outcome,
  label: string,
  chance?: number,
): Panel {
  const [first, last] = [times[0], times[times.length - 1]];
  const gap = times.length > 1 ? (last - first) / (times.length - 1) : first || 1;
  const marks = series.flatMap((rows, k): Layer[] => {
    const x = times.map((time) => time + ((k - (series.length - 1) / 2) * gap) / (5 * series.length));
    const y = rows.map(({ estimate }) => estimate);
    return [
      { mark: "line", series: k, x, y },
      { mark: "intervals", series: k, x, lower: rows.map(({ lower }) => lower), upper: rows.map(({ upper }) => upper) },
      { mark: "points", series: k, x, y },
    ];
  });
  return {
    x: {
      label: timeLabel(outcome),
      domain: [first - gap / 4, last + gap / 4],
      ticks: times.length <= MOST_TICKS ? [...times] : undefined,
    },
    y: { label },
    layers: [
      ...(chance === undefined ? [] : [{ mark: "rule", axis: "y", at: chance, faint: true } as const]),
      ...marks,
    ],
  };
}
