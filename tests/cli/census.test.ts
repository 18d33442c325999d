import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { areawise, folderWith } from "../support/command.js";
import { column, expectClose } from "../support/numbers.js";

const COMMAND =
  "estimate survey.csv --area district --value income --below 1000 --covariates schooling,roof,persons --persons persons --format json";

function workspace() {
  const read = (name) => readFileSync(`tests/fixtures/census/${name}`, "utf8").replace("area", "district");
  const cwd = folderWith({ "survey.csv": read("survey.csv"), "census.csv": read("census.csv") });
  const run = (more, input) => {
    const { status, stdout, stderr } = areawise(`${COMMAND} ${more}`, { cwd, input });
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const whole = run("--census census.csv");
  const expectWhole = (result) => {
    expect(column(result, "area")).toEqual(column(whole, "area"));
    for (const field of ["estimate", "lower", "upper"]) expectClose(column(result, field), column(whole, field), 1e-7);
  };
  return { cwd, run, expectWhole, lines: read("census.csv").trim().split("\n") };
}

test("the manual's query, run on DuckDB, gives the ungrouped answer, and so do its Parquet parts", async () => {
  const { cwd, run, expectWhole } = workspace();
  const [, query] = /^```sql\n(.*?)^```$/ms.exec(readFileSync("docs/poverty-mapping.md", "utf8"));
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  const inFolder = (sql) => connection.run(sql.replace(/'([\w.]+)'/g, (_, name) => `'${join(cwd, name)}'`));
  await inFolder("CREATE TABLE census AS FROM 'census.csv'");
  await inFolder(query);
  await inFolder("COPY census TO 'parts' (FORMAT parquet, PARTITION_BY (district, persons))");
  connection.closeSync();
  database.closeSync();
  expectWhole(run("--census grouped.parquet --census-count households"));
  expectWhole(run("--census parts"));
});

test("a folder of CSV parts is one census, whatever its markers and empty parts, and a fault names its part", () => {
  const { cwd, run, expectWhole, lines } = workspace();
  const [header, ...rows] = lines;
  const backwards = (line) => line.split(",").reverse().join(",");
  mkdirSync(join(cwd, "parts"));
  const write = (name, content) => writeFileSync(join(cwd, "parts", name), content.join("\n"));
  write("part-0.csv", [header, ...rows.slice(500)]);
  write("part-1.csv", [header, ...rows.slice(0, 500)].map(backwards));
  write("part-2.csv", [header]);
  write("_SUCCESS", []);
  write(".part-0.csv.crc", ["crc"]);
  const stored = run("--census parts");
  expectWhole(stored);

  writeFileSync(join(cwd, "stored.json"), JSON.stringify(stored));
  expect(JSON.parse(areawise("estimate --config stored.json --format json", { cwd }).stdout).areas).toEqual(
    stored.areas,
  );
  expect(areawise(`${COMMAND} --census parts --out parts/result.csv`, { cwd }).stderr).toMatch(
    /inside parts, which is an input/,
  );
  write("part-3.csv", [header, "A01,3,slate,2"]);
  expect(areawise(`${COMMAND} --census parts`, { cwd }).stderr).toMatch(/part-3.csv, line 2, column "roof": "slate"/);
  write("part-3.csv", ["district,schooling,persons", "A01,3,2"]);
  expect(areawise(`${COMMAND} --census parts`, { cwd }).stderr).toMatch(
    /part-3.csv and .* differ in the columns "roof"/,
  );
});

test("a census comes from standard input, with reading options of its own", () => {
  const { run, expectWhole, lines } = workspace();
  expectWhole(run("--census - --census-delimiter semicolon", lines.join("\n").replaceAll(",", ";")));
});

test("the poverty demo goes from a survey and a census to a map and a budget", () => {
  const cwd = folderWith();
  const { status, stdout, stderr } = areawise("demo poverty --out map.html --out map.geojson --out result.json", {
    cwd,
  });
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/synthetic/);
  expect(stdout).toMatch(/Covariate's mean +Survey +Census/);
  const { areas, provenance } = JSON.parse(readFileSync(join(cwd, "result.json"), "utf8"));
  expect(areas.reduce((total, row) => total + row.award, 0)).toBeCloseTo(provenance.options.budget, 0);
  const { features } = JSON.parse(readFileSync(join(cwd, "map.geojson"), "utf8"));
  expect(features.filter(({ properties }) => properties.estimate > 0).length).toBe(areas.length);
});
