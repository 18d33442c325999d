import { createRandom } from "../../../src/numerics/random.js";
import { gaussian, integrate } from "../../support/numbers.js";

export const total = (values) => values.reduce((sum, value) => sum + value, 0);
export const options = {
  area: "area",
  estimate: "y",
  se: "se",
  population: "people",
  method: "direct",
  threshold: 20,
  penalty: 10,
};
export const five = {
  area: ["A", "B", "C", "D", "E"],
  y: [26, 23, 21.5, 20.5, 15],
  se: [1, 1, 1, 1, 1],
  people: [1, 3, 2, 4, 5],
};
export const kernels = {
  constant: () => 1,
  linear: (d) => d,
  quadratic: (d) => d * d,
  exponential: (d) => Math.expm1(d / 3),
};

export function smallCase(seed, areas) {
  const random = createRandom(61, seed);
  const rows = Array.from({ length: areas }, (_, area) => ({
    area,
    y: 20.5 + 2 * random.normal(),
    se: 0.3 + 2 * random.uniform(),
    people: 1 + 4 * random.uniform(),
    cost: Math.round(100 + 900 * random.uniform()) / 100,
  }));
  return { rows, budget: 4 * areas * random.uniform() };
}

/** An area's expected budget loss at a sum of money, by integration. */
export function budgetLoss({ y, se, people }, money, loss, penalty = 10) {
  const award = money / people;
  const shortfall = integrate(
    (x) => kernels[loss](x - 20 - award) * gaussian(x, y, se),
    20 + award,
    Math.max(20 + award, y + 9 * se),
    300,
  );
  const waste =
    award > 0
      ? integrate((x) => kernels[loss](20 + award - x) * gaussian(x, y, se), Math.min(20, y - 9 * se), 20, 300)
      : 0;
  return people * (penalty * shortfall + waste);
}
