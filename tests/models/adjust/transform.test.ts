import { describe, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { areas, fayHerriot, formulaResults } from "../../support/formulas.js";
import { column, expectClose } from "../../support/numbers.js";

describe.each(Object.entries(formulaResults("transforms")))("the %s transform", (transform, expected) => {
  describe.each([1, 100])("of rates out of %d", (scale) => {
    const options = { ...fayHerriot, transform, percent: scale === 100 };
    const expectAsInR = (result, fit, tolerance = 1e-6) => {
      expectClose(result.summary.betweenVariance, fit.betweenVariance, 1e-7);
      for (const field of ["estimate", "se", "lower", "upper"])
        expectClose(
          column(result, field).map((value) => value / scale),
          fit[field],
          tolerance,
        );
    };

    test("fits counts as metafor does, and carries the fit back as integration does", () => {
      // Some of these rates are near 0, where the arcsine's inverse is cut off, and a Gauss rule is less exact there.
      const tolerance = transform === "arcsine" ? 1e-4 : 1e-6;
      expectAsInR(estimate(areas, { ...options, count: "count", size: "n" }), expected.counts, tolerance);
    });

    test("gives estimates the variance of the delta method", () => {
      const rates = areas.map((row) => ({ ...row, y: (scale * row.y) / 40, v: row.v * (scale / 40) ** 2 }));
      expectAsInR(estimate(rates, { ...options, estimate: "y", variance: "v" }), expected.estimates);
    });
  });
});
