import { describe, expect, test } from "vitest";
import { decide } from "../../../src/index.js";
import { createRandom } from "../../../src/numerics/random.js";
import { solveKnapsack } from "../../../src/policy/budget/knapsack.js";
import { column, expectClose, refusal, warningCodes } from "../../support/numbers.js";
import { budgetLoss, five, kernels, options, smallCase, total } from "./cases.js";

describe.each([
  ["equal", [5, 6, 1, 0, 0]],
  ["proportional", [3.6, 5.4, 1.8, 1.2, 0]],
  ["threshold", [6, 0, 0, 0, 0]],
  ["withdraw", [6, 0, 3, 2, 0]],
])("the %s provision", (provision, awards) => {
  const plugIn = { ...options, rule: "plug-in", provision };

  test("gives the worked awards, in either direction and at any unit cost", () => {
    expectClose(column(decide(five, { ...plugIn, budget: 12 }), "award"), awards);
    const mirrored = decide(
      { ...five, y: five.y.map((y) => 40 - y) },
      { ...plugIn, direction: "below", budget: 1200, unitCost: 100 },
    );
    expectClose(
      column(mirrored, "award"),
      awards.map((award) => 100 * award),
    );
  });

  test("pays the asks in full when it can, and nothing from nothing", () => {
    const { areas, summary } = decide(five, { ...plugIn, budget: 50 });
    expect(column({ areas }, "award")).toEqual([6, 9, 3, 2, 0]);
    expect(summary.budget).toMatchObject({ asked: 20, granted: 20, areasFunded: 4 });
    expect(column(decide(five, { ...plugIn, budget: 0 }), "award")).toEqual([0, 0, 0, 0, 0]);
  });
});

test.each(Object.keys(kernels))(
  "optimal matches a search over every split of the budget, under the %s loss",
  (loss) => {
    const steps = 150;
    for (let seed = 0; seed < 20; seed++) {
      const { rows, budget } = smallCase(seed, 4);
      let least = new Array(steps + 1).fill(0);
      for (const row of rows) {
        const losses = least.map((_, step) => budgetLoss(row, (budget * step) / steps, loss));
        least = least.map((_, spent, earlier) =>
          Math.min(...losses.slice(0, spent + 1).map((value, step) => value + earlier[spent - step])),
        );
      }
      const { areas, summary } = decide(rows, {
        ...options,
        rule: "posterior",
        budget,
        provision: "optimal",
        loss,
        lossScale: loss === "exponential" ? 3 : undefined,
      });
      const reached = total(rows.map((row, i) => budgetLoss(row, areas[i].award, loss)));
      expectClose(summary.budget.provisions[0].expectedLoss, reached, 1e-5, 1e-3);
      expect(reached, `seed ${seed}`).toBeLessThan(least[steps] * (1 + 1e-5) + 1e-6);
      expect(reached).toBeGreaterThan(least[steps] * 0.97 - 0.01);
    }
  },
);

test("optimal is never behind another provision, and no awards exceed the budget, in any order of adding", () => {
  for (let seed = 0; seed < 60; seed++) {
    const { rows, budget } = smallCase(seed, [3, 30, 200][seed % 3]);
    const varied = {
      rule: ["auto", "plug-in", "posterior", "policy"][seed % 4],
      roundTo: [undefined, 0.01, 1, undefined, 0.05][seed % 5],
      method: seed % 2 ? "direct" : "auto",
    };
    for (const provision of ["optimal", "equal", "proportional"]) {
      const result = decide(rows, { ...options, ...varied, budget: Number(budget.toFixed(2)), provision });
      const { provisions, available } = result.summary.budget;
      const awards = column(result, "award");
      expect(provisions[0].expectedLoss).toBe(Math.min(...provisions.map(({ expectedLoss }) => expectedLoss)));
      expect(Math.max(total(awards), total(awards.toSorted()), total(awards.toReversed()))).toBeLessThanOrEqual(
        available,
      );
      expect(result.areas.every(({ award, action }) => award === 0 || (award > 0 && action === "intervene"))).toBe(
        true,
      );
      if (varied.roundTo)
        expectClose(
          awards.map((award) => award / varied.roundTo),
          awards.map((award) => Math.round(award / varied.roundTo)),
          1e-12,
        );
    }
  }
});

