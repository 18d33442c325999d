import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { AreawiseError } from "../../src/index.js";

// The package can import itself by name, so this goes through the exports of package.json to the built files.
const PROGRAM = `
const required = require("areawise");
import("areawise").then(async (imported) => {
  const csv = "id,yes,n\\na,30,50\\nb,2,60\\nc,5,70\\n";
  const options = { area: "id", count: "yes", size: "n", threshold: "25%", penalty: 10 };
  const errorOf = (library) => { try { library.decide([], {}); } catch (error) { return error; } };
  console.log(JSON.stringify({
    names: [required, imported].map((library) => Object.keys(library).sort()),
    results: [
      required.decide(await imported.readTable(csv), options),
      imported.decide(await required.readTable(csv), options),
    ],
    recognised: [errorOf(required) instanceof imported.AreawiseError, errorOf(imported) instanceof required.AreawiseError],
  }));
});`;

test("the ES module and the CommonJS one agree, and accept each other's tables and errors", () => {
  const output = execFileSync(process.execPath, ["--no-experimental-require-module", "-e", PROGRAM]);
  const { names, results, recognised } = JSON.parse(String(output));
  expect(names[0]).toEqual(names[1]);
  expect(results[0]).toEqual(results[1]);
  expect(results[0].areas.map(({ action }) => action)).toEqual(["intervene", "none", "none"]);
  expect(recognised).toEqual([true, true]);
});

test("nothing else counts as an AreawiseError, and a subclass keeps its own instances", () => {
  class Special extends AreawiseError {}
  for (const other of [new Error("x"), { name: "AreawiseError" }, null, undefined, "text"])
    expect(other instanceof AreawiseError).toBe(false);
  expect(new Special("empty-file", "x") instanceof AreawiseError).toBe(true);
  expect(new Special("empty-file", "x") instanceof Special).toBe(true);
  expect(new AreawiseError("empty-file", "x") instanceof Special).toBe(false);
});
