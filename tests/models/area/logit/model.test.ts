import { describe, test } from "vitest";
import { estimate } from "../../../../src/index.js";
import { areas, formulaResults } from "../../../support/formulas.js";
import { column, expectClose } from "../../../support/numbers.js";

const counts = areas.map((row, i) => (i < 34 ? row : { ...row, count: 0, n: 0 }));

describe.each(Object.entries(formulaResults("logit")))("the %s fit", (fit, expected) => {
  test.each([1, 100])("of rates out of %d agrees with sums and finite differences in R", (scale) => {
    const result = estimate(counts, {
      area: "area",
      count: "count",
      size: "n",
      covariates: "x",
      percent: scale === 100,
      method: "logit",
      fit,
    });
    const { summary } = result;
    for (const field of ["betweenVariance", "logLikelihood", "aic"]) expectClose(summary[field], expected[field], 1e-4);
    expectClose([summary.coefficients[1].estimate, summary.coefficients[1].se], expected.slope, 1e-4);
    expectClose(summary.mean / scale, expected.mean, 1e-4);
    for (const field of ["estimate", "se"])
      expectClose(
        column(result, field).map((value) => value / scale),
        expected[field],
        1e-4,
      );
    for (const field of ["shrinkage", "residual"]) expectClose(column(result, field), expected[field], 1e-4, 1);
  });
});
