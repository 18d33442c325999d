// Every benchmark in one run, each in a process of its own so that peak memory is its own. It needs R with survey,
// metafor, lme4, readxl and data.table, and Chromium. Name some to run only those: npm run bench -- peers spatial
import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";

const benchmarks: Record<string, string[]> = {
  peers: [],
  hierarchical: [],
  "national-size": ["--large"],
  reading: [],
  census: ["--large"],
  spatial: [],
  temporal: [],
  budget: [],
  simulation: [],
  page: [],
};
const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks);
const unknown = asked.find((name) => !Object.hasOwn(benchmarks, name));
if (unknown) throw new Error(`There is no benchmark ${unknown}. Choose from ${Object.keys(benchmarks).join(", ")}.`);

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
for (const name of asked) {
  console.log(`\n## ${name}\n`);
  const { status } = spawnSync(process.execPath, ["--import", "tsx", `bench/${name}.ts`, ...benchmarks[name]], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
