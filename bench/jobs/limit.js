import { fitCox } from "../../dist/engine/classic/cox/fit.js";
import { fitFineGray } from "../../dist/engine/fine-gray/fit.js";
import { pseudoLikelihood } from "../../dist/engine/fine-gray/likelihood.js";
import { diagonal, tabulateMatrix } from "../../dist/math/matrix.js";
import { competingRisks, covariateNames } from "../data.js";
import { coxphFit } from "./classic.js";

// The fit without its report, and one Newton iteration beside the arithmetic that none can avoid. The last two compute
// different things, so no values are compared.

const ROWS = 100_000;
const ITERATIONS = 10;
const names = covariateNames(10);
const matrixOf = (data) => tabulateMatrix(data.time.length, names.length, (i, j) => data[names[j]][i]);
const outcomeOf = ({ time, status }) => ({ time, status: Uint8Array.from(status) });

/** A job that sets up on its first call, which the median leaves out. */
function iterating(setUp) {
  let iterate;
  return (data) => {
    iterate ??= setUp(data);
    for (let k = 0; k < ITERATIONS; k++) iterate();
    return [];
  };
}

/** n exponentials and np(p + 1)/2 multiply-adds. */
function bareLoop({ rows, columns: p, values: x }, product) {
  for (let i = 0; i < rows; i++) {
    const weight = Math.exp(x[i * p]);
    for (let j = 0; j < p; j++) {
      const weighted = weight * x[i * p + j];
      for (let k = 0; k <= j; k++) product[j * p + k] += weighted * x[i * p + k];
    }
  }
}

const peers = [
  {
    name: "a bare loop of their multiply-adds and exponentials",
    rows: ROWS,
    target: 0.5,
    run: iterating((data) => {
      const [x, product] = [matrixOf(data), new Float64Array(names.length ** 2)];
      return () => bareLoop(x, product);
    }),
  },
];

let coxInput;

export default [
  {
    name: "`cox`, the fit alone, from a matrix",
    data: competingRisks,
    run(data) {
      coxInput ??= [outcomeOf({ ...data, status: data.event }), matrixOf(data)];
      const [{ time, status }, x] = coxInput;
      // A copy of the times, so that their order is not remembered from the run before.
      const { estimate, covariance } = fitCox({ time: time.slice(), status }, x);
      return [...estimate, ...diagonal(covariance).map(Math.sqrt)];
    },
    peers: [coxphFit],
  },
  {
    name: `\`cox\`, ${ITERATIONS} iterations alone`,
    data: competingRisks,
    run: iterating((data) => {
      const { likelihood, standardized } = fitCox(outcomeOf({ ...data, status: data.event }), matrixOf(data));
      return () => likelihood.evaluate(standardized.estimate);
    }),
    peers,
  },
  {
    name: `\`fine-gray\`, ${ITERATIONS} iterations alone`,
    data: competingRisks,
    run: iterating((data) => {
      const { design, moments } = fitFineGray(outcomeOf(data), matrixOf(data));
      const evaluate = pseudoLikelihood(design);
      return () => evaluate(moments.beta);
    }),
    peers,
  },
];
