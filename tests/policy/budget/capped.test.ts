import { describe, expect, test } from "vitest";
import { decide } from "../../../src/index.js";
import { normalCdf, normalDensity } from "../../../src/numerics/normal.js";
import { createRandom } from "../../../src/numerics/random.js";
import { cappedAwards } from "../../../src/policy/budget/capped.js";
import { BudgetLoss } from "../../../src/policy/budget/problem.js";
import { SCORES, TabulatedPredictive } from "../../../src/predictive/tabulated.js";
import { column, expectClose } from "../../support/numbers.js";
import { budgetLoss, kernels, options, smallCase, total } from "./cases.js";

/** The least loss at each total of whole steps, given each area's loss at each number of steps. */
function leastLosses(tables, steps) {
  let least = [0, ...new Array(steps).fill(Infinity)];
  for (const losses of tables) {
    least = least.map((_, spent, earlier) =>
      Math.min(...losses.slice(0, spent + 1).map((loss, step) => loss + earlier[spent - step])),
    );
  }
  return least;
}

describe.each(Object.keys(kernels))("under the %s loss", (loss) => {
  const terms = { ...options, loss, lossScale: loss === "exponential" ? 3 : undefined };
  const lossOf = (rows, { areas }) => total(rows.map((row, i) => budgetLoss(row, areas[i].award, loss)));

  test.each([
    ["the posterior rule", { rule: "posterior" }],
    ["a least and a greatest award", { rule: "posterior", minAward: 2, maxAward: 9 }],
    ["awards that do more harm than good", { rule: "plug-in", threshold: 20, penalty: 0.2 }],
  ])("capped matches a search over every split of the budget, with %s", (_, more) => {
    for (let seed = 0; seed < 12; seed++) {
      const { rows } = smallCase(seed, 5);
      const given = { ...terms, ...more, roundTo: 0.25 };
      const asks = column(decide(rows, { ...given, budget: 1e9 }), "ask").map((ask) => 4 * ask);
      const least = 4 * (more.minAward ?? 0.25);
      const steps = Math.max(least, Math.floor((total(asks) * (seed + 1)) / 13));
      const lossAt = (row, money) => budgetLoss(row, money, loss, given.penalty);
      const tables = rows.map((row, i) =>
        Array.from({ length: asks[i] + 1 }, (_, step) => (step > 0 && step < least ? Infinity : lossAt(row, step / 4))),
      );
      const spent = Math.min(steps, total(asks));
      const best = Math.min(...leastLosses(tables, spent).slice(Math.max(0, spent - least + 1)));
      const { areas, summary } = decide(rows, { ...given, budget: steps / 4 });
      const reached = total(rows.map((row, i) => lossAt(row, areas[i].award)));
      expectClose(reached, best, 1e-5);
      expectClose(summary.budget.provisions.at(-1).expectedLoss, reached, 1e-5, 1e-3);
    }
  });

  test("unrounded awards do at least as well as any split into 120 parts", () => {
    for (let seed = 0; seed < 10; seed++) {
      const { rows } = smallCase(seed, 4);
      const given = { ...terms, rule: "posterior" };
      const asks = column(decide(rows, { ...given, budget: 1e9 }), "ask");
      const budget = (total(asks) * (seed + 1)) / 12;
      const tables = rows.map((row, i) =>
        Array.from({ length: 1 + Math.min(120, Math.floor((120 * asks[i]) / budget)) }, (_, step) =>
          budgetLoss(row, (budget * step) / 120, loss),
        ),
      );
      const best = leastLosses(tables, 120)[120];
      const reached = lossOf(rows, decide(rows, { ...given, budget }));
      expect(reached, `seed ${seed}`).toBeLessThan(best * (1 + 1e-5));
      expect(reached).toBeGreaterThan(best * 0.95);
    }
  });

  test("capped matches a search over every split where an area has few possible values", () => {
    for (let seed = 0; seed < 15; seed++) {
      const random = createRandom(63, seed);
      const chances = Array.from({ length: 4 }, () => Array.from({ length: 5 }, () => random.uniform() ** 2)).map(
        (weights) => weights.map((weight) => weight / total(weights)),
      );
      const [first, step, population] = [17, 1.3, 1].map((least) =>
        Float64Array.from(chances, () => least + 2 * random.uniform()),
      );
      const atoms = {
        start: Int32Array.of(0, 5, 10, 15, 20),
        probability: Float64Array.from(chances.flat()),
        first,
        step,
      };
      const quantiles = new Float64Array(4 * SCORES.length);
      const scale = loss === "exponential" ? 3 : 1;
      const problem = {
        predictive: new TabulatedPredictive({ kind: "tabulated", quantiles, atoms, bounds: [0, 100] }),
        threshold: new Float64Array(4).fill(20),
        penalty: new Float64Array(4).fill(10),
        loss: { miss: loss, needless: loss, scale },
        population,
        selected: [0, 1, 2, 3],
      };
      const lossAt = (area, units) => {
        const award = (0.04 * units) / population[area];
        const losses = chances[area].map((chance, k) => {
          const need = first[area] + k * step[area] - 20;
          if (need > award) return chance * 10 * kernels[loss](need - award);
          return need <= 0 && award > 0 ? chance * kernels[loss](award - need) : 0;
        });
        return population[area] * total(losses);
      };
      const asks = population.map((people) => Math.round(150 * people));
      const available = 100 + 30 * seed;
      const tables = Array.from(asks, (ask, area) =>
        Array.from({ length: ask + 1 }, (_, units) => lossAt(area, units)),
      );
      const purse = { unitCapacity: 0.04, available, leastAward: 1 };
      const { units } = cappedAwards(problem, new BudgetLoss(problem), purse, asks);
      expect(total(units)).toBe(available);
      expectClose(
        total(units.map((count, area) => lossAt(area, count))),
        leastLosses(tables, available)[available],
        1e-5,
      );
    }
  });
});

