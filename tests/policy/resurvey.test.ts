import { expect, test } from "vitest";
import { decide } from "../../src/index.js";
import { areas, fayHerriot, formulaResults } from "../support/formulas.js";
import { column, expectClose, gaussian, integrate } from "../support/numbers.js";

test("the value of a resurvey is the regret that it removes, by integration in R, times the population", () => {
  const { value } = formulaResults("resurvey");
  const result = decide(areas, {
    ...fayHerriot,
    count: "count",
    size: "n",
    transform: "logit",
    population: "population",
    rule: "posterior",
    loss: "quadratic",
    threshold: 0.3,
    penalty: 5,
    resurvey: 40,
  });
  const descending = value.toSorted((a, b) => b - a);
  expectClose(column(result, "resurveyValue"), value, 1e-4, descending[0]);
  expect(descending.slice(0, 5).map((top) => result.areas[value.indexOf(top)].resurveyRank)).toEqual([1, 2, 3, 4, 5]);
});

test("under the linear loss with a penalty of 1, it is the expected value of sample information", () => {
  const table = [{ area: "a", y: 19, se: 2, n: 25, people: 300 }];
  const columns = { area: "area", estimate: "y", se: "se", size: "n", population: "people" };
  const judgements = { rule: "posterior", loss: "linear", threshold: 20, penalty: 1, resurvey: 50 };
  const [area] = decide(table, { ...columns, method: "direct", ...judgements }).areas;
  // One interview has variance 100, so fifty have 2, and the mean that they will lead to has variance 4²/(4 + 2).
  const gain = integrate((mean) => (mean - 20) * gaussian(mean, 19, Math.sqrt(16 / 6)), 20, 40);
  expectClose(area.resurveyValue, 300 * gain, 1e-5);
});
