import type { Categories } from "../../data/inputs/columns.js";
import type { Layout } from "../../data/layout.js";
import type { Block, TableRow } from "../../document/blocks.js";
import type { ForestRow } from "../../document/chart.js";
import { formatFixed, formatLevel, formatP, formatPStatement, formatRatio } from "../../document/numbers.js";
import type { Tables } from "../tables.js";
import { inSentence, plainTable } from "./blocks.js";
import type { CoefficientRow } from "./coefficients.js";
import type { subgroupTables } from "./subgroups.js";

type Results = Omit<Tables<typeof subgroupTables>, "fit"> & {
  coefficients: CoefficientRow[];
  fit: { n: number; events: number }[];
};

/** For each term of the first covariate, its ratio overall and in each subgroup: a table and a forest plot. */
export function subgroupBlocks(
  tables: Results,
  factors: readonly Categories[],
  layout: Layout,
  measure: string,
  level: number,
): Block[] {
  if (factors.length === 0) return [];
  const {
    terms,
    variables: [variable],
  } = layout.covariates[0];
  const { levels } = layout.variables[variable];
  const heading = `${measure} (${formatLevel(level)} CI)`;
  return terms.flatMap((j, k): Block[] => {
    const { name, label } = layout.terms[j];
    const contrast = levels
      ? `${levels[k + 1].label} against ${levels[0].label}`
      : `one unit more of ${inSentence(label)}`;
    const caption = `${measure} for ${contrast}, by subgroup`;
    const overall = { ...tables.coefficients[j], ...tables.fit[0] };
    const counts = ({ n, events }: typeof overall) => [formatFixed(n, 0), formatFixed(events, 0)];
    const point = (row: typeof overall) => ({
      estimate: row.lower === null ? null : row.ratio,
      lower: row.lower,
      upper: row.upper,
      cells: [counts(row).reverse().join("/"), formatRatio(row)],
    });
    const tableRows: TableRow[] = [{ cells: ["All", ...counts(overall), formatRatio(overall), ""] }];
    const forestRows: ForestRow[] = [{ label: "All", estimates: [point(overall)] }];
    for (const [f, factor] of factors.entries()) {
      const { p } = tables.interactions[f];
      tableRows.push({ cells: [factor.label], role: "heading" });
      forestRows.push({
        label: `${factor.label} (interaction ${formatPStatement(p)})`,
        role: "heading",
        estimates: [],
      });
      const own = tables.subgroups.filter((row) => row.variable === factor.name && row.term === name);
      for (const [l, row] of own.entries()) {
        const subgroup = factor.levels[l].label;
        tableRows.push({
          cells: [subgroup, ...counts({ ...overall, ...row }), formatRatio(row), l === 0 ? formatP(p) : ""],
          role: "item",
        });
        forestRows.push({ label: subgroup, role: "item", estimates: [point({ ...overall, ...row })] });
      }
    }
    const footnotes =
      terms.length > 1
        ? [
            `The counts and the test of interaction cover all levels of ${inSentence(layout.variables[variable].label)}.`,
          ]
        : [];
    return [
      plainTable(caption, ["Subgroup", "N", "Events", heading, "Interaction p"], tableRows, { footnotes }),
      {
        kind: "figure",
        name: k === 0 ? "subgroups" : `subgroups-${k + 1}`,
        caption,
        alt: `Forest plot of the ${inSentence(measure)} overall and in each subgroup, with its ${formatLevel(level)} interval.`,
        chart: {
          type: "forest",
          axis: { label: measure, scale: "log" },
          reference: 1,
          columns: ["Events/N", `Ratio (${formatLevel(level)} CI)`],
          rows: forestRows,
        },
      },
    ];
  });
}