test("with many areas, optimal leaves every funded one with the same saving at the margin, as the summary states", () => {
  const { rows } = smallCase(1, 1500);
  const { areas, summary } = decide(rows, {
    ...options,
    rule: "posterior",
    budget: 4000,
    unitCost: 2,
    provision: "optimal",
  });
  const funded = rows.map((row, i) => ({ row, money: areas[i].award / 2 })).filter(({ money }) => money > 0.1);
  const savings = funded.map(
    ({ row, money }) =>
      (budgetLoss(row, money - 0.01, "quadratic") - budgetLoss(row, money + 0.01, "quadratic")) / 0.04,
  );
  expectClose(
    savings,
    savings.map(() => summary.budget.marginalSaving),
    2e-3,
  );
  expectClose(summary.budget.granted, 4000);
});

test("a budget of 0 gives awards of 0, though the equal cut leaves rounding error", () => {
  for (let seed = 0; seed < 20; seed++) {
    expect(total(column(decide(smallCase(seed, 9).rows, { ...options, budget: 0, provision: "equal" }), "award"))).toBe(
      0,
    );
  }
});

test("areas known exactly get their need and no more, and an ample budget draws a warning", () => {
  const exact = decide(
    { ...five, se: [0, 0, 0, 0, 0] },
    { ...options, budget: 100, loss: "constant", provision: "optimal" },
  );
  expectClose(column(exact, "award"), [6, 9, 3, 2, 0]);
  expect(warningCodes(decide(five, { ...options, budget: 100, provision: "optimal" }))).toContain("awards-exceed-asks");
});

test("whole-or-nothing funding matches a search over every set of areas", () => {
  for (let seed = 0; seed < 40; seed++) {
    const { rows, budget } = smallCase(seed, 10);
    const [unfunded, funded] = [0, 1e-12].map((money) => rows.map((row) => budgetLoss(row, money, "quadratic")));
    let least = Infinity;
    for (let set = 0; set < 1024; set++) {
      const chosen = (i) => (set >> i) & 1;
      if (total(rows.map(({ cost }, i) => cost * chosen(i))) > budget) continue;
      least = Math.min(least, total(rows.map((_, i) => (chosen(i) ? funded[i] - unfunded[i] : unfunded[i]))));
    }
    const { areas, summary } = decide(rows, {
      ...options,
      rule: "posterior",
      budget,
      cost: "cost",
      provision: "optimal",
    });
    expectClose(summary.budget.provisions[0].expectedLoss, least, 1e-5);
    expect(areas.every(({ award }, i) => award === 0 || award === rows[i].cost)).toBe(true);
  }
});

test("the knapsack matches dynamic programming on hundreds of items whose savings follow their costs", () => {
  for (let seed = 0; seed < 12; seed++) {
    const random = createRandom(62, seed);
    const items = Array.from({ length: 300 }, () => 1 + random.below(60)).map((cost) => ({
      cost,
      saving: cost + [0, 10, 5 * random.uniform()][seed % 3],
    }));
    const best = new Float64Array(2001 + seed);
    for (const { cost, saving } of items)
      for (let room = best.length - 1; room >= cost; room--)
        best[room] = Math.max(best[room], best[room - cost] + saving);
    const { chosen, gap } = solveKnapsack(items, best.length - 1);
    expectClose([total(chosen.map((item) => items[item].saving)), gap], [best.at(-1), 0]);
    expect(total(chosen.map((item) => items[item].cost))).toBeLessThan(best.length);
  }
});

test.each([
  [{ budget: 5, population: undefined }, /`budget` needs `population: COL`.* or `cost: COL`/],
  [{ budget: -1 }, /`budget` cannot be -1.* at least 0/],
  [{ provision: "equal" }, /`provision` needs `budget`/],
  [{ budget: 5, cost: "people", provision: "equal" }, /`cost` applies only with `provision: "optimal"`/],
])("%j is refused with the reason", (more, message) => {
  expect(refusal(() => decide(five, { ...options, ...more })).message).toMatch(message);
});
