import { describe, expect, test } from "vitest";
import { prepareSimulation, simulate } from "../../src/api/simulate.js";
import { logGamma } from "../../src/numerics/distributions.js";
import { createRandom } from "../../src/numerics/random.js";
import { blockCount, blockRunner } from "../../src/simulation/blocks.js";
import { binomialTable, poissonTable, varianceRatio } from "../../src/simulation/sampling/variates.js";
import { Amounts } from "../../src/simulation/scoring/running.js";
import { country, judged, total } from "./country.js";

const rows = country();
const three = { ...judged, compare: "direct,composite,policy" };

function binomialMass(n: number, p: number) {
  return Array.from({ length: n + 1 }, (_, k) =>
    Math.exp(logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1) + k * Math.log(p) + (n - k) * Math.log(1 - p)),
  );
}

function moments(values: number[]) {
  const mean = total(values, (x) => x) / values.length;
  return { mean, variance: total(values, (x) => (x - mean) ** 2) / (values.length - 1) };
}

describe("random variates", () => {
  test.each([
    [1, 0.3],
    [12, 0.97],
    [300, 0.2],
    [50_000, 0.0001],
  ])("a table inverts the binomial(%d, %d)", (n, p) => {
    const table = binomialTable(n, p);
    let below = 0;
    for (const [k, mass] of binomialMass(n, p).entries()) {
      if (mass > 1e-7) expect([0.01, 0.99].map((share) => table.count(below + share * mass))).toEqual([k, k]);
      below += mass;
    }
  });

  test("a certain answer gives a certain count", () => {
    expect(
      [binomialTable(9, 0), binomialTable(9, 1), binomialTable(0, 0.4), poissonTable(0)].map((table) =>
        table.count(0.7),
      ),
    ).toEqual([0, 9, 0, 0]);
  });

  test.each([1, 2, 30])("a variance on %d degrees of freedom has the moments of a chi-square", (degrees) => {
    const random = createRandom(3);
    const { mean, variance } = moments(Array.from({ length: 100_000 }, () => varianceRatio(random, degrees)));
    expect(Math.abs(mean - 1)).toBeLessThan(4 * Math.sqrt(2 / degrees / 100_000));
    expect((variance * degrees) / 2).toBeCloseTo(1, 1);
  });
});

