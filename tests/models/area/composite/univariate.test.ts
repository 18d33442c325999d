import { test } from "vitest";
import { estimate } from "../../../../src/index.js";
import { column, expectClose } from "../../../support/numbers.js";

// With so few and such unequal samples, each area's share of the national mean matters.
const n = [8, 15, 40, 90, 200];
const count = [7, 2, 22, 20, 80];
const y = count.map((yes, i) => yes / n[i]);
const v = y.map((rate, i) => (rate * (1 - rate)) / (n[i] - 1));
const sum = (term) => n.reduce((total, _, i) => total + term(i), 0);
const all = sum((i) => n[i]);
const q = n.map((size) => size / all);
const mean = sum((i) => q[i] * y[i]);

/** σ² and var(ŷ), as Longford (1999, section 2) gives them. */
const moments = {
  counts() {
    const [k, unit] = [sum((i) => n[i] ** 2) / all, mean * (1 - mean)];
    const between = (sum((i) => n[i] * (y[i] - mean) ** 2) - 4 * unit) / (all - k - 4);
    return [between, (unit + between * (k - 1)) / all];
  },
  means() {
    const between = sum((i) => q[i] * ((y[i] - mean) ** 2 - (1 - q[i]) * v[i])) / sum((i) => q[i] * (1 - q[i]));
    return [between, sum((i) => q[i] ** 2 * (v[i] + between))];
  },
};

test.each([
  ["counts", { count: "count" }],
  ["means", { estimate: "y", variance: "v" }],
])("the composite estimator of %s allows for each area's share of the mean", (kind, columns) => {
  const options = { area: "area", size: "n", method: "composite", variances: "direct", ...columns };
  const result = estimate({ area: [1, 2, 3, 4, 5], n, count, y, v }, options);
  const [between, ofMean] = moments[kind]();
  const expected = y.map((direct, i) => {
    const noise = v[i] * (1 - 2 * q[i]) + ofMean;
    const b = (v[i] * (1 - q[i])) / (noise + between);
    const mse = v[i] * (1 - b * (1 - q[i]));
    return {
      estimate: (1 - b) * direct + b * mean,
      se: Math.sqrt(mse),
      residual: (direct - mean) / Math.sqrt(noise + between),
      conditionalSe: Math.sqrt(mse + b * b * (Math.max(0, (direct - mean) ** 2 - noise) - between)),
    };
  });
  for (const field of Object.keys(expected[0])) expectClose(column(result, field), column({ areas: expected }, field));
});
