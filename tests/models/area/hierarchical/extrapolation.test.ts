import { expect, test } from "vitest";
import { estimate } from "../../../../src/index.js";
import { createRandom } from "../../../../src/numerics/random.js";
import { logistic } from "../../../../src/predictive/links.js";

const published = { area: "area", estimate: "y", se: "se" };

/** Published incomes near 50,000, and last a hamlet without a sample. */
function incomes(seed, areas, spreadOfSizes, hamlet) {
  const random = createRandom(seed);
  const rows = Array.from({ length: areas }, (_, area) => {
    const y = 50_000 * Math.exp(0.3 * random.normal());
    return { area, people: Math.round(20_000 * Math.exp(spreadOfSizes * random.normal())), y, se: 0.08 * y };
  });
  const { summary, areas: results } = estimate([...rows, { area: "hamlet", people: hamlet, y: null, se: null }], {
    ...published,
    population: "people",
  });
  expect(summary.scale).toBe("log");
  return results.at(-1);
}

test.each([1, 2, 3, 4, 5, 6])("a hamlet among towns gets a believable mean income (seed %d)", (seed) => {
  const hamlet = incomes(seed, 10, 0.5, 30);
  expect(hamlet.estimate).toBeGreaterThan(25_000);
  expect(hamlet.estimate).toBeLessThan(150_000);
  expect(hamlet.estimate).toBeLessThan(hamlet.upper);
  expect(hamlet.se).toBeLessThan(hamlet.upper - hamlet.lower);
});

test("far below the sampled sizes, a smaller area's interval widens little more", () => {
  const [small, tiny] = [300, 3].map((people) => incomes(1, 60, 0.5, people));
  expect(Math.log(tiny.upper / tiny.lower) / Math.log(small.upper / small.lower)).toBeLessThan(1.5);
});

test("a bent line does not turn back beyond the sampled areas", () => {
  const random = createRandom(3);
  const rows = Array.from({ length: 80 }, (_, area) => {
    const x = area / 20 - 2.5;
    return { area, x, n: 400, count: random.binomial(400, logistic(x - 0.2 * x * x + 0.1 * random.normal())) };
  });
  const { summary, areas } = estimate([...rows, { area: "far", x: 6, n: 0, count: 0 }], {
    area: "area",
    count: "count",
    size: "n",
    covariates: "x",
  });
  expect(summary.coefficients.at(-1).name).toBe("(curvature)");
  expect(areas.at(-1).estimate).toBeGreaterThan(areas.at(-2).estimate);
});

test.each(["auto", "fay-herriot"])("%s warns of unsampled areas far outside a covariate's range", (method) => {
  const rows = Array.from({ length: 11 }, (_, x) => ({ area: `A${x}`, x, y: x + Math.sin(x), se: 1 }));
  const unsampled = [-10.5, -9.5, 19.5, 20.5].map((x) => ({ area: `at ${x}`, x, y: null, se: null }));
  const { warnings } = estimate([...rows, ...unsampled], { ...published, covariates: "x", method });
  expect(warnings.find(({ code }) => code === "covariate-beyond-sample").areas).toEqual(["at -10.5", "at 20.5"]);
});
