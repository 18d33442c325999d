import { describe, expect, test } from "vitest";
import { decide } from "../../src/api/decide.js";
import { prepareSimulation, simulate } from "../../src/api/simulate.js";
import { methodAndRule } from "../../src/simulation/options.js";
import { Trial } from "../../src/simulation/trial.js";
import { country, judged, total } from "./country.js";

/** The first sample of a simulation, as a table that decide can read, and what each contender made of it. */
function firstSample(rows, options, seed) {
  const [experiment] = prepareSimulation(rows, options).task.experiments;
  const trial = new Trial(experiment);
  const { replicate, cells } = trial;
  trial.draw(seed, 0);
  const { estimate } = replicate.column;
  const auxiliary = options.auxiliary && replicate.companions().samples[0];
  const sample = rows.map((row, i) => ({
    ...row,
    count: Math.round((estimate[i] * row.n) / 100) || 0,
    mean: estimate[i],
    earlier: auxiliary?.estimate[i] ?? row.earlier,
  }));
  return { sample, actions: trial.decide(cells[0]).actions };
}

const large = country();
const small = country(24, (i) => (i % 6 === 0 ? 0 : 1 + 4 * i));
const tiny = country(24, (i) => 1 + 3 * i);
const chain = large.slice(1).map((row, i) => ({ from: large[i].area, to: row.area }));

const cases: [string, object[], object][] = [];
for (const name of [
  "direct",
  "composite",
  "policy",
  "posterior",
  "auto",
  "fay-herriot",
  "direct:policy",
  "direct:auto",
  "composite:posterior",
]) {
  cases.push(
    [name, large, {}],
    [name, small, {}],
    [name, tiny, { direction: "below", threshold: "line", penalty: "stake" }],
  );
}
for (const variances of ["direct", "pooled", "truncated", "shrunk"])
  cases.push(["policy", tiny, { variances }], ["auto", large, { variances }]);
for (const name of ["composite", "policy", "auto"]) {
  cases.push(
    [name, large, { auxiliary: "earlier:earlierSe" }],
    [name, large, { auxiliary: "earlier", direction: "below" }],
    [name, small, { auxiliary: "earlier:earlierSe", loss: "linear" }],
  );
}
cases.push(
  ["auto", small, { covariates: "x" }],
  ["policy", small, { covariates: "x" }],
  ["nonparametric:posterior", large, {}],
  ["fay-herriot:auto", large, { covariates: "x", fit: "ml", transform: "arcsine" }],
  ["auto", large, { neighbours: chain }],
  ["policy", large, { loss: "exponential", lossScale: 5 }],
  ["policy", large, { loss: "constant", penalty: 0.2 }],
  // Samples of 100 often land exactly on the threshold.
  ["policy", country(40, () => 100), { penalty: 1 }],
  ["direct", country(40, () => 100), {}],
);

describe("a replication does what decide does on the same sample", () => {
  test.each(cases.map(([name, rows, more], i) => ({ name, rows, more, i })))(
    "$i: $name $more",
    ({ name, rows, more }) => {
      const options = { ...judged, ...more };
      for (const seed of [1, 2, 3]) {
        const { sample, actions } = firstSample(rows, { ...options, compare: name }, seed);
        const { areas, summary } = decide(sample, {
          ...options,
          ...methodAndRule(name, ""),
          area: "area",
          count: "count",
          size: "n",
        });
        expect([...actions.act]).toEqual(areas.map(({ action }) => Number(action === "intervene")));
        for (const [i, { policyEstimate, estimate }] of areas.entries()) {
          const shown = summary.rule === "plug-in" ? estimate : policyEstimate;
          if (shown !== null) expect(actions.value[i]).toBeCloseTo(shown, 7);
        }
      }
    },
  );

  test("with means whose standard errors are known", () => {
    const options = { threshold: 20, penalty: 10, se: "earlierSe", size: "n", covariates: "x" };
    const { sample, actions } = firstSample(large, { ...options, compare: "auto" }, 1);
    const { areas } = decide(sample, { ...options, area: "area", estimate: "mean" });
    expect([...actions.act]).toEqual(areas.map(({ action }) => Number(action === "intervene")));
  });
});

