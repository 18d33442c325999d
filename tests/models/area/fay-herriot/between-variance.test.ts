import { test } from "vitest";
import { estimate } from "../../../../src/index.js";
import { areas, fayHerriot, formulaResults } from "../../../support/formulas.js";
import { column, expectClose } from "../../../support/numbers.js";

test.each(formulaResults("adjusted"))("the adjusted fit of $count areas, with its MSE, agrees with R", (expected) => {
  const result = estimate(areas.slice(0, expected.count), {
    ...fayHerriot,
    estimate: "y",
    variance: "v",
    fit: "adjusted",
  });
  for (const field of ["betweenVariance", "mean", "explained"])
    expectClose(result.summary[field], expected[field], 1e-7);
  for (const field of ["estimate", "se", "shrinkage", "residual"])
    expectClose(column(result, field), expected[field], 1e-7);
});
