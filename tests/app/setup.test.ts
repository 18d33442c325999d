import { readFileSync, statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { beforeAll, expect, test as plainTest } from "vitest";
import { PHONE, settled } from "../support/browser.js";
import { areawise } from "../support/command.js";
import {
  DEMO,
  drop,
  expectAccessible,
  expectSameDecisions,
  inChromium,
  resultOf,
  SCHOOLS,
  saved,
  savedText,
  shownResult,
} from "../support/page.js";

const { test, path, visit } = inChromium("the empty page");
beforeAll(() => expect(areawise(["app", "--out", path("app.html")]).status).toBe(0));

const demoFiles = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, readFileSync(`${DEMO}/${name}`)]));
const field = (page, name: string) => page.locator(`#field-${name}`);
const choose = (page, command: string) => page.locator(`input[type=radio][value=${command}]`).check();
const submit = (page) => page.locator("button[type=submit]").click();
const run = async (page) => {
  await submit(page);
  await page.locator("#export, .problem").first().waitFor();
  expect(await page.locator(".problem").allTextContents()).toEqual([]);
};

plainTest("the empty page is under 1.3 MB, and is saved only under a name that a browser opens", () => {
  expect(statSync(path("app.html")).size).toBeLessThan(1_300_000);
  expect(areawise(["app", "--out", path("app.csv")])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("must end in .html"),
  });
});

test("the demo gives the command's decisions, and its judgements survive a change of model", async () => {
  const page = await visit(path("app.html"));
  await expectAccessible(page);
  await page.getByRole("button", { name: "Open the demo" }).click();
  const expected = resultOf(["demo"]);
  const shown = await shownResult(page);
  expectSameDecisions(shown, expected);
  expect(shown.provenance.inputs.map(({ sha256 }) => sha256)).toEqual(
    expected.provenance.inputs.map(({ sha256 }) => sha256),
  );

  await field(page, "threshold").fill("30");
  await settled(page);
  await page.getByRole("button", { name: "Change the data or model" }).click();
  await page.locator("summary b", { hasText: "Model" }).click();
  await field(page, "method").selectOption("fay-herriot");
  await run(page);
  expectSameDecisions(await shownResult(page), resultOf("demo --threshold 30% --method fay-herriot".split(" ")));
});

test("dropped files lead to an export, with suggested columns and errors beside their causes", async () => {
  const page = await visit(path("app.html"));
  await drop(page, demoFiles("counties.csv", "schools.csv", "counties.topo.json"));
  expect(
    await page
      .getByRole("table", { name: /schools.csv/ })
      .locator("tbody tr")
      .first()
      .textContent(),
  ).toContain("Alameda");
  expect([await field(page, "area").inputValue(), await field(page, "weight").inputValue()]).toEqual([
    "county",
    "weight",
  ]);
  await field(page, "value").selectOption("score");
  await field(page, "below").fill("600");
  await field(page, "population").selectOption("schools");
  await field(page, "units").selectOption("schools");
  await field(page, "penalty").fill("5..20");
  await submit(page);
  expect(await page.locator("#field-threshold-about [role=alert]").textContent()).toContain("Give “Threshold”");
  await field(page, "threshold").fill("35%");
  await field(page, "weight").selectOption("type");
  await submit(page);
  expect(await page.locator("#field-weight-about [role=alert]").textContent()).toMatch(
    /schools.csv, line 2, column "type"/,
  );
  await expectAccessible(page);
  await page.setViewportSize(PHONE);
  await expectAccessible(page);

  await field(page, "weight").selectOption("weight");
  await run(page);
  const expected = resultOf([
    "decide",
    ...SCHOOLS,
    "--units",
    "schools",
    "--map",
    `${DEMO}/counties.topo.json`,
    "--threshold",
    "35%",
    "--penalty",
    "5..20",
  ]);
  expect((await shownResult(page)).areas.map(({ se }) => se)).toEqual(
    expected.areas.map(({ se }) => expect.closeTo(se, 6)),
  );
  const [header, ...lines] = (await savedText(page, "Results (CSV)"))
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  expect(lines.map((cells) => [cells[0], cells[header.indexOf("action")]])).toEqual(
    expected.areas.map(({ area, action }) => [area, action]),
  );

  await page.getByLabel("Withhold small samples").fill("2");
  const report = await saved(page, "Report (HTML)", path("report.html"));
  expect(readFileSync(report, "utf8")).not.toContain('<script id="engine"');
  const { areas } = await shownResult(await visit(report));
  expect(areas.filter(({ n }) => n === 1).map(({ direct }) => direct)).toEqual(Array(12).fill(null));
});

