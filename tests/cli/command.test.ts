import { createHash } from "node:crypto";
import { linkSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decide, readTable } from "../../src/index.js";
import { areawise, folderWith } from "../support/command.js";

const DATA =
  "district,name,poor,n,people\n01,=Alba,30,100,5000\n02,Brea,5,40,2000\n03,Cora,19,80,1000\n04,Dune,2,60,4000\n05,Elm,0,0,500\n06,Fir,41,90,900\n";
const SHAPE = "--area district --count poor --size n";
const DECIDE = `decide data.csv ${SHAPE} --label name --population people --threshold 25% --penalty 2..30`;
const inFolder = (files = {}) => {
  const cwd = folderWith({ "data.csv": DATA, ...files });
  return {
    cwd,
    run: (args, input) => areawise(args, { cwd, input }),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
  };
};

test("the command gives the library's result, with the input's hash and no clock time", async () => {
  const { run } = inFolder();
  const { status, stdout } = run(`${DECIDE} --format json`);
  const options = {
    area: "district",
    count: "poor",
    size: "n",
    label: "name",
    population: "people",
    threshold: "25%",
    penalty: "2..30",
  };
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toEqual(decide(await readTable(DATA, { name: "data.csv" }), options));
  expect(JSON.parse(stdout).provenance.inputs).toEqual([
    { role: "data", name: "data.csv", sha256: createHash("sha256").update(DATA).digest("hex") },
  ]);
  expect(run(`${DECIDE} --format json`).stdout).toBe(stdout);
});

