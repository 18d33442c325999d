import { describe, test } from "vitest";
import { decide, estimate } from "../../../../src/index.js";
import { formulaResults, jointly, outcomes } from "../../../support/formulas.js";
import { column, expectClose } from "../../../support/numbers.js";

const FIELDS = ["directSe", "estimate", "se", "shrinkage", "conditionalSe", "residual"];

describe.each(Object.entries(formulaResults("multivariate")))("with %s variances", (variances, expected) => {
  const fit = () => estimate(outcomes, { ...jointly, variances });

  test("the between-area matrix has the sampling covariances taken out, as in R", () => {
    const { summary } = fit();
    expectClose(summary.correlations.matrix.flat(), expected.correlations);
    expectClose(summary.explained, expected.explained);
    for (const field of ["mean", "betweenVariance"]) {
      expectClose(
        summary.components.map((component) => component[field]),
        Object.values(expected.targets).map((target) => target[field]),
      );
    }
  });

  test.each(Object.entries(expected.targets))("the estimates of %s agree with dense algebra in R", (name, target) => {
    const areas = fit().areas.filter(({ component }) => component === name);
    for (const field of FIELDS) expectClose(column({ areas }, field), target[field], 1e-6, 1);
    // The last area lacks a component, and the comparison with univariate shrinkage is not given there.
    for (const field of ["univariateEstimate", "gain"]) expectClose(column({ areas }, field), target[field], 1e-6, 1);
  });
});

test("the explained share of a later component is its squared multiple correlation with the others", () => {
  const [, ab, ac, , , bc] = formulaResults("multivariate").direct.correlations;
  const judgements = { target: "b", rule: "posterior", threshold: 29, penalty: 10 };
  const { summary } = decide(outcomes, { ...jointly, variances: "direct", ...judgements });
  expectClose(summary.explained, (ab * ab + bc * bc - 2 * ab * bc * ac) / (1 - ac * ac));
});
