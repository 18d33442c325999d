// Are the MSEs and intervals honest? Prints the tables of docs/accuracy.md.
// Run: npx tsx bench/mse-study.ts [--only many,few,auxiliary,populations] [POPULATION.csv ...]
// A population file has the columns area, truth (percent), n (0 for unsampled) and, if it likes, covariate.

import { parseArgs } from "node:util";
import { bootstrapped } from "../src/models/adjust/bootstrap.js";
import { composite } from "../src/models/area/composite/model.js";
import { fitAndPredict } from "../src/models/fit.js";
import type { Prediction } from "../src/models/model.js";
import { createRandom } from "../src/numerics/random.js";
import { studyPopulation } from "./mse-populations.js";
import { type Scenario, scenarios, withAuxiliary } from "./mse-scenarios.js";
import { printRow, printTable, Score } from "./mse-score.js";

const MANY_AREAS = 200;
const FEW_AREAS = 15;

function addFit(score: Score, truth: Float64Array, { estimate, mse, predictive }: Prediction): void {
  score.add(truth, (area) => ({
    estimate: estimate[area],
    mse: mse[area],
    lower: predictive.quantile(area, 0.025),
    upper: predictive.quantile(area, 0.975),
  }));
}

function study({ model, settings, draw }: Scenario, areas: number, replications: number, resamples = 0): Score {
  const score = new Score();
  for (let replication = 0; replication < replications; replication++) {
    const { truth, input } = draw(areas, createRandom(1, replication));
    const seeded = { ...settings, seed: 2 + replication };
    const fit = fitAndPredict(model, input, seeded);
    addFit(score, truth, resamples > 0 ? bootstrapped(fit.fitted, fit, resamples) : fit);
  }
  return score;
}

function manyAreas(): void {
  printTable(`${MANY_AREAS} areas`, ["Model", "MSE ratio", "Coverage, %"]);
  for (const scenario of scenarios) {
    const score = study(scenario, MANY_AREAS, scenario.costly ? 150 : 1000);
    printRow([scenario.name, ...score.cells()]);
    if (!score.meetsTarget()) process.exitCode = 1;
  }
}

function fewAreas(): void {
  printTable(`${FEW_AREAS} areas`, ["Model", "MSE ratio", "Coverage, %", "Bootstrap: ratio", "Bootstrap: coverage, %"]);
  for (const scenario of scenarios) {
    const formula = study(scenario, FEW_AREAS, scenario.costly ? 1000 : 4000);
    const bootstrap = study(scenario, FEW_AREAS, scenario.costly ? 150 : 1000, 100);
    printRow([scenario.name, ...formula.cells(), ...bootstrap.cells()]);
  }
}

function auxiliary(): void {
  const counts = [FEW_AREAS, 60, MANY_AREAS];
  printTable("Real MSE, bivariate over univariate", ["Correlation", ...counts.map((areas) => `${areas} areas`)]);
  for (const correlation of [0.9, 0.7, 0]) {
    const draw = withAuxiliary(correlation);
    const both: Scenario = { name: "", model: composite, draw };
    const one: Scenario = {
      ...both,
      draw(areas, random) {
        const { truth, input } = draw(areas, random);
        return { truth, input: { ...input, companions: undefined } };
      },
    };
    const ratio = (areas: number): string => (study(both, areas, 1000).real / study(one, areas, 1000).real).toFixed(2);
    printRow([String(correlation), ...counts.map(ratio)]);
  }
}

const { values, positionals } = parseArgs({ options: { only: { type: "string" } }, allowPositionals: true });
const parts = { many: manyAreas, few: fewAreas, auxiliary, populations: () => positionals.forEach(studyPopulation) };
for (const [name, run] of Object.entries(parts)) if (values.only?.split(",").includes(name) ?? true) run();
