import { codeOf } from "../../data/codes.js";
import { recode } from "../../data/factor.js";
import { type Groups, strataOf } from "../../data/inputs/columns.js";
import { type Design, design, designLike, type Profile } from "../../data/inputs/design.js";
import { combine, type Input, mapInput } from "../../data/inputs/input.js";
import type { Code, Key } from "../../data/rows.js";
import { listOf, quote } from "../../faults/suggest.js";

/** A design within strata. A profile names its stratum by giving the columns of `strata` values too. */
export interface StratifiedDesign extends Design {
  strata: Groups;
  profiles: (Profile & { stratum: number })[];
}

interface Options {
  covariates: readonly string[];
  strata?: readonly string[];
  profiles?: Readonly<Record<string, Readonly<Record<string, Code>>>>;
}

export function stratifiedDesign({ covariates, strata = [], profiles = {} }: Options): Input<StratifiedDesign> {
  const inModel = covariates.flatMap((covariate) => covariate.split(":").map((name) => name.trim()));
  const forDesign = ([name]: [string, Code]) => inModel.includes(name) || !strata.includes(name);
  const covariateValues = Object.fromEntries(
    Object.entries(profiles).map(([name, given]) => [
      name,
      Object.fromEntries(Object.entries(given).filter(forDesign)),
    ]),
  );
  const both = combine({ design: design({ covariates, profiles: covariateValues }), strata: strataOf(strata) });
  return mapInput(both, (read, rows) => {
    const placed = read.design.profiles.map((profile) => {
      if (strata.length === 0) return { ...profile, stratum: 0 };
      const given = profiles[profile.name];
      const key = ["profiles", profile.name];
      const absent = strata.filter((name) => !Object.hasOwn(given, name));
      if (absent.length > 0) {
        rows.fault(
          key,
          `The profile ${quote(profile.name)} lacks ${listOf(absent)}. Each stratum has its own baseline, so give it a value.`,
        );
        return { ...profile, stratum: -1 };
      }
      const name = strata.map((column) => codeOf(given[column])).join(", ");
      const stratum = read.strata.names.indexOf(name);
      if (stratum < 0)
        rows.fault(
          key,
          `No analysed row is in the stratum ${quote(name)}. The strata are ${listOf(read.strata.names.map(quote))}.`,
        );
      const description = [profile.description, `stratum ${read.strata.labels[stratum]}`].filter(Boolean).join(", ");
      return { ...profile, description, stratum };
    });
    return { ...read.design, strata: read.strata, profiles: placed };
  });
}

/** What a Cox model needs from the rows that it is to score. */
export interface CoxScoring extends Design {
  /** For a stratified model, the fit's stratum of each row. Linear predictors compare only within one. */
  strata?: Int32Array;
}

export function stratifiedLike({ layout, strata }: StratifiedDesign, key: Key): Input<CoxScoring> {
  const columns = strata.by.map(({ name }) => name);
  const both = combine({ design: designLike(layout, key), found: strataOf(columns, key) });
  return mapInput(both, ({ design, found }, rows) => {
    if (columns.length === 0) return design;
    const index = recode(found.index, found.names, strata.names);
    const message = `The model knows only the strata ${listOf(strata.names.map(quote))}. Leave out these rows with \`where\`:`;
    rows.refuse(key, columns, (i) => index[i] < 0, message);
    return { ...design, strata: index };
  });
}
