import { test } from "vitest";
import { decide } from "../../../src/index.js";
import { expectClose } from "../../support/numbers.js";

// Longford (2015) gives the equilibrium for a penalty of 10 and the quadratic loss as 0.716.
test("with one area, the policy estimate is the direct one raised by the equilibrium", () => {
  const options = { area: "area", estimate: "y", se: "se", method: "direct", rule: "policy", loss: "quadratic" };
  const [area] = decide([{ area: "a", y: 18, se: 2 }], { ...options, threshold: 20, penalty: 10 }).areas;
  expectClose(area.policyEstimate, 18 + 0.7158121113 * 2);
});
