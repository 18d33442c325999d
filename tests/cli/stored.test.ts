import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { areawise, folderWith } from "../support/command.js";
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

/** The places where a stored value is missing from a new result, or differs from it by more than rounding. */
function differences(stored, again, path = "") {
  if (typeof stored === "number" && typeof again === "number")
    return Math.abs(again - stored) <= 1e-6 * Math.max(Math.abs(stored), 1e-3) ? [] : [`${path}: ${stored}, ${again}`];
  if (stored === null || typeof stored !== "object" || again === null || typeof again !== "object")
    return stored === again ? [] : [`${path}: ${stored}, ${again}`];
  if (Array.isArray(stored) && stored.length !== again.length)
    return [`${path}: ${stored.length}, ${again.length} long`];
  return Object.keys(stored).flatMap((key) => differences(stored[key], again[key], `${path}.${key}`));
}

// The changelog lists this correction: the standard errors had collapsed, and the estimates stand.
const CORRECTED = {
  "auxiliary.json":
    /^\.areas\.\d+\.(se|lower|upper|gain|univariateEstimate):|^\.summary\.diagnostics\.(cv\.model|wald)/,
};

const results = readdirSync(STORED).flatMap((version) =>
  readdirSync(`${STORED}/${version}/results`).map((file) => [version, file]),
);

test.each(results)("%s: %s gives its own numbers again", (version, file) => {
  const cwd = `${STORED}/${version}`;
  const { provenance, warnings, ...stored } = JSON.parse(readFileSync(`${cwd}/results/${file}`, "utf8"));
  const { stdout, stderr } = areawise(`${provenance.command} --config results/${file} --format json`, { cwd });
  expect(stdout, stderr).not.toBe("");
  const again = JSON.parse(stdout);
  expect(again.provenance).toMatchObject({ options: provenance.options, inputs: provenance.inputs });
  expect(differences(stored, again).filter((place) => !CORRECTED[file]?.test(place))).toEqual([]);
  expect(stderr.includes("This run differs from the result")).toBe(file in CORRECTED);
  expect(again.warnings.map(({ code }) => code)).toEqual(expect.arrayContaining(warnings.map(({ code }) => code)));
});

test("a trial of the validation that 0.1.0 stored runs again", () => {
  const options = { scenario: "lahiri-rao-1", seed: 1, replications: 20 };
  const provenance = { command: "simulate", version: "0.1.0", formatVersion: 1, inputs: [], options };
  const cwd = folderWith({ "stored.json": JSON.stringify({ provenance }) });
  expect(JSON.parse(areawise("simulate --config stored.json --format json", { cwd }).stdout).provenance).toMatchObject({
    options,
  });
});
