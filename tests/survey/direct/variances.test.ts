import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { varianceOfRateProduct } from "../../../src/survey/direct/variances.js";
import { column, expectClose, refusal, warningCodes } from "../../support/numbers.js";

const counts = { area: ["a", "b", "c", "d"], count: [0, 1, 3, 56], n: [4, 1, 20, 75] };
const variancesOf = (variances, more = {}) => {
  const result = estimate(counts, { area: "area", count: "count", size: "n", method: "direct", variances, ...more });
  return { result, variances: column(result, "se").map((se) => se * se) };
};
const pooled = counts.n.map((n) => (0.6 * 0.4) / (n - 0.99));
const own = [NaN, NaN, (0.15 * 0.85) / 19, ((56 / 75) * (19 / 75)) / 74];

test("direct falls back on pooled where it is 0 or missing, and says so", () => {
  const { result, variances } = variancesOf("direct");
  expectClose(variances, [pooled[0], pooled[1], own[2], own[3]]);
  expect(result.warnings).toMatchObject([{ code: "pooled-variance", areas: ["a", "b"] }]);
  expect(column(result, "directSe").slice(0, 2)).toEqual([0, null]);
});

test("pooled, pool-small and truncated follow their formulas", () => {
  expectClose(variancesOf("pooled").variances, pooled);
  expectClose(variancesOf("pool-small").variances, [...pooled.slice(0, 3), own[3]]);
  expectClose(variancesOf("truncated").variances, [0.1875 / 3, pooled[1], 0.1875 / 19, own[3]]);
  expectClose(variancesOf("truncated", { truncate: "0.1..0.5" }).variances, [0.09 / 3, pooled[1], own[2], 0.25 / 74]);
});

test("shrunk lies between direct and pooled, nearer direct in the larger sample", () => {
  const { variances } = variancesOf("shrunk");
  const trust = [2, 3].map((i) => (variances[i] - pooled[i]) / (own[i] - pooled[i]));
  expect(trust[0]).toBeGreaterThan(0);
  expect(trust[1]).toBeGreaterThan(trust[0]);
  expect(trust[1]).toBeLessThan(1);
  expect(variances[0]).toBeGreaterThan(0);
});

test("var{y(1 − y)} agrees with a sum over every sample", () => {
  const [n, p] = [7, 0.3];
  const moment = (power) =>
    [1, 7, 21, 35, 35, 21, 7, 1].reduce(
      (total, ways, k) => total + ways * p ** k * (1 - p) ** (n - k) * ((k / n) * (1 - k / n)) ** power,
      0,
    );
  expectClose(varianceOfRateProduct(p, n), moment(2) - moment(1) ** 2);
});

test("a mean's pooled variance is the pooled within-area variance over n", () => {
  const rows = { area: ["a", "a", "a", "b", "b"], y: [1, 2, 6, 10, 14] };
  const result = estimate(rows, { area: "area", value: "y", method: "direct", variances: "pooled" });
  expectClose(column(result, "se"), [Math.sqrt(22 / 3 / 3), Math.sqrt(22 / 3 / 2)]);
});

const published = { area: ["a", "b", "c", "d", "e"], y: [10, 14, 9, 20, 12], se: [1, 2, 1.5, 0, 1] };

test.each([
  [{ variance: "x" }, [1, 4, 2.25, 0, 1]],
  [{ cv: "x" }, [0.1, 2 / 14, 1.5 / 9, 0, 1 / 12]],
  [{ cv: "x", cvPercent: true }, [10, 200 / 14, 150 / 9, 0, 100 / 12]],
  [{ moe: "x", moeLevel: 90 }, published.se.map((se) => 1.645 * se)],
])("%j gives the same standard errors", (options, x) => {
  expectClose(
    column(estimate({ ...published, x }, { area: "area", estimate: "y", method: "direct", ...options }), "directSe"),
    published.se,
  );
});

test("a given standard error of 0 is not certainty, unless the user or the publisher says so", () => {
  const options = { area: "area", estimate: "y", se: "se" };
  const wary = estimate(published, options);
  expect(wary.areas[3]).toMatchObject({ direct: 20, shrinkage: 1, note: "no usable variance; predicted by the model" });
  expect(warningCodes(wary)).toContain("no-usable-variance");
  expect(estimate(published, { ...options, zeroIsExact: true }).areas[3]).toMatchObject({ estimate: 20, se: 0 });
  expect(estimate({ ...published, se: [1, 2, 1.5, "*****", 1] }, options).areas[3]).toMatchObject({
    estimate: 20,
    se: 0,
  });
});

test("percent signs mean the same on either scale, and half-signed figures are a question", () => {
  const signed = { area: ["a", "b"], y: ["12%", "30%"], se: ["1%", "2%"], plain: [1, 2] };
  const options = { area: "area", estimate: "y", se: "se", method: "direct" };
  expectClose(column(estimate(signed, options), "directSe"), [0.01, 0.02]);
  expectClose(column(estimate(signed, { ...options, percent: true }), "direct"), [12, 30]);
  expect(refusal(() => estimate(signed, { ...options, se: "plain" })).code).toBe("ambiguous-input");
});
