// Times simulate against the same study in vectorised R, and with the default model against one decide. Build first.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type * as Library from "../src/index.js";
import { COMMAND, cost, duration, printTable, requireAgreement, type Timing, timeNode, WORK } from "./measure.js";

const REPLICATIONS = 10_000;
const RUNS = 9;
const STUDY = { scenario: "unemployment", compare: "direct,composite,policy" } as const;

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

function command(words: string, runs: number): Timing {
  return timeNode([COMMAND, ...words.split(" ")], runs);
}

function timed<Result>(work: () => Result): { first: number; fastest: number; result: Result } {
  const runs = Array.from({ length: RUNS }, () => {
    const started = performance.now();
    const result = work();
    return { seconds: (performance.now() - started) / 1000, result };
  });
  return { first: runs[0].seconds, fastest: Math.min(...runs.map(({ seconds }) => seconds)), result: runs[0].result };
}

// The built library, since a TypeScript loader adds work of its own to every closure.
const { simulate }: typeof Library = await import(new URL("../dist/index.js", import.meta.url).href);

function papersEstimators(): void {
  const ours = timed(() => simulate({ ...STUDY, replications: REPLICATIONS }));
  const bivariate = timed(() => simulate({ ...STUDY, auxiliary: "previous", replications: 2000 }));
  const rows = ours.result.areas
    .filter(({ rule }) => rule === "direct")
    .map(({ truth, population, n }) => `${truth},${population},${n}\n`);
  const peer = spawnSync("Rscript", [beside("simulation.R"), String(REPLICATIONS), String(RUNS)], {
    input: `truth,population,n\n${rows.join("")}`,
    encoding: "utf8",
  });
  if (peer.status !== 0) throw new Error(`This benchmark needs Rscript. ${peer.error ?? peer.stderr}`);
  const [lossesAlone, inFull, ...figures] = peer.stdout.trim().split(" ").map(Number);
  const { results } = ours.result;
  for (const [k, { rule, estimateLoss, estimateLossSe }] of results.entries()) {
    if (!(Math.abs(estimateLoss - figures[k]) < 5 * Math.SQRT2 * (estimateLossSe ?? 0)))
      throw new Error(`The two studies differ: ${rule} loses ${estimateLoss} here and ${figures[k]} in R.`);
  }
  // Two independent sets of samples, so the MSEs agree only within their Monte Carlo error.
  requireAgreement(
    "Mean squared errors",
    results.map(({ mse }) => mse ?? NaN),
    figures.slice(3),
    0.02,
  );
  const against = (work: string, theirs: number): string[] => [
    work,
    duration(ours.fastest),
    duration(ours.first),
    duration(theirs),
    (theirs / ours.fastest).toFixed(1),
  ];
  printTable(
    [
      "60 districts, three estimators, the library on one thread",
      `areawise, best of ${RUNS}`,
      "Its first run",
      `R, best of ${RUNS}`,
      "Times as fast",
    ],
    [
      against("10,000 replications, the same scores in R", inFull),
      against("10,000 replications, only the three losses in R", lossesAlone),
      ["2,000 bivariate replications", duration(bivariate.fastest), duration(bivariate.first), "", ""],
    ],
  );

  // R is quickest on 10,000 replications at a time, so it is charged that rate, and nothing for starting.
  const study = `simulate --scenario ${STUDY.scenario} --compare ${STUDY.compare} --format json --replications`;
  const sizes = [10, 100].map((times) => ({ times, own: command(`${study} ${times * REPLICATIONS}`, 3) }));
  const alone = command(`${study} ${10 * REPLICATIONS} --threads 1`, 3);
  if (alone.stdout !== sizes[0].own.stdout) throw new Error("One thread and all of them give different bytes.");
  printTable(
    ["The whole command", "areawise", "R, the same scores", "Times as fast", "Target"],
    [{ times: 10, own: alone }, ...sizes].map(({ times, own }) => [
      `${(times * REPLICATIONS).toLocaleString("en")} replications, ${own === alone ? "one thread" : "all cores"}`,
      cost(own),
      duration(times * inFull),
      ((times * inFull) / own.seconds).toFixed(1),
      own === alone ? "" : "3",
    ]),
  );
}

/** The hierarchical model and the capped budget on every sample, beside one decide command on a sample of that country. */
function defaults(): void {
  const { areas } = simulate({ scenario: STUDY.scenario, compare: "direct", replications: 0 });
  const path = `${WORK}/districts.csv`;
  const rows = areas.map(({ area, truth, n, population }) => [
    area,
    Math.round((truth * Number(n)) / 100),
    n,
    population,
  ]);
  writeFileSync(path, ["area,count,n,population", ...rows].join("\n"));
  const judgement = "--percent --population population --threshold 20 --penalty 10 --unit-cost 1 --budget 55";
  const decide = command(`decide ${path} --area area --count count --size n ${judgement}`, 15);
  const study = `simulate --scenario ${STUDY.scenario} --budget 55 --compare auto --replications`;
  const plan = `plan --scenario ${STUDY.scenario} --budget 70 --interview-cost 0.0002`;
  const jobs = [
    ["`simulate`, 1,000 replications", `${study} 1000`, "100"],
    ["The same on one thread", `${study} 1000 --threads 1`, ""],
    ["`simulate`, 10,000 replications", `${study} 10000`, "1,000"],
    [
      "`plan`, 1,000 replications of one split",
      `${plan} --sample-sizes 17500 --allocation equal --replications 1000`,
      "100",
    ],
    ["`plan` by default: 100 replications of 48 splits", plan, ""],
  ];
  printTable(
    [
      "60 districts, the default model and budget",
      "Whole command",
      `Times one \`decide\` (${duration(decide.seconds)})`,
      "Target",
    ],
    jobs.map(([work, words, target]) => {
      const own = command(words, 1);
      return [work, cost(own), (own.seconds / decide.seconds).toFixed(0), target];
    }),
  );
}

papersEstimators();
defaults();
