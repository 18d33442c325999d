// Times the capped provision beside the optimal one, in decide at national size and in a simulation.
// With the folder of an earlier build as its argument, the optimal provision is that build's.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Library from "../src/index.js";
import { createRandom } from "../src/numerics/random.js";
import { duration, median, printTable } from "./measure.js";

const AREAS = 3141;
const load = (root: string): Promise<typeof Library> => import(pathToFileURL(resolve(root, "dist/index.js")).href);
const [ours, peer] = await Promise.all([load("."), load(process.argv[2] ?? ".")]);

/** The median processor time of each piece of work, taken in turn so that both meet the same machine. */
function timesOf(works: readonly (() => unknown)[], runs: number): number[] {
  const times = works.map((): number[] => []);
  for (let run = 0; run < runs; run++) {
    for (const [k, work] of works.entries()) {
      const before = process.cpuUsage();
      work();
      const { user, system } = process.cpuUsage(before);
      times[k].push((user + system) / 1e6);
    }
  }
  return times.map(median);
}

const random = createRandom(1, 0);
const counties = Array.from({ length: AREAS }, (_, area) => {
  const n = 20 + random.below(200);
  const rate = 1 / (1 + Math.exp(1.4 - 0.5 * random.normal()));
  const count = Array.from({ length: n }, () => random.uniform()).filter((draw) => draw < rate).length;
  return { area, n, count, people: Math.round(25_000 * Math.exp(1.3 * random.normal())) };
});
const columns = { area: "area", count: "count", size: "n", population: "people" };
const terms = { ...columns, threshold: 0.25, penalty: 10, rule: "posterior" } as const;

const rows: string[][] = [];
for (const method of ["fay-herriot", "logit"] as const) {
  const asked = Number(ours.decide(counties, { ...terms, method, unitCost: 300 }).summary.budget?.asked);
  for (const share of [0.2, 0.8]) {
    const money = { ...terms, method, unitCost: 300, budget: Math.round(share * asked) };
    const [capped, optimal, ourRest, theirRest] = timesOf(
      [
        () => ours.decide(counties, money),
        () => peer.decide(counties, { ...money, provision: "optimal" }),
        () => ours.decide(counties, { ...terms, method }),
        () => peer.decide(counties, { ...terms, method }),
      ],
      15,
    );
    const times = [capped - ourRest, optimal - theirRest];
    rows.push([`${AREAS} areas, ${method}, ${100 * share}% of the asks`, ...cells(times)]);
  }
}
const study = { scenario: "unemployment", compare: "policy", budget: 55, replications: 1000 } as const;
const simulations = [() => ours.simulate(study), () => peer.simulate({ ...study, provision: "optimal" })];
rows.push(["1,000 replications of 60 areas", ...cells(timesOf(simulations, 1))]);

console.log("For decide, the time is what the budget adds, with its comparison of all the provisions.\n");
printTable(["Case", "capped", "optimal", "Ratio"], rows);

function cells([capped, optimal]: readonly number[]): string[] {
  return [duration(capped), duration(optimal), (capped / optimal).toFixed(2)];
}
