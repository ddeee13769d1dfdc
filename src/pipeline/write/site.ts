import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { analysesOf } from "../../spec/spec.js";
import type { Plan } from "../plan.js";
import { writeReport } from "./output.js";

const FILES = { "index.html": "Report", "report.pdf": "PDF", "report.docx": "Word", "results.json": "Results (JSON)" };

/** Writes the page that lists the reports. `undefined` if another's index.html is in its place. */
export async function writeSite(out: string, plans: readonly Plan[]): Promise<string | undefined> {
  const { renderSite, SITE_MARK } = await import("../../render/site.js");
  const index = join(out, "index.html");
  if (existsSync(index) && !readFileSync(index, "utf8").includes(SITE_MARK)) return undefined;
  const entries = plans.map(({ name, spec }) => ({
    title: spec.title ?? name,
    methods: [...new Set(analysesOf(spec).map(({ method }) => method.title))],
    links: Object.entries(FILES)
      .filter(([file]) => existsSync(join(out, name, file)))
      .map(([file, label]) => ({ label, href: `${encodeURIComponent(name)}/${file}` })),
  }));
  writeReport(out, new Map([["index.html", renderSite(entries.filter(({ links }) => links.length > 0))]]));
  return index;
}
