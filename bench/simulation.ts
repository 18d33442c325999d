// Times simulate, inside one process and on one thread, against the same study in vectorised R.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import type { simulate as Simulate } from "../src/api/simulate.js";
import { COMMAND, cost, duration, printTable, requireAgreement, timeNode } from "./measure.js";

const REPLICATIONS = 10_000;
const RUNS = 9;
const STUDY = { scenario: "unemployment", compare: "direct,composite,policy" } as const;

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Bundled as the package is, since a TypeScript loader adds work of its own to every closure. */
async function bundledSimulate(): Promise<typeof Simulate> {
  const entryPoints = [beside("../src/api/simulate.ts")];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", target: "node20", write: false });
  return (await import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`))
    .simulate;
}

function timed<Result>(work: () => Result): { first: number; fastest: number; result: Result } {
  const runs = Array.from({ length: RUNS }, () => {
    const started = performance.now();
    const result = work();
    return { seconds: (performance.now() - started) / 1000, result };
  });
  return { first: runs[0].seconds, fastest: Math.min(...runs.map(({ seconds }) => seconds)), result: runs[0].result };
}

export async function run(): Promise<void> {
  const simulate = await bundledSimulate();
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
      "60 districts, three estimators",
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
  const [fewer, more] = [1, 10].map((times) => {
    const words = `simulate --scenario ${STUDY.scenario} --compare ${STUDY.compare} --replications ${times * REPLICATIONS}`;
    return cost(timeNode([COMMAND, ...words.split(" ")], 3));
  });
  console.log(`The whole command took ${fewer} for 10,000 replications, and ${more} for ten times as many.`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await run();