describe("one replication's scores follow from decide's result", () => {
  const decided = (name, more) => {
    const { sample } = firstSample(large, { ...judged, compare: name }, 4);
    return decide(sample, { ...judged, ...more, ...methodAndRule(name, ""), area: "area", count: "count", size: "n" });
  };
  const simulated = (name, more) => simulate(large, { ...judged, ...more, compare: name, seed: 4, replications: 1 });

  test("losses, errors and coverage", () => {
    const { areas, summary } = decided("auto", { level: 60 });
    const { results, summary: own } = simulated("auto", { level: 60, scoringPenalty: 3 });
    const rows = large.map((row, i) => ({ ...areas[i], ...row }));
    const missed = rows.filter((row) => row.truth > 20 && row.action === "none");
    const needless = rows.filter((row) => row.truth <= 20 && row.action === "intervene");
    expect(needless.length).toBeGreaterThan(0);
    const [result] = results;
    expect([result.misses, result.needlessActions]).toEqual([missed.length, needless.length]);
    expect(result.needlessPopulation).toBe(total(needless, (row) => row.people));
    expect(result.needlessLoss).toBeCloseTo(
      total(needless, (row) => row.people * (row.policyEstimate - row.truth) ** 2),
      6,
    );
    expect(result.missRegret).toBeCloseTo(
      total(missed, (row) => 3 * row.people * (row.truth - 20) ** 2),
      9,
    );
    expect(result.mse).toBeCloseTo(total(rows, (row) => (row.estimate - row.truth) ** 2) / 24, 9);
    expect(result.coverage).toBeCloseTo(
      total(rows, (row) => +(row.lower <= row.truth && row.truth <= row.upper)) / 24,
      12,
    );
    expect(result.nearerThanDirect).toBeCloseTo(
      total(rows, (row) => +(Math.abs(row.estimate - row.truth) < Math.abs(row.direct - row.truth))) / 24,
      12,
    );
    expect(result.regretSe).toBeNull();
    expect(own.contenders[0].choices).toEqual([{ method: summary.method, rule: summary.rule, share: 1 }]);
  });

  test.each(["optimal", "equal", "proportional", "threshold", "withdraw"])("the %s provision", (provision) => {
    const money = { budget: 60, unitCost: 2, provision };
    const { areas, summary } = decided("policy", money);
    const [result] = simulated("policy", money).results;
    const loss = total(
      large.map((row, i) => ({ ...row, award: areas[i].award / (2 * row.people) })),
      ({ truth, award, people }) =>
        people * (truth > 20 ? 10 * Math.max(0, truth - 20 - award) ** 2 : award > 0 ? (20 + award - truth) ** 2 : 0),
    );
    expect(summary.budget.asked).toBeGreaterThan(60);
    expect(result.asked.mean).toBeCloseTo(summary.budget.asked, 8);
    expect(result.asked.overBudget).toBe(1);
    expect(result.provisions[0].granted).toBeCloseTo(summary.budget.granted, 8);
    expect(result.provisions[0].budgetLoss).toBeCloseTo(loss, 6);
  });

  test("areas funded whole", () => {
    const money = { budget: 20, cost: "price" };
    const { areas, summary } = decided("auto", money);
    const [{ provisions, asked }] = simulated("auto", money).results;
    const wrong = large.filter((row, i) => row.truth > 20 !== areas[i].award > 0);
    expect([asked.mean, provisions[0].granted]).toEqual([summary.budget.asked, summary.budget.granted]);
    expect(provisions[0].budgetLoss).toBeCloseTo(
      total(wrong, (row) => row.people * (row.truth > 20 ? 10 : 1) * (row.truth - 20) ** 2),
      8,
    );
  });
});