test("with many areas, every part-funded one has the stated saving at the margin, and no sharing can do better", () => {
  const { rows } = smallCase(1, 1500);
  const given = { ...options, rule: "posterior", budget: 6000, unitCost: 2 };
  const { areas, summary } = decide(rows, given);
  const savings = rows.flatMap((row, i) => {
    const [money, { status }] = [areas[i].award / 2, areas[i]];
    if (status !== "part-funded" || money < 0.1) return [];
    return (budgetLoss(row, money - 0.01, "quadratic") - budgetLoss(row, money + 0.01, "quadratic")) / 0.04;
  });
  expect(savings.length).toBeGreaterThan(300);
  expectClose(savings, new Array(savings.length).fill(summary.budget.marginalSaving), 5e-3);
  const [optimal, capped] = [summary.budget.provisions[0], summary.budget.provisions.at(-1)];
  expectClose(
    capped.expectedLoss,
    dualBound(rows, areas, 3000, (area) => area.ask / 2),
    1e-4,
  );
  expectClose(
    optimal.expectedLoss,
    dualBound(rows, areas, 3000, (area) => 16 * area.population),
    1e-4,
  );
});

/** No sharing of the money can lose less than this: the greatest Lagrangian, on a fine grid of each area's awards. */
function dualBound(rows, areas, money, mostFor) {
  const squaredTail = (gap, sd) => (gap * gap + sd * sd) * normalCdf(gap / sd) + gap * sd * normalDensity(gap / sd);
  const lossAt = ({ y, se, people }, sum) => {
    const [gap, award] = [20 - y, sum / people];
    const below = normalCdf(gap / se);
    const waste =
      squaredTail(gap, se) + 2 * award * (gap * below + se * normalDensity(gap / se)) + award * award * below;
    return people * (10 * squaredTail(-gap - award, se) + (sum > 0 ? waste : 0));
  };
  const tables = rows.map((row, i) => {
    const steps = areas[i].action === "intervene" ? 400 : 0;
    const sums = Array.from({ length: steps + 1 }, (_, step) => (mostFor(areas[i]) * step) / 400);
    return sums.map((sum) => ({ sum, loss: lossAt(row, sum) }));
  });
  const bound = (price) =>
    total(
      tables.map((table) => table.reduce((least, { sum, loss }) => Math.min(least, loss + price * sum), Infinity)),
    ) -
    price * money;
  let [low, high] = [0, 200];
  while (high - low > 0.01) {
    const middle = (low + high) / 2;
    if (bound(middle + 1e-4) > bound(middle)) low = middle;
    else high = middle;
  }
  return bound(low);
}

test("over random budgets, awards lie within the asks, spend what they can, and ignore the order of the rows", () => {
  for (let seed = 0; seed < 150; seed++) {
    const random = createRandom(64, seed);
    const pick = (choices) => choices[random.below(choices.length)];
    const { rows } = smallCase(seed, pick([3, 12, 40, 200]));
    const unitCost = pick([1, 100, 1e5]);
    const given = {
      ...options,
      unitCost,
      method: pick(["direct", "fay-herriot"]),
      rule: pick(["posterior", "plug-in", "policy", "hedged"]),
      loss: pick(["quadratic", "quadratic", "linear", "constant"]),
      direction: pick(["above", "below"]),
      minAward: pick([undefined, undefined, 2 * unitCost]),
      maxAward: pick([undefined, undefined, 2 * unitCost, 7 * unitCost]),
      roundTo: pick([undefined, undefined, 0.01, unitCost]),
    };
    const unlimited = decide(rows, { ...given, budget: 1e15 });
    const { asked, roundedTo } = unlimited.summary.budget;
    const budget = Math.max(given.minAward ?? 0, Number((1.2 * asked * random.uniform()).toFixed(2)));
    const result = decide(rows, { ...given, budget });
    const awards = column(result, "award");
    expect(column(result, "ask")).toEqual(column(unlimited, "award"));
    for (const { action, ask, award, status } of result.areas) {
      expect(ask > 0).toBe(action === "intervene");
      expect(award || Infinity, `seed ${seed}`).toBeGreaterThanOrEqual(given.minAward ?? 0);
      expect(award, `seed ${seed}`).toBeLessThanOrEqual(Math.min(ask, given.maxAward ?? ask));
      const expected = award === 0 ? "unfunded" : award === ask ? "funded" : "part-funded";
      expect(status).toBe(action === "none" ? "not-selected" : expected);
    }
    const sums = [awards, awards.toSorted((a, b) => a - b), awards.toReversed()].map(total);
    expect(Math.max(...sums), `seed ${seed}`).toBeLessThanOrEqual(budget);
    expect(Math.min(budget, asked) - sums[0], `seed ${seed}`).toBeLessThan(2 * roundedTo + (given.minAward ?? 0));
    expect(column(decide(rows.toReversed(), { ...given, budget }), "award").toReversed()).toEqual(awards);
  }
});
