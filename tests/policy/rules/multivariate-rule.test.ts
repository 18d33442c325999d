import { describe, expect, test } from "vitest";
import { decide } from "../../../src/index.js";
import { formulaResults, jointly, outcomes } from "../../support/formulas.js";
import { column, expectClose, gaussian, integrate } from "../../support/numbers.js";

const expected = formulaResults("multivariate");
const policy = { ...jointly, rule: "policy", loss: "quadratic", penalty: 10 };

describe.each(Object.keys(expected))("with correlated sampling errors and %s variances", (variances) => {
  test.each(["a", "b", "c", "gap"])("the policy estimate of %s is the minimum that R's optim finds", (target) => {
    const { threshold, policyEstimate } = expected[variances].targets[target];
    const result = decide(outcomes, { ...policy, variances, target, threshold });
    // The last area lacks c, so there the posterior rule decides on it.
    const known = policyEstimate.filter((value) => value !== null);
    expectClose(column(result, "policyEstimate").slice(0, known.length), known, 1e-7);
    expect(column(result, "action").slice(0, known.length)).toEqual(
      known.map((value) => (value > threshold ? "intervene" : "none")),
    );
  });
});

test("the hedged rule takes a contrast's sampling variance with its covariances", () => {
  const { threshold, estimate, se, directSe } = expected.direct.targets.gap;
  const { areas } = decide(outcomes, { ...policy, rule: "hedged", variances: "direct", target: "gap", threshold });
  const breakEven = (mean, sd) => {
    const regret = (from, to) => integrate((x) => (x - threshold) ** 2 * gaussian(x, mean, sd), from, to);
    return regret(threshold - 20 * sd, threshold) / regret(threshold, threshold + 20 * sd);
  };
  expectClose(
    column({ areas }, "breakEvenPenalty"),
    areas.map(({ direct }, i) => Math.cbrt(breakEven(estimate[i], se[i]) * breakEven(direct, directSe[i]) ** 2)),
    1e-6,
  );
});
