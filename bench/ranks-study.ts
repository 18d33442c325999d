// How often the intervals of ranks, groups and counts cover, on countries drawn from a model. See docs/methods/ranks.md.
import { type DecideOptions, decide } from "../src/index.js";
import { createRandom } from "../src/numerics/random.js";

const REPLICATIONS = Number(process.argv[2] ?? 60);
const THRESHOLD = 30;

/** A square map in blocks of 4 by 4. Its area effects follow an autoregression, and a quarter of its areas are unsampled. */
function country(side: number, correlation: number, seed: number) {
  const random = createRandom(seed);
  const areas = Array.from({ length: side * side }, (_, area) => area);
  const near = areas.map((i) =>
    [i % side > 0 ? i - 1 : -1, i % side < side - 1 ? i + 1 : -1, i - side, i + side].filter((j) => j in areas),
  );
  const shocks = areas.map(() => 0.3 * random.normal());
  let effects = shocks;
  for (let round = 0; round < 60; round++)
    effects = shocks.map(
      (shock, i) => shock + (correlation * near[i].reduce((sum, j) => sum + effects[j], 0)) / near[i].length,
    );
  const rows = areas.map((area) => {
    const x = random.normal();
    const rate = 1 / (1 + Math.exp(1.2 - 0.3 * x - effects[area]));
    const n = random.uniform() < 0.25 ? 0 : 20 + random.below(100);
    const block = `${Math.floor(area / side / 4)}-${Math.floor((area % side) / 4)}`;
    return { area, x, n, yes: random.binomial(n, rate), truth: 100 * rate, people: 1 + random.below(9), block };
  });
  return { rows, neighbours: near.flatMap((others, from) => others.map((to) => ({ from, to }))) };
}

function study(side: number, correlation: number, model: DecideOptions): string[] {
  const hits: number[][] = [[], [], [], []];
  const covers = (k: number, value: number, lower: number | null, upper: number | null) =>
    hits[k].push(Number(value >= Number(lower) && value <= Number(upper)));
  for (let seed = 0; seed < REPLICATIONS; seed++) {
    const { rows, neighbours } = country(side, correlation, seed);
    const columns = { area: "area", count: "yes", size: "n", population: "people", group: "block", percent: true };
    const options = { ...columns, ...model, ...(model.method === "spatial" && { neighbours }), top: side };
    const { areas, groups = [], summary } = decide(rows, { ...options, threshold: THRESHOLD });
    const truths = rows.map(({ truth }) => truth);
    for (const { area, rankLower, rankUpper } of areas)
      covers(0, truths.filter((truth) => truth >= truths[Number(area)]).length, rankLower, rankUpper);
    for (const group of groups) {
      const total = group.areas.reduce((sum, area) => sum + rows[Number(area)].people * truths[Number(area)], 0);
      covers(1, total / Number(group.population), group.lower, group.upper);
    }
    covers(2, truths.filter((truth) => truth > THRESHOLD).length, summary.areasBeyondLower, summary.areasBeyondUpper);
    if (seed % 4 > 0) continue;
    const again = decide(rows, { ...options, seed: 2 }).areas;
    hits[3].push(Number(again.every(({ action }, place) => action === areas[place].action)));
  }
  return hits.map((own) => ((100 * own.reduce((a, b) => a + b)) / own.length).toFixed(0));
}

const cases: [string, number, DecideOptions][] = [
  ["Composite", 0, { method: "composite" }],
  ["Logit", 0, { method: "logit", covariates: "x" }],
  ["Logit", 0.8, { method: "logit", covariates: "x" }],
  ["Spatial on logits", 0.8, { method: "spatial", covariates: "x", transform: "logit" }],
];
console.log("| Model | Spatial correlation | Areas | Ranks | Groups | `areasBeyond` | Same K with another seed |");
console.log("|---|---|---|---|---|---|---|");
for (const [name, correlation, model] of cases)
  for (const side of [8, 16])
    console.log(`| ${[name, correlation, side * side, ...study(side, correlation, model)].join(" | ")} |`);
