import { expect, test } from "vitest";
import { estimate } from "../../../../src/index.js";
import { composite } from "../../../../src/models/area/composite/model.js";
import { designOf } from "../../../../src/models/design.js";
import { createRandom } from "../../../../src/numerics/random.js";
import { tabulate } from "../../../../src/numerics/vectors.js";
import { column, expectClose } from "../../../support/numbers.js";

/** How often 95% intervals cover, where both quantities have variance 1 and the first has sampling variance 1. */
function coverage(areas, correlation, second) {
  const replications = Math.ceil(12_000 / areas);
  let covered = 0;
  for (let replication = 0; replication < replications; replication++) {
    const random = createRandom(replication);
    const other = tabulate(areas, random.normal);
    const truth = other.map((x) => correlation * x + Math.sqrt(1 - correlation ** 2) * random.normal());
    const sampleOf = (values, sd) => ({
      estimate: values.map((value) => value + sd * random.normal()),
      variance: values.map(() => sd * sd),
      binomial: false,
    });
    const input = {
      sample: sampleOf(truth, 1),
      design: designOf(areas),
      companions: { samples: [sampleOf(other, second.se)], auxiliaries: Number(second.weight === 0) },
      combination: Float64Array.of(1, second.weight),
    };
    const { estimate, mse } = composite.predict(composite.fit(input, { seed: 1 }), input);
    covered += truth.filter(
      (value, i) => (estimate[i] - value - second.weight * other[i]) ** 2 < 3.8415 * mse[i],
    ).length;
  }
  return covered / (areas * replications);
}

test.each([15, 50, 400])("intervals for %i areas cover, however much the second quantity explains", (areas) => {
  for (const second of [
    { se: 0, weight: 0 },
    { se: 0.1, weight: 0 },
    { se: 1, weight: -1 },
  ]) {
    for (const correlation of [0.7, 0.9, 0.97]) expect(coverage(areas, correlation, second)).toBeGreaterThan(0.9);
    expect(coverage(areas, 0.3, second)).toBeLessThan(0.96);
  }
});

function survey(sizes) {
  const random = createRandom(3);
  return sizes.flatMap((size, area) => {
    const effect = random.normal();
    return Array.from({ length: size }, () => {
      const person = effect + 2.5 * random.normal();
      const [a, b] = [person + random.normal(), person + random.normal()];
      return { area: `A${area + 100}`, a, b, yesA: Number(a > 1), yesB: Number(b > 1) };
    });
  });
}

test.each(["a,b", "yesA,yesB"])("areas of one respondent leave the between-area matrix of %s as it was", (value) => {
  const sizes = Array(30).fill(25);
  const [without, together] = [sizes, [...sizes, ...Array(100).fill(1)]].map((all) =>
    estimate(survey(all), { area: "area", value, method: "composite" }),
  );
  const matrixOf = ({ summary }) => [
    ...summary.components.map((one) => one.betweenVariance),
    summary.correlations.matrix[0][1],
  ];
  expectClose(matrixOf(together), matrixOf(without), 0.02);
  expectClose(column(together, "se").slice(0, 60), column(without, "se"), 0.03);
});

test("published rates of one respondent do not wipe out the between-area variance", () => {
  const rows = Array.from({ length: 40 }, (_, i) =>
    i < 30 ? { area: i, rate: 10 + i, se: 4, n: 100 } : { area: i, rate: i % 4 ? 0 : 100, se: 0, n: 1 },
  );
  const betweenVariance = (data) =>
    estimate(data, { area: "area", estimate: "rate", se: "se", size: "n", percent: true, method: "composite" }).summary
      .betweenVariance;
  // The variance of 10 to 39 is 77.5, of which 16 is sampling error.
  expectClose(betweenVariance(rows.slice(0, 30)), 61.5);
  expectClose(betweenVariance(rows), 61.5, 0.03);
});
