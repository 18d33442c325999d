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

test("a published rate enters with the size that its variance implies, by the mean rate where its own is 0", () => {
  const rates = [0, 20, 35, 10, 60];
  const sizes = [12, 40, 25, 30, 15];
  const options = { area: "area", percent: true, method: "logit", fit: "adjusted" };
  const table = {
    area: [1, 2, 3, 4, 5],
    rates,
    sizes,
    variances: rates.map((rate, i) => ((rate || 25) * (100 - (rate || 25))) / sizes[i]),
  };
  expectClose(
    column(estimate(table, { ...options, estimate: "rates", variance: "variances" }), "estimate"),
    column(estimate(table, { ...options, estimate: "rates", size: "sizes" }), "estimate"),
    1e-7,
  );
});
