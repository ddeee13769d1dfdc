import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, relative } from "node:path";
import { tableOf } from "../../data/memory.js";
import { readDataFile } from "../../data/read/index.js";
import { InputError } from "../../faults/errors.js";
import { Random } from "../../math/random.js";
import { roundDecimal } from "../../math/rounding.js";
import { requireFile } from "../files.js";
import { packageUrl, version } from "../package.js";
import { guessAnalyses } from "./guess.js";
import { SCHEMA_FILE, starterSpec } from "./spec.js";

export const STARTER_SPEC = "analyses/report.yaml";

/** Writes the files of a new project. One that is there already is kept as it is. */
export async function createProject(folder: string, dataFile?: string): Promise<{ written: string[]; kept: string[] }> {
  const shipped = (path: string) => readFileSync(packageUrl(path), "utf8");
  const manifest = {
    private: true,
    scripts: { build: "riskset build analyses" },
    devDependencies: { riskset: version() },
  };
  const files = {
    ...(dataFile === undefined ? simulatedStart() : await guessedStart(folder, dataFile)),
    [SCHEMA_FILE]: shipped("schema.json"),
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    "README.md": shipped("templates/starter/README.md"),
    ".gitignore": shipped("templates/starter/gitignore"),
    ".gitattributes": shipped("templates/starter/gitattributes"),
    ".github/workflows/reports.yml": shipped("templates/starter/workflow.yml"),
  };
  const done: Awaited<ReturnType<typeof createProject>> = { written: [], kept: [] };
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { flag: "wx" });
      done.written.push(path);
    } catch (error) {
      const { code, syscall, message } = error as NodeJS.ErrnoException;
      if (code !== "EEXIST" || syscall !== "open")
        throw new InputError(`${path} cannot be written: ${message}. Choose another folder.`);
      done.kept.push(path);
    }
  }
  return done;
}

/** The data stay where they are: a copy in the project could be committed by mistake. */
async function guessedStart(folder: string, file: string): Promise<Record<string, string>> {
  requireFile(file, "data file");
  const { table } = await readDataFile(file);
  const path = relative(join(folder, dirname(STARTER_SPEC)), file).replaceAll("\\", "/");
  return {
    [STARTER_SPEC]: starterSpec(`Analysis of ${basename(file, extname(file))}`, path, guessAnalyses(table), true),
  };
}

function simulatedStart(): Record<string, string> {
  const random = new Random(["starter"]);
  const rows = Array.from({ length: 300 }, (_, i) => {
    const age = Math.round(62 + 9 * random.normal());
    const death = (30 * random.exponential()) / Math.exp(0.03 * (age - 62) - 0.5 * (i % 2));
    const end = 24 + 36 * random.uniform();
    const months = roundDecimal(Math.min(death, end), 1);
    return {
      id: i + 1,
      arm: i % 2 ? "Treated" : "Control",
      age,
      sex: random.integer(2) ? "Male" : "Female",
      months,
      status: Number(death < end),
    };
  });
  return {
    "data/simulated.csv": [Object.keys(rows[0]), ...rows.map(Object.values)]
      .map((cells) => `${cells.join(",")}\n`)
      .join(""),
    [STARTER_SPEC]: starterSpec("A simulated trial", "../data/simulated.csv", guessAnalyses(tableOf(rows)), false),
  };
}
