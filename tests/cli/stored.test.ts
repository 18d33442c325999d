import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { areawise } from "../support/command.js";
import { column, expectClose } from "../support/numbers.js";

// What each format version wrote. These files are never made again: a later release must open them as they are.
const STORED = "tests/fixtures/stored";

test.each(readdirSync(STORED))("a result and a configuration of %s give the stored decisions again", (version) => {
  const cwd = `${STORED}/${version}`;
  const stored = JSON.parse(readFileSync(`${cwd}/result.json`, "utf8"));
  // A configuration leaves the model to us, so it gives the stored numbers only if it asks for that version's choices.
  for (const file of ["result.json", "configuration.json --defaults 0.1"]) {
    const again = JSON.parse(areawise(`decide --config ${file} --format json`, { cwd }).stdout);
    expect(again.provenance).toMatchObject({ options: stored.provenance.options, inputs: stored.provenance.inputs });
    expect(column(again, "action")).toEqual(column(stored, "action"));
    expectClose(column(again, "award"), column(stored, "award"), 1e-6);
  }
});

test.each(readdirSync(STORED))("a result of %s opens as a table", (version) => {
  const cwd = `${STORED}/${version}`;
  const read = JSON.parse(
    areawise("estimate result.json --area area --estimate estimate --se se --method direct --format json", { cwd })
      .stdout,
  );
  expect(column(read, "direct")).toEqual(column(JSON.parse(readFileSync(`${cwd}/result.json`, "utf8")), "estimate"));
});
