import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { expect, test } from "vitest";
import { plan } from "../../src/api/plan.js";
import { simulate } from "../../src/api/simulate.js";
import { areawise, COMMAND, folderWith } from "../support/command.js";

const COUNTIES = "demo/truth.csv --area county --truth rate --population schools --threshold 35% --penalty 10";

test("any number of threads gives the bytes that the library's result has", () => {
  const words =
    "simulate --scenario unemployment --compare composite,policy --budget 55 --provision equal --replications 3000 --format json";
  const [one, three] = [1, 3].map((threads) => areawise(`${words} --threads ${threads}`).stdout);
  expect(three).toBe(one);
  expect(JSON.parse(one)).toEqual(
    simulate({
      scenario: "unemployment",
      compare: "composite,policy",
      budget: 55,
      provision: "equal",
      replications: 3000,
    }),
  );
}, 30_000);

test("so it does for a plan", () => {
  const { stdout } = areawise(
    "plan --scenario illiteracy --budget 30 --interview-cost 0.0001 --replications 4 --threads 2 --format json",
  );
  expect(JSON.parse(stdout)).toEqual(
    plan({ scenario: "illiteracy", budget: 30, interviewCost: 0.0001, replications: 4 }),
  );
}, 30_000);

test("a stored result runs again", () => {
  const stored = join(folderWith(), "stored.json");
  expect(areawise(`simulate ${COUNTIES} --covariates meals --replications 10 --out ${stored}`).status).toBe(0);
  expect(areawise(`simulate --config ${stored} --format json`).stdout).toBe(readFileSync(stored, "utf8"));
}, 30_000);

test("the text leads with the answer, and the CSV has the table asked for", () => {
  const words = `simulate ${COUNTIES} --compare direct,composite --replications 100`;
  expect(areawise(`${words} --format table`).stdout).toMatch(
    /direct has the least regret[\s\S]*Rule +Regret +Estimate loss/,
  );
  expect(areawise(words).stdout).toMatch(/^area,population,truth,/);
  expect(
    areawise(`${words} --csv results`)
      .stdout.trim()
      .split("\n")
      .map((line) => line.split(",")[0]),
  ).toEqual(["rule", "direct", "composite"]);
  expect(
    areawise(`plan ${COUNTIES} --budget 300 --cost-per-person 1 --interview-cost 0.01 --replications 20 --format table`)
      .stdout,
  ).toMatch(/^Interview [\d,]+ people/);
  expect(areawise("simulate --scenario lahiri-rao-1 --replications 5 --format table").stdout).toContain("Dorfman");
}, 30_000);

test.skipIf(process.platform === "win32")(
  "Ctrl-C stops every thread, and nothing is written",
  async () => {
    const cwd = folderWith();
    const words = "simulate --scenario unemployment --replications 10000000 --threads 2 --out result.json";
    const child = spawn(process.execPath, [COMMAND, ...words.split(" ")], { cwd });
    await pause(1500);
    child.kill("SIGINT");
    const [status, signal] = await once(child, "exit");
    // On a slow machine the signal may come before the work has begun.
    expect(status === 130 || signal === "SIGINT").toBe(true);
    expect(readdirSync(cwd)).toEqual([]);
  },
  30_000,
);
