import { expect, test } from "vitest";
import { decide } from "../../src/index.js";
import { areas, fayHerriot, formulaResults } from "../support/formulas.js";
import { column, expectClose } from "../support/numbers.js";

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
