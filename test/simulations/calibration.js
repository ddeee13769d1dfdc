// The table of docs/validation.md: a line for each method's main interval, band or test.
// METHODS=cox,roc npm run simulate calibration prints some lines only.
import { AnalysisError, analyze } from "../../dist/index.js";
import { LINES } from "../support/calibration-lines.js";
import { meanWithError, replicate } from "../support/simulation.js";

const COUNT = Number(process.env.COUNT ?? 1000);

export default async function () {
  console.log("| method | what | per cent | data sets |\n| --- | --- | --- | --- |");
  for (const method of process.env.METHODS?.split(",") ?? Object.keys(LINES)) {
    const [design, keys, ...checks] = LINES[method];
    const answers = await replicate(`calibration ${method}`, COUNT, async (random, seed) => {
      const analysis = { method, outcome: { time: "time", status: "status" }, seed, ...keys };
      const fit = await analyze(design(random), analysis, { threads: 1 }).catch((error) => {
        if (!(error instanceof AnalysisError)) throw error;
      });
      return checks.map(([, check]) => (fit ? check(fit.tables) : null));
    });
    for (const [k, [what]] of checks.entries()) {
      const known = answers.map((answer) => answer[k]).filter((answer) => answer !== null);
      console.log(`| \`${method}\` | ${what} | ${meanWithError(known, 1, 100)} | ${known.length} |`);
    }
  }
}
