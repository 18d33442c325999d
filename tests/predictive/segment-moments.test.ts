import { expect, test } from "vitest";
import { normalCdf, normalDensity, roughNormalCdf } from "../../src/numerics/normal.js";
import { gaussLegendre } from "../../src/numerics/quadrature.js";
import { SegmentMoments } from "../../src/predictive/segment-moments.js";
import { SCORES } from "../../src/predictive/tabulated.js";

test("the series agree with numerical integration over every part of every segment", () => {
  const { nodes, weights } = gaussLegendre(30);
  for (let k = SCORES.indexOf(0); k < SCORES.length - 1; k++) {
    const [end, width] = [SCORES[k + 1], SCORES[k + 1] - SCORES[k]];
    for (const distance of [1e-9, 0.1, 0.6, 1].map((share) => share * width)) {
      const moments = new SegmentMoments(end, width).over(distance, new Float64Array(3));
      for (const power of [0, 1, 2]) {
        const terms = Array.from(nodes, (t, i) => weights[i] * t ** power * normalDensity(end - distance * (1 - t)));
        const integral = distance ** (power + 1) * terms.reduce((total, term) => total + term);
        expect(moments[power] / integral).toBeCloseTo(1, 12);
      }
    }
  }
});

test("the tabled distribution function is within 2e-9 of the exact one, and is a probability", () => {
  for (let z = -9; z < 9; z += 0.00137) {
    const rough = roughNormalCdf(z);
    if (!(Math.abs(rough - normalCdf(z)) < 2e-9 && rough >= 0 && rough <= 1)) expect.fail(`It is ${rough} at ${z}.`);
  }
  expect([-Infinity, Infinity, NaN].map(roughNormalCdf)).toEqual([0, 1, NaN]);
});
