import { type Design, design } from "../../data/inputs/design.js";
import { combine, type Input } from "../../data/inputs/input.js";
import { competingRisks, type Outcome } from "../../data/inputs/outcome.js";
import type { Rows } from "../../data/rows.js";
import { formatCount } from "../../document/numbers.js";
import { COMPETING, EVENT } from "../../engine/survival/outcome.js";
import type { Histories } from "../../engine/time-varying/episodes.js";
import { quote, suggest } from "../../faults/suggest.js";
import { gather, indexes, indexesWhere } from "../../math/arrays.js";
import { lexicalOrder } from "../../math/lexical-order.js";
import { gatherRows, type Matrix } from "../../math/matrix.js";
import { orderByGroup } from "../../math/sort.js";
import { INTERCEPT } from "../shared/coefficients.js";
import { refuseCollinear } from "../shared/collinear.js";
import { checkFunctionOfTime } from "../shared/time-functions.js";
import { checkHistories } from "./checks.js";
import type { Kind, Options } from "./shape.js";

export interface Sample
  extends Pick<Design, "layout" | "profiles">,
    Pick<Outcome, "timeLabel" | "unit" | "eventLabel"> {
  histories: Histories;
  /** A row a subject: the `varying` terms, then the constant ones. */
  x: Matrix;
  varying: number;
  /** The subjects left out for a missing value, and those whose last row has another status than the event or censoring. */
  dropped: number;
  endedOtherwise: number;
}

/** The subjects' histories and covariates. A missing value drops its whole subject: without one row, the count would be wrong. */
export function sampleInput(options: Options, kind: Kind): Input<Sample> {
  const { covariates, constant, profiles, outcome } = options;
  const isRecurrent = kind !== "survival";
  const both = combine({
    outcome: competingRisks(options, { entry: isRecurrent, repeats: isRecurrent }),
    design: design({ covariates: [...covariates, ...constant], profiles }),
  });
  const columns = both.columns.map((use) => {
    const place = use.key[0] === "covariates" ? Number(use.key[1]) - covariates.length : -1;
    return {
      ...use,
      key: place >= 0 ? ["constant", place] : use.key,
      optional: isRecurrent && use.name !== outcome.id,
    };
  });
  return {
    columns,
    read(all) {
      const twice = constant.findIndex((name) => covariates.includes(name));
      if (twice >= 0) {
        all.fail(
          ["constant", twice],
          `${quote(constant[twice])} is also among \`covariates\`. An effect varies or is constant: remove one.`,
        );
      }
      const names = columns.map(({ name }) => name);
      const { rows, dropped } = isRecurrent ? wholeSubjects(all, outcome.id, names) : { rows: all, dropped: 0 };
      return { ...sampleOf(both.read(rows), options, kind, rows), dropped };
    },
  };
}

function wholeSubjects(all: Rows, id: string | undefined, columns: string[]) {
  if (id === undefined) {
    return all.fail("outcome", "This method needs `outcome.id`, the column that tells whose events each row holds.");
  }
  const { codes, index } = all.codes(id);
  const lacking = new Int32Array(codes.length);
  for (const subject of index) lacking[subject]++;
  for (const i of all.having(columns).present) lacking[index[i]]--;
  const dropped = lacking.filter((count) => count > 0).length;
  if (dropped === codes.length) {
    all.fail(
      "outcome",
      "Every subject has a row with a missing value. Repeat each baseline covariate on all of a subject's rows.",
    );
  }
  if (dropped > 0) all.warn(`A missing value in some row left out ${formatCount(dropped, "whole subject")}.`);
  return { rows: all.among(indexesWhere(all.count, (i) => lacking[index[i]] === 0)), dropped };
}

function sampleOf({ outcome, design }: { outcome: Outcome; design: Design }, options: Options, kind: Kind, rows: Rows) {
  const { time, status, entry, subjects, timeLabel, unit, eventLabel } = outcome;
  const { layout, profiles } = design;
  const byTime = lexicalOrder([time, status.map((code) => Number(code !== EVENT))], subjects ? undefined : design.x);
  const { rows: sorted, starts } = subjects
    ? orderByGroup(byTime, subjects.index, subjects.count)
    : { rows: byTime, starts: indexes(time.length + 1) };
  if (kind !== "survival") checkHistories({ outcome, design, sorted }, options, kind, rows);
  const isEvent = gather(status, sorted).map((code) => Number(code === EVENT));
  if (!isEvent.includes(1))
    rows.fail("outcome", "No analysed row has the event. Check `cause`, `where` and `outcome.censored`.");
  const x = gatherRows(design.x, gather(sorted, starts.subarray(0, -1)));
  if (rows.faults === 0) refuseCollinear(x, layout, "the subjects", rows);
  if (options.drift !== undefined) checkFunctionOfTime(rows, "drift", options.drift, new Float64Array(0));
  if (options.drift !== undefined && options.power !== 1)
    rows.fault("drift", "`drift` stands in place of `power`. Remove one.");
  if (options.fullyVarying && options.constant.length === 0) {
    rows.fault(
      "fullyVarying",
      "Every effect varies already. Name some covariates in `constant`, or remove `fullyVarying`.",
    );
  }
  checkContrasts(options, [INTERCEPT.name, ...layout.terms.map(({ name }) => name)], rows);
  return {
    histories: { starts, time: gather(time, sorted), isEvent, entry: entry && gather(entry, sorted) },
    x,
    varying: layout.covariates.slice(0, options.covariates.length).flatMap(({ terms }) => terms).length,
    endedOtherwise: starts.subarray(1).filter((end) => status[sorted[end - 1]] === COMPETING).length,
    layout,
    profiles,
    timeLabel,
    unit,
    eventLabel,
  };
}

function checkContrasts({ contrasts }: Options, terms: string[], rows: Rows): void {
  for (const [name, multipliers] of Object.entries(contrasts)) {
    const key = ["contrasts", name];
    if (terms.includes(name)) rows.fault(key, `${quote(name)} is the name of a term. Give the contrast another.`);
    if (!Object.values(multipliers).some(Boolean)) rows.fault(key, "A contrast needs a multiplier that is not 0.");
    for (const term of Object.keys(multipliers).filter((given) => !terms.includes(given))) {
      rows.fault([...key, term], `${quote(term)} is not a term. ${suggest(term, terms, "terms")}`);
    }
  }
}