test("every reader works inside the page", async () => {
  const csv = "district,cases,n\nNorth,3,20\nSouth,9,30\n";
  const columnData = [
    { name: "district", data: ["North", "South"] },
    { name: "cases", data: [3, 9] },
  ];
  resultOf(["demo", "--out", path("results.xlsx")]);
  const files = {
    "a.csv.gz": [gzipSync(csv), "North"],
    "a.txt": [Buffer.from(`\ufeff${csv.replaceAll(",", "\t")}`, "utf16le"), "North"],
    "a.json": [JSON.stringify([{ district: "North", cases: 3 }]), "North"],
    "a.parquet": [new Uint8Array(parquetWriteBuffer({ columnData })), "North"],
    "a.xlsx": [readFileSync(path("results.xlsx")), "Alameda"],
    "a.dta": [
      readFileSync("tests/fixtures/tables/survey-118.dta"),
      readFileSync("tests/fixtures/tables/survey.csv", "utf8").split(",")[0].replaceAll('"', ""),
    ],
    "a.zsav": [
      readFileSync("tests/fixtures/tables/survey.zsav"),
      readFileSync("tests/fixtures/tables/survey.csv", "utf8").split(",")[0].replaceAll('"', ""),
    ],
  } as const;
  const page = await visit(path("app.html"));
  for (const [name, [content, text]] of Object.entries(files)) {
    await drop(page, { [name]: content });
    expect(await page.locator(".problem").allTextContents(), name).toEqual([]);
    expect(await page.locator(".file table").textContent(), name).toContain(text);
    await page.getByRole("button", { name: `Remove ${name}` }).click();
  }
  await drop(page, { "empty.csv": "" });
  expect(await page.locator(".file [role=alert]").textContent()).toContain("empty.csv");
});

test("a way of reading a file applies to the preview and the run, and is in the command", async () => {
  const page = await visit(path("app.html"));
  await drop(page, { "areas.csv": "area;estimate;se\nA;1,234;0,100\nB;2,345;0,200\nC;3,456;0,300\n" });
  await choose(page, "estimate");
  await page.getByText("How to read this file").click();
  await field(page, "decimal").selectOption("comma");
  await page.locator(".file table").waitFor();
  await run(page);
  expect((await shownResult(page)).areas.map(({ direct }) => direct)).toEqual([1.234, 2.345, 3.456]);
  expect(await page.locator("#command").textContent()).toContain("--decimal comma");
});

test("simulate and plan run on a built-in country, and a long run can be stopped", async () => {
  const page = await visit(path("app.html"));
  await choose(page, "simulate");
  await field(page, "scenario").selectOption("unemployment");
  await field(page, "replications").fill("10000000");
  await submit(page);
  await page.locator("progress[value]").waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  await page.getByText("Stopped.").waitFor();
  await field(page, "replications").fill("20");
  await run(page);
  const expected = resultOf("simulate --scenario unemployment --replications 20".split(" "));
  for (const [place, { regret }] of (await shownResult(page)).results.entries())
    expect(regret).toBeCloseTo(expected.results[place].regret, 6);

  await page.getByRole("button", { name: "Change the data or model" }).click();
  await choose(page, "plan");
  await field(page, "scenario").selectOption("unemployment");
  for (const [name, value] of Object.entries({ budget: "70", interviewCost: "0.0002", replications: "5" }))
    await field(page, name).fill(value);
  await run(page);
  const plan = resultOf("plan --scenario unemployment --budget 70 --interview-cost 0.0002 --replications 5".split(" "));
  expect((await shownResult(page)).summary.best.expectedLoss).toBeCloseTo(plan.summary.best.expectedLoss, 6);
});

test("validate and validation-sample run on dropped estimates", async () => {
  resultOf(["estimate", ...SCHOOLS, "--covariates", "meals", "--out", path("estimates.csv")]);
  const page = await visit(path("app.html"));
  await choose(page, "validate");
  await drop(page, { ...demoFiles("check.csv"), "estimates.csv": readFileSync(path("estimates.csv")) });
  await field(page, "againstValue").selectOption("score");
  await field(page, "againstBelow").fill("600");
  await run(page);
  const check = "--against-area county --against-value score --against-below 600".split(" ");
  const expected = resultOf(["validate", path("estimates.csv"), "--against", `${DEMO}/check.csv`, ...check]);
  expect((await shownResult(page)).areas).toEqual(expected.areas);

  await page.getByRole("button", { name: "Change the data or model" }).click();
  await choose(page, "validation-sample");
  await run(page);
  const drawn = ({ areas }) => areas.map(({ area, interviews }) => [area, interviews]);
  expect(drawn(await shownResult(page))).toEqual(drawn(resultOf(["validation-sample", path("estimates.csv")])));
});
