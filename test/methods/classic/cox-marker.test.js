import { expect, test } from "vitest";
import { combine } from "../../../dist/data/inputs/input.js";
import { tableOf } from "../../../dist/data/memory.js";
import { Rows } from "../../../dist/data/rows.js";
import { baselineAt } from "../../../dist/engine/classic/cox/predict.js";
import { linearPredictor } from "../../../dist/engine/regression/standardize.js";
import { indexes } from "../../../dist/math/arrays.js";
import cox from "../../../dist/methods/classic/cox.js";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";

function read(input, data) {
  const table = tableOf(data);
  const fault = (_, message) => {
    throw new Error(message);
  };
  return input.read(new Rows(table, indexes(table.rowCount), { variables: new Map(), unusable: new Set(), fault }));
}

const patients = [
  { karno: 80, celltype: "squamous", trt: 2 },
  { karno: 60, celltype: "large", trt: 2 },
];

function fit() {
  const keys = { covariates: ["karno", "celltype"], strata: "trt", profiles: { ...patients }, times: 100 };
  const options = { ...cox.options.parse(keys), outcome: { time: "time", status: "status" }, level: 0.95 };
  const inputs = read(combine(cox.inputs(options)), dataset("veteran"));
  const offered = [];
  const tables = cox.run(inputs, options, { offer: (model) => offered.push(model), thin: () => [] });
  return { tables, model: structuredClone(offered[0]), scoring: cox.scoring(inputs, options, "markers") };
}

test("the offered fit scores other rows, with its own levels and strata, as it predicts for profiles", () => {
  const { tables, model, scoring } = fit();
  const { x, strata } = read(scoring, patients);
  const risks = tables.predictions.map(({ estimate }) => 1 - estimate);
  const beta = Object.fromEntries(tables.coefficients.map(({ term, estimate }) => [term, estimate]));
  const [first, second] = linearPredictor(model, x);
  expectClose(
    [first, second].map((eta, i) => -Math.expm1(-Math.exp(eta) * baselineAt(model, 100, strata[i]))),
    risks,
  );
  expectClose(first - second, 20 * beta.karno + beta["celltype=squamous"] - beta["celltype=large"]);
});

test("a stratum that the fit has not seen is refused", () => {
  expect(() => read(fit().scoring, [{ ...patients[0], trt: 3 }])).toThrow(/knows only the strata "1" and "2"/);
});