describe("averages", () => {
  test.each([
    ["quadratic", 2],
    ["linear", 1],
    ["constant", 0],
  ])("direct estimation's %s loss is the exact binomial sum", (loss, power) => {
    const { results, areas } = simulate(rows, { ...judged, loss, compare: "direct", replications: 20_000 });
    const exact = rows.map(({ n, truth, people }) => {
      const outcomes = binomialMass(n, truth / 100).map((mass, k) => ({ mass, estimate: (100 * k) / n }));
      const wrong = outcomes.filter(({ estimate }) => estimate > 20 !== truth > 20);
      const weight = people * (truth > 20 ? 10 : 1);
      const moment = (times: number) =>
        total(wrong, ({ mass, estimate }) => mass * (weight * Math.abs(estimate - truth) ** power) ** times);
      const chance = total(wrong, ({ mass }) => mass);
      return {
        chance,
        loss: moment(1),
        variance: moment(2) - moment(1) ** 2,
        regret: chance * weight * Math.abs(truth - 20) ** power,
      };
    });
    const [result] = results;
    const se = Math.sqrt(total(exact, ({ variance }) => variance) / 20_000);
    expect(result.estimateLossSe / se).toBeCloseTo(1, 1);
    expect(Math.abs(result.estimateLoss - total(exact, (one) => one.loss))).toBeLessThan(4 * se);
    expect(Math.abs(result.regret - total(exact, (one) => one.regret))).toBeLessThan(4 * result.regretSe);
    for (const [i, { wrongAction, mse, truth, n }] of areas.entries()) {
      expect(Math.abs(wrongAction - exact[i].chance)).toBeLessThan(0.015);
      expect(mse / ((truth * (100 - truth)) / n)).toBeCloseTo(1, 1);
    }
  });

  test("Monte Carlo errors are the spread of results over seeds", () => {
    const runs = Array.from({ length: 150 }, (_, seed) => simulate(rows, { ...three, seed, replications: 40 }));
    for (const [value, se] of [
      [({ results }) => results[2].regret, ({ results }) => results[2].regretSe],
      [({ results }) => results[1].excessRegret, ({ results }) => results[1].excessRegretSe],
      [({ areas }) => areas[3 * 2].estimateLoss, ({ areas }) => areas[3 * 2].estimateLossSe],
    ]) {
      const ratio = Math.sqrt(moments(runs.map(value)).variance / moments(runs.map((run) => se(run) ** 2)).mean);
      expect(Math.abs(ratio - 1)).toBeLessThan(0.2);
    }
  });

  test("the parts add up to the totals", () => {
    const { results, areas } = simulate(rows, {
      ...three,
      penalty: "2..8",
      loss: "linear,constant",
      budget: 30,
      provision: "equal",
      replications: 300,
    });
    expect(results.slice(0, 9).map(({ penalty }) => penalty)).toEqual([2, 2, 2, 4, 4, 4, 8, 8, 8]);
    expect(results).toHaveLength(18);
    for (const result of results) {
      const own = areas.filter(
        ({ rule, penalty, loss }) => rule === result.rule && penalty === result.penalty && loss === result.loss,
      );
      expect(own).toHaveLength(24);
      expect(result.missLoss + result.needlessLoss).toBeCloseTo(result.estimateLoss, 9);
      expect(result.missRegret + result.needlessRegret).toBeCloseTo(result.regret, 9);
      expect(total(own, (row) => row.budgetLossEqual)).toBeCloseTo(result.provisions[0].budgetLoss, 9);
      expect(total(result.asked.histogram, ({ share }) => share)).toBeCloseTo(1, 12);
      expect(result.mse).toBeGreaterThan(0);
      if (result.loss === "constant") expect(result.regret).toBeCloseTo(result.estimateLoss, 9);
    }
  });

  test("a scoring penalty changes the charge for misses, and no action", () => {
    const [told] = simulate(rows, { ...judged, compare: "policy", replications: 300 }).results;
    const [scored] = simulate(rows, { ...judged, compare: "policy", scoringPenalty: 2, replications: 300 }).results;
    expect([scored.penalty, scored.scoringPenalty, scored.misses]).toEqual([10, 2, told.misses]);
    expect(scored.estimateLoss).toBeCloseTo(told.missLoss / 5 + told.needlessLoss, 9);
  });

  test("proportions give what percentages do, in their own units", () => {
    const inPercent = simulate(rows, { ...three, replications: 300 }).results;
    const shares = rows.map((row) => ({ ...row, truth: row.truth / 100 }));
    const { results } = simulate(shares, { ...three, percent: false, threshold: "20%", replications: 300 });
    for (const [i, { estimateLoss }] of results.entries())
      expect(1e4 * estimateLoss).toBeCloseTo(inPercent[i].estimateLoss, 7);
  });

  test("the money's quantiles are those of the sorted amounts, to a thousandth", () => {
    const random = createRandom(2);
    const values = Array.from({ length: 5000 }, (_, i) => (i % 10 === 0 ? 0 : 1e6 * Math.exp(random.normal())));
    const amounts = new Amounts();
    for (const value of values) amounts.add(value);
    values.sort((a, b) => a - b);
    const [lower, median, upper] = amounts.quantiles([0.05, 0.5, 0.95]);
    expect(lower).toBe(0);
    expect(median / values[2499]).toBeCloseTo(1, 3);
    expect(upper / values[4749]).toBeCloseTo(1, 3);
  });
});

