import type { Figure } from "../../../document/blocks.js";
import type { Axis, Layer, Panel } from "../../../document/chart.js";
import { formatLevel } from "../../../document/numbers.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import { maximum } from "../../../math/arrays.js";
import { type CurveRow, MOST_BANDS, percentAxis, stepLayers } from "../curves.js";
import { eventWords } from "../follow-up.js";
import { panelFigures } from "../panels.js";
import { formatSpan, timeAxis } from "../times.js";
import type { LevelRow } from "./levels.js";
import { profilesOf, type Sample } from "./sample.js";

const INCIDENCE = "Cumulative incidence";

type BandedRow = CurveRow & { profile: string; bandLower?: number | null; bandUpper?: number | null };

/** What the figures of incidence need from any regression on a subdistribution. */
interface Incidences {
  tables: {
    curve: BandedRow[];
    bands?: { from: number; to: number; critical: number | null }[];
    levels: (LevelRow & { fineGray?: number | null })[];
  };
  inputs: Sample;
  options: { level: number; times?: number[] };
}

/** Past the last event every incidence is level, so the axis stops a little later unless `times` asks for more. */
function incidenceTimeAxis({ inputs: { outcome }, options: { times = [] } }: Incidences): Axis {
  const lastEvent = maximum(outcome.time.filter((_, i) => outcome.status[i] === EVENT));
  return timeAxis(outcome, Math.min(maximum(outcome.time), maximum([1.25 * lastEvent, ...times])));
}

/** The profiles share a panel if their intervals can be told apart there, and with bands have one each. */
export function profileFigures(results: Incidences): Figure[] {
  const { tables, inputs, options } = results;
  const { outcome } = inputs;
  const names = profilesOf(inputs).map(({ name }) => name);
  const lastTime = maximum(outcome.time);
  const curves = names.map((name) => {
    const rows = tables.curve.filter(({ profile }) => profile === name);
    return [...rows, { ...rows[rows.length - 1], time: lastTime, bandLower: null, bandUpper: null }];
  });
  const x = incidenceTimeAxis(results);
  const y = percentAxis(
    INCIDENCE,
    tables.curve.map((row) => ({ ...row, upper: row.bandUpper ?? row.upper })),
  );
  const range = tables.bands?.find(({ critical }) => critical !== null);
  const level = formatLevel(options.level);
  const band = range ? ` and, lighter, a simultaneous ${level} band ${formatSpan(range, outcome)}` : "";
  const words = {
    name: "profiles",
    caption: `Predicted cumulative incidence of ${eventWords(outcome)}, with pointwise ${level} limits${band}`,
    alt: "Step curves of predicted cumulative incidence against time, one for each profile, with shaded limits.",
  };
  if (!range && names.length <= MOST_BANDS) {
    return panelFigures(words, [{ x, y, layers: stepLayers(curves, 0), legend: names.length > 1 ? names : undefined }]);
  }
  const panels = curves.map((rows, m): Panel => {
    return { title: names[m], x, y, layers: [...(range ? [bandLayer(rows)] : []), ...stepLayers([rows], 0)] };
  });
  return panelFigures(words, panels);
}

function bandLayer(curve: BandedRow[]): Layer {
  const rows = curve.filter(({ bandLower }) => bandLower !== null);
  return {
    mark: "band",
    series: 0,
    faint: true,
    step: true,
    x: rows.map(({ time }) => time),
    lower: rows.map(({ bandLower }) => bandLower ?? null),
    upper: rows.map(({ bandUpper }) => bandUpper ?? null),
  };
}

/** Fine and Gray's Figure 1. */
export function levelFigures(results: Incidences): Figure[] {
  const { tables } = results;
  const { outcome, design } = results.inputs;
  const x = incidenceTimeAxis(results);
  const highest = maximum(
    tables.levels.map((row) => Math.max(row.observed ?? 0, row.predicted ?? 0, row.fineGray ?? 0)),
  );
  const isCompared = tables.levels.some(({ fineGray }) => fineGray !== undefined);
  const y = percentAxis(INCIDENCE, [{ estimate: highest, lower: null, upper: null }]);
  const panels = design.layout.variables.flatMap(({ name, label, levels = [] }): Panel[] => {
    const own = tables.levels.filter(({ variable }) => variable === name);
    if (own.length === 0) return [];
    const layers = levels.flatMap(({ code }, series): Layer[] => {
      const rows = [{ time: 0, observed: 0, predicted: 0, fineGray: 0 }, ...own.filter(({ level }) => level === code)];
      const line = { mark: "line", series, step: true, x: rows.map(({ time }) => time) } as const;
      return [
        { ...line, y: rows.map(({ observed }) => observed), dash: "solid", faint: true },
        { ...line, y: rows.map(({ predicted }) => predicted), dash: isCompared ? "solid" : undefined },
        ...(isCompared ? [{ ...line, y: rows.map(({ fineGray }) => fineGray ?? null), dash: "dotted" } as const] : []),
      ];
    });
    return [{ title: label, x, y, layers, legend: levels.map((level) => level.label) }];
  });
  return panelFigures(
    {
      name: "levels",
      caption: `Fit of the model: the mean predicted incidence of ${eventWords(outcome)} ${isCompared ? "under this link (bold) and under Fine-Gray (dotted)," : "(bold)"} over the Aalen-Johansen estimate for the same subjects (pale)`,
      alt: "For each categorical covariate, a predicted and an observed step curve of cumulative incidence for each level.",
    },
    panels,
  );
}
