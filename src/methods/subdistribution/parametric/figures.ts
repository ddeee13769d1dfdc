import type { Figure } from "../../../document/blocks.js";
import type { Layer, Line, Panel } from "../../../document/chart.js";
import { formatLevel } from "../../../document/numbers.js";
import { listOf } from "../../../faults/suggest.js";
import { maximum } from "../../../math/arrays.js";
import { lineLayer, MOST_BANDS, percentAxis } from "../../shared/curves.js";
import { MOST_CURVES } from "../../shared/follow-up.js";
import { panelFigures } from "../../shared/panels.js";
import { timeAxis } from "../../shared/times.js";
import { causesOf, lastTimes, type Results } from "./inputs.js";
import { FORM_NAMES, hazardWords, seriesOf } from "./words.js";

type Point = { time: number; estimate: number | null };

/** Solid up to the end of follow-up, and dashed from there. */
function fittedLines(points: Point[], series: number, end: number): Line[] {
  const inside = points.filter(({ time }) => time <= end * (1 + 1e-9));
  const beyond =
    inside.length < points.length ? [lineLayer(points.slice(inside.length - 1), { series, dash: "dashed" })] : [];
  return [lineLayer(inside, { series, dash: "solid" }), ...beyond];
}

/** Haile's Figures 4, 6 and 9, and the hazards behind them: a panel for each cause. */
export function curveFigures({ tables, inputs, options }: Results): Figure[] {
  const all = seriesOf(inputs);
  if (all.length > MOST_CURVES) return [];
  const ends = lastTimes(inputs);
  const end = maximum(tables.curve.map(({ time }) => time));
  const rivals = options.distribution.filter((name) => name !== tables.fit[0].distribution);
  const isLate = end > maximum(ends) * (1 + 1e-9);
  const region: Layer[] = isLate ? [{ mark: "region", from: maximum(ends), to: end, label: "Extrapolation" }] : [];
  const shared = {
    x: timeAxis(inputs.outcome, end),
    legend: all.length > 1 ? all.map(({ label }) => label) : undefined,
  };
  const panels = causesOf(inputs).map(({ code, label: title }): Panel[] => {
    const ofCause = <Row extends { cause: string }>(rows: Row[]) => rows.filter(({ cause }) => cause === code);
    const bands: Layer[] = [];
    const incidences: Layer[] = [];
    const hazards: Layer[] = [];
    for (const [series, { g, holds }] of all.entries()) {
      const curve = ofCause(tables.curve).filter(holds);
      const [x, lower, upper] = (["time", "lower", "upper"] as const).map((name) => curve.map((row) => row[name]));
      if (all.length <= MOST_BANDS) bands.push({ mark: "band", series, x, lower, upper });
      const observed = [{ time: 0, estimate: 0 }, ...ofCause(tables.observed).filter(holds)];
      if (observed.length > 1) incidences.push(lineLayer(observed, { series, step: true, faint: true, dash: "solid" }));
      for (const [k, rival] of rivals.entries()) {
        const rows = ofCause(tables.alternatives).filter((row) => row.distribution === rival && holds(row));
        incidences.push(lineLayer(rows, { series, dash: "dotted", faint: k > 0 }));
      }
      incidences.push(...fittedLines(curve, series, ends[g]));
      const rates = curve.map(({ time, hazard }) => ({ time, estimate: hazard }));
      hazards.push(...fittedLines(rates, series, ends[g]));
    }
    const observedTop = ofCause(tables.observed).map(({ estimate }) => ({ estimate, lower: null, upper: null }));
    const y = percentAxis("Cumulative incidence", [...ofCause(tables.curve), ...observedTop]);
    return [
      { ...shared, title, y, layers: [...region, ...bands, ...incidences] },
      {
        ...shared,
        title,
        y: { label: "Hazard" },
        layers: [...region, { mark: "rule", axis: "y", at: 0, faint: true }, ...hazards],
      },
    ];
  });
  const limits = all.length <= MOST_BANDS ? ` with pointwise ${formatLevel(options.level)} limits` : "";
  const steps = tables.observed.length > 0 ? ", over the Aalen-Johansen steps" : "";
  const dashed = ends.some((own) => end > own * (1 + 1e-9)) ? "; dashed where it is extrapolated beyond follow-up" : "";
  const named = rivals.map((name, k) => `${FORM_NAMES[name]}${k > 0 ? " (paler)" : ""}`);
  const dotted = rivals.length > 0 ? `; dotted, the ${listOf(named)} ${rivals.length > 1 ? "fits" : "fit"}` : "";
  const ofIncidence = {
    name: "incidence",
    caption: `Cumulative incidence by the ${FORM_NAMES[tables.fit[0].distribution]} form${limits}${steps}${dashed}${dotted}`,
    alt: "For each cause, smooth curves of cumulative incidence against time.",
  };
  const ofHazard = {
    name: "hazards",
    caption: `The fitted ${hazardWords(options)} hazard of each cause${dashed}`,
    alt: "For each cause, smooth curves of the hazard against time.",
  };
  return [ofIncidence, ofHazard].flatMap((words, k) =>
    panelFigures(
      words,
      panels.map((pair) => pair[k]),
    ),
  );
}

export function likelihoodFigures({ tables, inputs: { groups } }: Results): Figure[] {
  const panels = groups.names.flatMap((name, g): Panel[] => {
    const rows = tables.likelihood.filter(({ group }) => group === name);
    if (rows.length === 0) return [];
    const points = { series: 0, x: rows.map(({ lambda }) => lambda), y: rows.map(({ logLik }) => logLik) };
    const layers: Layer[] = [
      { mark: "rule", axis: "x", at: 1, faint: true },
      { mark: "line", ...points },
      { mark: "points", ...points },
    ];
    const title = groups.by.length > 0 ? groups.labels[g] : undefined;
    return [{ title, x: { label: "λ" }, y: { label: "Log-likelihood" }, shape: "flat", layers }];
  });
  const words = {
    name: "dependence",
    caption: "Profile log-likelihood of the dependence λ, which is 0 in the direct model and 1 for independent times",
    alt: "The highest log-likelihood at each of several values of λ, joined by a line.",
  };
  return panelFigures(words, panels);
}