describe("closed forms", () => {
  test.each([{}, { direction: "below", loss: "linear" }, { loss: "exponential", lossScale: 4 }])(
    "agree with sampling where errors are normal and the parameters all but known: %o",
    (more) => {
      const many = country(1500, () => 100);
      const options = { ...three, ...more, percent: false, se: "earlierSe", replications: more.lossScale ? 30 : 200 };
      for (const result of simulate(many, options).results) {
        expect(Math.abs(result.estimateLoss - result.closedFormEstimateLoss)).toBeLessThan(4 * result.estimateLossSe);
        expect(Math.abs(result.regret - result.closedFormRegret)).toBeLessThan(4 * result.regretSe);
      }
    },
  );

  test("stand alone without replications", () => {
    const { results, summary } = simulate(rows, { ...judged, replications: 0 });
    const sampled = simulate(rows, { ...three, replications: 2 }).results;
    expect(summary.replications).toBe(0);
    expect(results.map(({ regret }) => regret)).toEqual(sampled.map(({ closedFormRegret }) => closedFormRegret));
    expect(results[0]).toMatchObject({ regretSe: null, asked: null, coverage: null, bias: 0, failures: 0 });
    expect(results[0].mse).toBeCloseTo(total(rows, ({ truth, n }) => (truth * (100 - truth)) / n) / 24, 10);
  });
});

describe("repeatability", () => {
  test("blocks may run in any order, and on copies of the task", () => {
    const options = { scenario: "illiteracy", compare: "composite,policy", auxiliary: "previous", replications: 1100 };
    const job = prepareSimulation(undefined, options);
    const blocks = Array.from({ length: blockCount(job.task) }, (_, i) => i);
    expect(blocks.length).toBeGreaterThan(2);
    const run = blockRunner(structuredClone(job.task));
    for (const block of blocks.reverse().map(run).reverse()) job.add(structuredClone(block));
    expect(job.finish()).toEqual(simulate(options));
  });

  test("a rule meets the same samples whatever its rivals, the auxiliaries or the order of rows", () => {
    const [alone] = simulate(rows, { ...judged, compare: "direct", replications: 200 }).results;
    const among = simulate([...rows].reverse(), {
      ...judged,
      compare: "composite,direct",
      auxiliary: "earlier:earlierSe",
      replications: 200,
    });
    expect(among.results[1].estimateLoss).toBe(alone.estimateLoss);
    expect(among.areas[0].area).toBe("A23");
    expect(simulate(rows, { ...judged, compare: "direct", replications: 200, seed: 2 }).results[0].regret).not.toBe(
      alone.regret,
    );
  });

  test("the provenance runs it again", () => {
    for (const [data, options] of [
      [rows, { ...three, penalty: "5,10", replications: 20 }],
      [null, { scenario: "activity", replications: 2 }],
    ]) {
      const result = simulate(data, options);
      expect(simulate(data, result.provenance.options)).toEqual(result);
      expect(JSON.parse(JSON.stringify(result))).toEqual(result);
    }
  });
});

describe("failed replications", () => {
  const rare = ["a", "b", "c"].map((area) => ({ area, truth: 0.05, n: 4 }));

  test("are counted and reported", () => {
    const { results, warnings } = simulate(rare, {
      threshold: 0.04,
      penalty: 5,
      compare: "direct,composite",
      replications: 2000,
    });
    // A model has nothing to work on when all twelve answers are no.
    expect(Math.abs(results[1].failures / 2000 - 0.95 ** 12)).toBeLessThan(0.04);
    expect(results[0].failures).toBe(0);
    expect(warnings.find(({ code }) => code === "failed-replications").message).toContain(`"composite" failed in 1,0`);
  });

  test("are an error when there is nothing else", () => {
    expect(() => simulate(rare.slice(0, 1), { threshold: 0.04, penalty: 5, compare: "composite" })).toThrow(
      /failed on every sample/,
    );
  });
});
