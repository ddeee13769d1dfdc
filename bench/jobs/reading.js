import { readDataFile } from "../../dist/data/read/index.js";
import { sum, tabulate } from "../../dist/math/arrays.js";

/** Two whole-number columns, and the others to four decimals. */
const numbers = (columns) => (rows, random) =>
  Object.fromEntries(
    Array.from({ length: columns }, (_, j) => [
      `x${j + 1}`,
      tabulate(rows, () => (j < 2 ? random.integer(3000) : Math.round(1e5 * random.normal()) / 1e4)),
    ]),
  );

const job = (columns) => ({
  data: numbers(columns),
  fromFile: true,
  async run(file) {
    const { table } = await readDataFile(file);
    return [table.rowCount, sum(table.columns.get("x3").values)];
  },
});

const peer = { rows: 1_000_000, values: "c(nrow(fit), sum(fit$x3))" };

export default [
  {
    name: "reading 12 columns of numbers",
    ...job(12),
    peers: [
      { ...peer, name: "`read.csv`", package: "utils", call: 'read.csv("data.csv")', target: 3 },
      {
        ...peer,
        name: "`data.table::fread`, one thread",
        package: "data.table",
        call: 'fread("data.csv", nThread = 1)',
        target: 0.25,
      },
    ],
    growth: [100_000, 1_000_000],
  },
  { name: "reading 25,000 columns of numbers", ...job(25_000), growth: [30, 300] },
];
