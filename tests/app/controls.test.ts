// The page decides again from what a saved report holds. For every model, that must be what the library decides afresh.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { decideResult } from "../../src/analysis/results/decide-rows.js";
import { decideOn, prepareDecision } from "../../src/api/decide.js";
import { decidingTasks } from "../../src/app/work/deciding.js";
import { decide, readTable } from "../../src/index.js";
import { METHODS } from "../../src/models/methods.js";
import { createRandom } from "../../src/numerics/random.js";
import { judgementOptions } from "../../src/options/decide.js";
import { resolveOptions } from "../../src/options/declare.js";
import { reportFrom, reportText } from "../../src/report/page/encoding.js";
import { reportOf, restoredBasis } from "../../src/report/page/report.js";

const random = createRandom(4);
const areas = Array.from({ length: 30 }, (_, i) => {
  const x = random.normal();
  return {
    area: `A${i}`,
    x,
    n: 40,
    yes: Math.round(12 + 3 * x + 2 * random.normal()),
    people: 500 + 40 * i,
    units: 60,
  };
});
const rounds = [1, 2, 3, 4].flatMap((year) => areas.map((row) => ({ ...row, year, yes: row.yes + random.below(5) })));
const neighbours = areas.slice(1).map(({ area }, i) => ({ area, other: areas[i].area }));
const counts = { area: "area", count: "yes", size: "n", population: "people" };
const [survey, census] = await Promise.all(
  ["survey", "census"].map((name) => readTable(readFileSync(`demo/poverty-${name}.csv`))),
);
const poverty = {
  area: "district",
  value: "income",
  below: 1100,
  covariates: "schooling",
  census,
  censusCount: "households",
};

const NEEDS = {
  spatial: [areas, { ...counts, neighbours }],
  temporal: [rounds, { ...counts, period: "year" }],
  "nested-error": [survey, poverty],
};
const MODELS = {
  ...Object.fromEntries(
    METHODS.map((method) => {
      const [data, options] = NEEDS[method] ?? [areas, counts];
      return [method, [data, { ...options, method }]];
    }),
  ),
  "the default with units": [areas, { ...counts, units: "units", covariates: "x" }],
  "the default with a mixture": [areas, { ...counts, effects: "mixture" }],
  "the default with neighbours": NEEDS.spatial,
  "the default with rounds": NEEDS.temporal,
  "the default with a census": NEEDS["nested-error"],
};

const FIRST = { threshold: "30%", penalty: 3 };
const MOVES = [
  { threshold: "25%", penalty: "2..10", budget: 5000, costPerPerson: 20, minAward: 100 },
  { threshold: "28%", penalty: 2, direction: "below", loss: "linear" },
  { top: 5 },
  { top: 8, direction: "below" },
];

describe.each(Object.entries(MODELS))("with %s", (_, [data, model]) => {
  test("each move of the controls gives the areas and the summary that the library gives", () => {
    const { basis, judgements } = prepareDecision(data, { ...model, ...FIRST });
    const stored = reportFrom(reportText(reportOf(decideOn(basis, judgements), basis))).basis;
    const tasks = decidingTasks();
    tasks.load(structuredClone(stored));
    for (const move of MOVES) {
      const judgement = structuredClone(tasks.judge(resolveOptions(judgementOptions, move)));
      const shown = decideResult(restoredBasis(stored), judgement);
      const expected = decide(data, { ...model, ...move });
      expect(JSON.stringify([shown.areas, shown.summary])).toBe(JSON.stringify([expected.areas, expected.summary]));
    }
  });
});