test("a pipe gets CSV in snake_case, with warnings apart, from a file or from standard input", () => {
  const { run } = inFolder();
  const { stdout, stderr } = run(DECIDE);
  expect(stdout.split("\n")[0]).toContain("direct,direct_se,estimate");
  expect(stdout.split("\n")[1]).toMatch(/^01,"?'=Alba/);
  expect(stderr).toMatch(/^Warning: 1 area has no direct estimate/m);
  expect(run(DECIDE.replace("data.csv", "-"), DATA).stdout).toBe(stdout);
});

test("the table for a person opens with the answer, and puts the most urgent first", () => {
  const { run } = inFolder();
  const { stdout } = run(`${DECIDE} --format table`);
  const ranked = JSON.parse(run(`${DECIDE} --format json`).stdout).areas.sort(
    (a, b) => a.breakEvenPenalty - b.breakEvenPenalty,
  );
  expect(stdout.replace(/\s+/g, " ")).toMatch(
    /^Poor, by district Unit: percent. Source: data.csv. Intervene in 4 of 6 areas. .* population of 7,400, or 55% .* How sure is this\? .* close call.* Area Name .* Technical notes .* from simply /,
  );
  expect(run(`${DECIDE} --format table --budget 100`).stdout.replace(/\s+/g, " ")).toMatch(
    /Source: data.csv. No cost was given.* Fund \d of 6 areas with 100/,
  );
  expect([...stdout.matchAll(/^(0\d) /gm)].map(([, code]) => code)).toEqual(ranked.map(({ area }) => area));
});

describe("configuration", () => {
  test("flags override a file's options", () => {
    const { run } = inFolder({
      "c.json": `\ufeff${JSON.stringify({ area: "district", count: "poor", size: "n", threshold: 0.9, penalty: 3, percent: true })}`,
    });
    const { summary } = JSON.parse(
      run("decide data.csv --config c.json --threshold 0.2 --no-percent --format json").stdout,
    );
    expect(summary).toMatchObject({ threshold: 0.2, penalty: 3, unit: "proportion" });
  });

  test("a stored result runs again to the same bytes, and notices a changed input", () => {
    const { cwd, run, read } = inFolder({ "frame.txt": "district;rural\n01;1,5\n02;2\n03;0,5\n04;3\n05;1\n06;0\n" });
    expect(run(`${DECIDE} --frame frame.txt --frame-decimal comma --covariates rural --out first.json`).status).toBe(0);
    expect(run("decide --config first.json --format json").stdout).toBe(read("first.json"));
    writeFileSync(join(cwd, "data.csv"), DATA.replace("30,100", "31,100"));
    expect(run("decide --config first.json").stderr).toContain("data.csv has changed");
  });

  test.each([
    ['{ "treshold": 1 }', /c\.json has "treshold".*Did you mean "threshold"/],
    ['{ "formatVersion": 2 }', /format version 2/],
    ['{ "area": ', /c\.json/],
    ["[]", /one JSON object/],
  ])("%s is refused", (content, message) => {
    expect(inFolder({ "c.json": content }).run(`${DECIDE} --config c.json`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe("bad usage gets status 2, no stack trace and no output", () => {
  test.each([
    [`${DECIDE} --treshold 3`, /unknown option.*--threshold/s],
    [`${DECIDE} --penalty 3`, /--penalty is given twice/],
    [`${DECIDE} --covariates --percent`, /--covariates needs a value/],
    [`${DECIDE} extra.csv`, /too many arguments/],
    [`${DECIDE} --out result.txt`, /no ending/],
    [`${DECIDE} --out result.geojson`, /needs boundaries/],
    [`${DECIDE} --out good.csv --out nowhere/result.csv`, /folder nowhere does not exist/],
    [`${DECIDE} --out good.csv --covariates name`, /needs at least/],
    [`${DECIDE} --frame-sheet 2`, /--frame-sheet says how to read --frame/],
    [`estimate absent.csv ${SHAPE}`, /absent\.csv/],
    [`estimate demo/published.csv ${SHAPE}`, /copy the folder .*demo to the one/],
    [`estimate ${SHAPE}`, /Name the file/],
    ["estimat", /Did you mean estimate/],
  ])("%s", (args, message) => {
    const { cwd, run } = inFolder();
    const { status, stdout, stderr } = run(args);
    expect([status, stdout, readdirSync(cwd)]).toEqual([2, "", ["data.csv"]]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  test("an input is never written over, under any name", () => {
    const { cwd, run, read } = inFolder();
    linkSync(join(cwd, "data.csv"), join(cwd, "same.csv"));
    for (const name of ["data.csv", "./same.csv"])
      expect(run(`${DECIDE} --out ${name}`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("also an input"),
      });
    expect(read("data.csv")).toBe(DATA);
  });
});

test("--elicit narrows the penalty from typed answers, and records the range", () => {
  const { run } = inFolder();
  const args = `decide data.csv ${SHAPE} --threshold 25% --elicit --format json`;
  const { stdout, stderr } = run(args, "what\n5..20\nq\n");
  expect(stderr).toMatch(/Missing one area \d+ points above the line is as bad as.*Please type.*--penalty 5\.\.20/s);
  expect(JSON.parse(stdout).provenance.options.penalty).toBe("5..20");
  expect(JSON.parse(run(args, "a\n".repeat(20)).stdout).summary.impasses).toBe(0);
  expect(run(args, "").status).toBe(2);
});

test("the demo's printed command gives the demo's result, and its map takes the decisions", () => {
  const { cwd, run, read } = inFolder();
  const shown = run("demo --out demo.json --out demo.geojson").stdout;
  const words = /^areawise (.*?)\n\n/ms
    .exec(shown)[1]
    .match(/'[^']*'|[^\s\\]+/g)
    .map((word) => word.replaceAll("'", ""));
  expect(areawise([...words, "--format", "json"], { cwd }).stdout).toBe(read("demo.json"));
  const { areas } = JSON.parse(read("demo.json"));
  expect(areas.filter(({ n }) => n === 0).length).toBeGreaterThan(0);
  const features = JSON.parse(read("demo.geojson")).features.map(({ properties }) => [
    properties.area,
    properties.action,
  ]);
  expect(Object.fromEntries(features)).toEqual(Object.fromEntries(areas.map(({ area, action }) => [area, action])));
});

test.each(["demo", "demo poverty"])("%s ends with what was learnt, and with commands that run", (command) => {
  const { run } = inFolder();
  const [learnt, next] = run(command).stdout.trimEnd().split("\n\n").slice(-2);
  expect(learnt.replace(/\s+/g, " ")).toMatch(
    /^What was learnt\..* off by [\d.]+ percentage points.* miss \d+ of them/,
  );
  const steps = [...next.matchAll(/^ {2}areawise (.*?) +#/gm)].map(([, words]) => words);
  expect(steps).toHaveLength(4);
  for (const step of steps) expect(run(step === "app" ? "app --out app.html" : step).status, step).toBe(0);
});

test("--version is the package's", () => {
  expect(areawise("--version").stdout.trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
});
