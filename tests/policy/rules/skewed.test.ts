// The rules on counts, where the model's distribution is skewed, against numerical integration.
import { describe, test } from "vitest";
import { decide } from "../../../src/index.js";
import { areas, fayHerriot } from "../../support/formulas.js";
import { expectClose, gaussian, integrate } from "../../support/numbers.js";

const Z = 1.959963984540054;
const logit = (percent) => Math.log(percent / (100 - percent));
const percent = (x) => 100 / (1 + Math.exp(-x));
const options = {
  ...fayHerriot,
  count: "count",
  size: "n",
  percent: true,
  transform: "logit",
  threshold: 30,
  penalty: 6,
};

describe.each([
  ["constant", 0],
  ["linear", 1],
  ["quadratic", 2],
])("under the %s loss", (loss, power) => {
  describe.each(["above", "below"])("with need %s the threshold", (direction) => {
    /** The expected regret of acting over that of not acting, for a value that is a function of a normal x. */
    const breakEven = (point, valueAt, split, mean, sd) => {
      const regret = (end) =>
        Math.abs(integrate((x) => Math.abs(valueAt(x) - point) ** power * gaussian(x, mean, sd), split, end, 1000));
      const ratio = regret(Math.min(mean, split) - 9 * sd) / regret(Math.max(mean, split) + 9 * sd);
      return direction === "above" ? ratio : 1 / ratio;
    };
    const underModel = ({ lower, upper }, point) =>
      breakEven(
        point,
        percent,
        logit(point),
        (logit(upper) + logit(lower)) / 2,
        (logit(upper) - logit(lower)) / (2 * Z),
      );
    const decided = (rule) => decide(areas, { ...options, loss, direction, rule }).areas.slice(0, 8);

    test("the posterior rule's estimate is the threshold at which the two regrets balance", () => {
      for (const area of decided("posterior")) {
        expectClose(area.breakEvenPenalty, underModel(area, 30), 1e-5);
        expectClose(underModel(area, area.policyEstimate), 6, 1e-5);
      }
    });

    test("the hedged rule gives a rate the sampling variance that it would have at the threshold", () => {
      for (const area of decided("hedged")) {
        const sd = Math.sqrt((30 * 70) / area.n);
        const hedged = (point) =>
          Math.cbrt(underModel(area, point) * breakEven(point, (x) => x, point, area.direct, sd) ** 2);
        expectClose(area.breakEvenPenalty, hedged(30), 1e-5);
        if (area.policyEstimate > 0 && area.policyEstimate < 100) expectClose(hedged(area.policyEstimate), 6, 1e-3);
      }
    });
  });
});

test("under the exponential loss too, the posterior rule's estimate is where the two regrets balance", () => {
  const { areas: decided } = decide(areas, { ...options, rule: "posterior", loss: "exponential", lossScale: 20 });
  for (const { lower, upper, policyEstimate } of decided.slice(0, 8)) {
    const [mean, sd] = [(logit(upper) + logit(lower)) / 2, (logit(upper) - logit(lower)) / (2 * Z)];
    const harm = (x) => Math.expm1(Math.abs(percent(x) - policyEstimate) / 20) * gaussian(x, mean, sd);
    const split = logit(policyEstimate);
    expectClose(integrate(harm, mean - 9 * sd, split) / integrate(harm, split, mean + 9 * sd), 6, 1e-5);
  }
});
