import { expect, test } from "vitest";
import { AreawiseError, decide } from "../../src/index.js";
import { createRandom } from "../../src/numerics/random.js";

/** A small awkward table, and options drawn without regard to whether they go together. */
function randomCase(seed) {
  const random = createRandom(81, seed);
  const oneOf = (...values) => values[random.below(values.length)];
  const sometimes = (chance, options) => (random.uniform() < chance ? options : {});
  const [areas, rate, typical] = [oneOf(1, 2, 3, 5, 12, 30), oneOf(0.01, 0.3, 0.98), oneOf(2, 30, 1e6)];
  const spread = oneOf(0, 1);
  const rows = Array.from({ length: areas }, (_, i) => {
    const n = random.uniform() < 0.1 ? 0 : 1 + random.below(typical);
    const count = random.binomial(n, rate ** Math.exp(spread * random.normal()));
    const se = oneOf(0.05, 0.05, 0.2, 1e-7, 0, null);
    return {
      area: `a${i}`,
      next: `a${(i + 1) % areas}`,
      n,
      count,
      y: n ? count / n : null,
      se,
      x: random.normal(),
      people: oneOf(0, 1, 50, 1e6),
      cost: oneOf(0, 1, 7),
    };
  });
  const records = rows.flatMap(({ area, n }) =>
    Array.from({ length: Math.min(n, 12) }, () => ({
      area,
      yes: Number(random.uniform() < rate),
      amount: random.normal(),
      g: oneOf("f", "m"),
      c: random.below(4),
      w: oneOf(1, 3, 0),
    })),
  );
  const fromRecords = {
    frame: rows,
    value: oneOf("yes", "amount", "yes,amount"),
    ...sometimes(0.5, { weight: "w" }),
    ...sometimes(0.5, { cluster: "c" }),
    ...sometimes(0.3, { by: "g", target: "f" }),
  };
  const shape = oneOf(
    { count: "count", size: "n" },
    { count: "count", size: "n" },
    { estimate: "y", se: "se", ...sometimes(0.5, { zeroIsExact: true }) },
    fromRecords,
  );
  const options = {
    area: "area",
    population: "people",
    ...shape,
    ...oneOf(
      {},
      { covariates: "x" },
      { auxiliary: "x" },
      { auxiliary: "x:se" },
      { neighbours: rows },
      { transform: oneOf("log", "logit", "arcsine") },
      { method: oneOf("direct", "composite", "nonparametric") },
      { method: oneOf("fay-herriot", "logit"), fit: oneOf("ml", "adjusted") },
      { variances: oneOf("direct", "pooled", "truncated", "shrunk") },
      { mean: rate, betweenVariance: oneOf(0, 0.01) },
    ),
    ...sometimes(0.1, { mse: "bootstrap", resamples: 20 }),
    ...sometimes(0.15, { benchmark: oneOf(rate, "direct"), benchmarkMethod: oneOf("ratio", "difference") }),
    threshold: oneOf(rate, rate, 0, 1, 0.5, -3),
    penalty: oneOf(1e-6, 1, "5..20", 1e6),
    direction: oneOf("above", "below"),
    rule: oneOf("auto", "policy", "posterior", "hedged", "plug-in"),
    ...oneOf(
      {},
      { loss: "constant" },
      { loss: "linear" },
      { loss: "exponential", lossScale: 0.5 },
      { needlessLoss: "constant", lossScale: 0.1 },
    ),
    ...sometimes(0.5, {
      budget: oneOf(0, 0.5, 1e9),
      ...oneOf({}, { cost: "cost" }, { provision: "equal" }, { roundTo: 0.01 }),
    }),
    ...sometimes(0.15, { resurvey: 30 }),
  };
  return { data: shape === fromRecords ? records : rows, options };
}

function faultOf({ areas, summary }, options) {
  const text = JSON.stringify({ areas, summary }, (_, value) =>
    typeof value === "number" && !Number.isFinite(value) ? "NOT FINITE" : value,
  );
  if (text.includes("NOT FINITE")) return "a number is not finite";
  if (areas.reduce((total, { award }) => total + award, 0) > options.budget) return "the awards exceed the budget";
  if (summary.method === "direct") return undefined;
  const odd = areas.find(
    ({ estimate, se, lower, upper, probability, expectedRegret, breakEvenPenalty, award, resurveyValue }) => {
      const missing = [estimate, se, lower, upper, probability, expectedRegret, resurveyValue].includes(null);
      const undecided =
        (summary.rule !== "plug-in" && breakEvenPenalty === null) ||
        (options.budget !== undefined && !(award !== null && award >= 0));
      return missing || undecided || lower > upper || probability < 0 || probability > 1 + 1e-9;
    },
  );
  return odd && JSON.stringify(odd);
}

test("any mix of awkward data and options gives a whole result or a typed error", () => {
  const faults = [];
  let results = 0;
  for (let seed = 0; seed < 1500; seed++) {
    const { data, options } = randomCase(seed);
    let fault: string | undefined;
    try {
      fault = faultOf(decide(data, options), options);
      results++;
    } catch (error) {
      if (!(error instanceof AreawiseError)) fault = error.stack.split("\n").slice(0, 2).join();
    }
    if (fault)
      faults.push(
        `${seed} ${JSON.stringify({ ...options, frame: undefined, neighbours: options.neighbours?.length })}: ${fault}`,
      );
  }
  expect(faults).toEqual([]);
  expect(results).toBeGreaterThan(600);
});
