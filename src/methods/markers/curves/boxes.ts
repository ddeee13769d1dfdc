import type { Figure } from "../../../document/blocks.js";
import type { Panel } from "../../../document/chart.js";
import { evenIndexes } from "../../../math/arrays.js";
import { inSentence } from "../../shared/blocks.js";
import { panelFigures } from "../../shared/panels.js";
import type { RowOf } from "../../tables.js";
import type { summaryShape } from "./feature-shape.js";
import type { Measured } from "./measure.js";

const MOST_POINTS = 600;
/** Its multiples spread points evenly across a box, the same way in every build. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

interface Boxed {
  heading: string;
  names: readonly string[];
  labels: readonly string[];
  /** Of each analysed subject. */
  index: Int32Array;
}

/** Each marker by group: the subjects as points, over a box of the quartiles. */
export function boxFigures(
  markers: readonly Measured[],
  summary: readonly RowOf<typeof summaryShape>[],
  groups: Boxed,
): Figure[] {
  const isGrouped = groups.names.length > 1;
  const shown = evenIndexes(groups.index.length, MOST_POINTS);
  const panels = markers.map(({ name, label, values }): Panel => {
    const own = summary.filter(({ marker }) => marker === name);
    const [x1, x2] = [-0.3, 0.3].map((side) => own.map(({ group }) => groups.names.indexOf(group) + side));
    return {
      x: {
        label: isGrouped ? groups.heading : "",
        domain: [-0.6, groups.names.length - 0.4],
        ticks: isGrouped ? [...groups.names.keys()] : [],
        tickLabels: [...groups.labels],
      },
      y: { label },
      layers: [
        { mark: "rectangles", faint: true, x1, x2, y1: own.map(({ q1 }) => q1), y2: own.map(({ q3 }) => q3) },
        {
          mark: "points",
          series: 0,
          faint: true,
          x: shown.map((i) => groups.index[i] + 0.4 * (((i * GOLDEN) % 1) - 0.5)),
          y: shown.map((i) => values[i]),
        },
        {
          mark: "line",
          x: own.flatMap((_, g) => [x1[g], x2[g], null]),
          y: own.flatMap(({ median }) => [median, median, null]),
        },
      ],
    };
  });
  const by = isGrouped ? ` by ${inSentence(groups.heading)}` : "";
  const which = shown.length < groups.index.length ? `${MOST_POINTS} of the` : "the";
  const caption = `Each marker${by}: the median, the quartiles and ${which} subjects`;
  return panelFigures({ name: "markers", caption, alt: "A box plot with points for each marker and group." }, panels);
}
