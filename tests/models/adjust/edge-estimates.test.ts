import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { edgeEstimate } from "../../../src/models/adjust/edge-estimates.js";
import { links } from "../../../src/predictive/links.js";
import { gaussian, integrate } from "../../support/numbers.js";
import { districtRows } from "../../survey/support.js";

test.each([
  ["logit", 0, 0.007, -2],
  ["logit", 0, 0.15, -2],
  ["logit", 1, 0.01, 1.5],
  ["log", 0, 0.7, 2],
])("on the %s scale, %d ± %d leads to nearly the exact posterior", (name, value, se, mean) => {
  const prior = { mean, variance: 0.3 };
  const density = (x) => gaussian(x, mean, Math.sqrt(0.3)) * gaussian(value, links[name].inverse(x), se);
  const moment = (f) =>
    integrate((x) => f(x) * density(x), mean - 8, mean + 8) / integrate(density, mean - 8, mean + 8);
  const centre = moment((x) => x);
  const sd = Math.sqrt(moment((x) => (x - centre) ** 2));
  const [y, variance] = edgeEstimate(links[name], value, se * se, prior);
  const weight = 0.3 / (0.3 + variance);
  // Laplace's method finds the mode, which for these skewed distributions is within a fifth of a deviation of the mean.
  expect(Math.abs(mean + weight * (y - mean) - centre)).toBeLessThan(sd / 5);
  expect(Math.sqrt(weight * variance) / sd).toBeCloseTo(1, 1);
});

test.each(["logit", "log", "arcsine"])(
  "under the %s transform, a rate of 0 is evidence of a low rate if its error is small",
  (transform) => {
    const rows = districtRows();
    const first = (rate, se) =>
      estimate(rows.with(0, { ...rows[0], rate, se }), {
        area: "district",
        estimate: "rate",
        se: "se",
        percent: true,
        transform,
      }).areas[0].estimate;
    expect(Math.max(first(0, 0.7), first(0.1, 0.7))).toBeLessThan(3);
    expect(first(0, 30)).toBeGreaterThan(15);
  },
);
