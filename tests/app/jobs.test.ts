// Each kind of job, done in the empty page's form as an analyst would, against the command on the same files.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { beforeAll, expect } from "vitest";
import { createRandom } from "../../src/numerics/random.js";
import { areawise } from "../support/command.js";
import { DEMO, expectAccessible, inChromium, resultOf, shownResult } from "../support/page.js";

const { test, path, visit } = inChromium("the form's jobs");
const PHONE = { width: 390, height: 800 };

const random = createRandom(5);
const around = (mean: number, sd: number) => Number((mean + sd * random.normal()).toFixed(2));
/** Two regions have districts of the same names. */
const DISTRICTS = Array.from({ length: 24 }, (_, i) => {
  const x = around(0, 1);
  return {
    code: `D${i + 10}`,
    region: i < 12 ? "North" : "South",
    name: `d${i % 12}`,
    x,
    rate: around(25 + 5 * x, 4),
    people: 1000 + 150 * i,
  };
});
const csv = (header: string, rows: unknown[][]) => `${header}\n${rows.map((row) => row.join(",")).join("\n")}\n`;
const [censusHeader, ...censusRows] = readFileSync(`${DEMO}/poverty-census.csv`, "utf8").trim().split("\n");
const FILES = {
  "acs.csv": csv(
    "GEO_ID,NAME,S1_C01_001E,S1_C01_001M,S1_C02_001E,S1_C02_001M,S1_C03_001E,S1_C03_001M\nGeography,Geographic Area Name," +
      ["Total", "Poor", "Percent poor"].flatMap((what) => [`Estimate!!${what}`, `Margin of Error!!${what}`]),
    DISTRICTS.map(({ code, rate, people }, i) => [
      code,
      `Tract ${i}`,
      people,
      90 + i,
      Math.round((rate * people) / 100),
      120 + 3 * i,
      rate,
      4 + i / 8,
    ]),
  ),
  "districts.csv": csv(
    "region,district,rate,low,high,population,cost",
    DISTRICTS.map(({ region, name, rate, people }, i) => [
      region,
      name,
      rate,
      rate - 4 - (i % 3),
      rate + 4 + (i % 3),
      people,
      5000 + 700 * (i % 7),
    ]),
  ),
  "long.csv": csv(
    "district,measure,value",
    DISTRICTS.flatMap(({ code, rate, x }, i) =>
      Object.entries({ rate, se: 2 + i / 10, x, x_se: 0.3 }).map((pair) => [code, ...pair]),
    ),
  ),
  "rounds.csv": csv(
    "area,year,y,se",
    DISTRICTS.flatMap(({ code, rate }) => [2020, 2021, 2022, 2023].map((year) => [code, year, around(rate, 2), 1.5])),
  ),
  "people.csv": csv(
    "village,weight,status,income,members",
    DISTRICTS.flatMap(({ rate }, i) =>
      Array.from({ length: 20 }, (_, k) => [
        4 * i + (k % 4),
        40 + k,
        ["working", "jobless", "retired"][random.below(3)],
        around(2000 - 20 * rate, 300),
        1 + random.below(5),
      ]),
    ),
  ),
  "villages.csv": csv(
    "village,district",
    DISTRICTS.flatMap(({ code }, i) => [0, 1, 2, 3].map((k) => [4 * i + k, code])),
  ),
  "counts.csv": csv(
    "area,yes,n,truth,population",
    DISTRICTS.map(({ code, rate, people }) => [code, Math.round(0.4 * rate), 40, (rate / 100).toFixed(4), people]),
  ),
  "neighbours.csv": csv(
    "area,neighbour",
    DISTRICTS.slice(1).map(({ code }, i) => [code, DISTRICTS[i].code]),
  ),
  "parts/part-0.csv": [censusHeader, ...censusRows.slice(0, 5000)].join("\n"),
  "parts/part-1.csv": [censusHeader, ...censusRows.slice(5000)].join("\n"),
};

beforeAll(() => {
  expect(areawise(["app", "--out", path("app.html")]).status).toBe(0);
  mkdirSync(path("parts"));
  for (const [name, text] of Object.entries(FILES)) writeFileSync(path(name), text);
});

async function start(command: string, ...files: string[]): Promise<Page> {
  const page = await visit(path("app.html"), PHONE);
  await page.locator(`input[type=radio][value=${command}]`).check();
  await page.locator("input[type=file]").setInputFiles(files.map((name) => (name.startsWith("/") ? name : path(name))));
  await page
    .locator(".file table")
    .nth(files.length - 1)
    .waitFor();
  return page;
}

const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });

/** Fills in fields by their labels, and opens the fold in which one lies. A list is several choices in turn. */
async function fill(page: Page, values: Record<string, string | string[] | true>): Promise<void> {
  for (const [label, value] of Object.entries(values)) {
    const control = field(page, label);
    if (!(await control.isVisible())) await page.locator("details", { has: control }).locator("summary").click();
    if (value === true) await control.check();
    else if (await control.evaluate((element) => element.tagName === "SELECT"))
      for (const one of [value].flat()) await control.selectOption(one);
    else await control.fill(String(value));
    await control.blur();
  }
}

/** Browsers and Node may differ in the last digits of exp and log. */
function nearly(value: unknown): unknown {
  if (typeof value === "number") return expect.closeTo(value, 5 - Math.log10(Math.abs(value) + 1e-3));
  if (Array.isArray(value)) return value.map(nearly);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, nearly(item)]));
}

/** Checks the form on a phone's screen, runs it, and compares the whole result with the command's. */
async function expectAsCommand(page: Page, command: string, ...more: string[]) {
  await expectAccessible(page);
  await page.locator("button[type=submit]").click();
  await page.locator("#export, .problem").first().waitFor({ timeout: 100_000 });
  expect(await page.locator(".problem").allTextContents()).toEqual([]);
  const shown = await shownResult(page);
  const expected = resultOf([...command.split(" "), ...more], path(""));
  for (const part of ["areas", "groups", "periods", "results"])
    expect(shown[part], part).toEqual(nearly(expected[part]));
  return shown;
}

test("a published table: the margin follows the estimate, and money has costs, floors and ceilings", async () => {
  const page = await start("decide", "acs.csv");
  await fill(page, { Estimate: "S1_C02_001E" });
  expect(await field(page, "Margin of error").inputValue()).toBe("S1_C02_001M");
  await fill(page, { Estimate: "S1_C03_001E", Threshold: "25%", Penalty: "5..20", Population: "S1_C01_001E" });
  expect(await field(page, "Margin of error").inputValue()).toBe("S1_C03_001M");
  await page.locator("button[type=submit]").click();
  expect(await page.locator("#field-moeLevel-about [role=alert]").textContent()).toContain(
    "“Margin of error” needs “Confidence level of the margin”",
  );
  await fill(page, {
    "Confidence level of the margin": "90",
    Budget: "200k",
    "Cost per person": "100",
    "Smallest award": "5000",
    "Largest award": "30,000",
    "Round awards to": "100",
    Currency: "EUR",
    "What was measured": "Share in <b>poverty</b>",
    Title: "Help for tracts",
    Unit: "percent of people",
    "Source of the data": "A survey of 2024",
  });
  const { areas, provenance } = await expectAsCommand(
    page,
    "decide acs.csv --area GEO_ID --label NAME --estimate S1_C03_001E --moe S1_C03_001M --moe-level 90 --percent --population S1_C01_001E --threshold 25% --penalty 5..20 --budget 200k --cost-per-person 100 --min-award 5000 --max-award 30000 --round-to 100",
  );
  expect(Math.max(...areas.map(({ award }) => award))).toBe(30_000);
  expect(provenance.options).toMatchObject({
    title: "Help for tracts",
    measure: "Share in <b>poverty</b>",
    unit: "percent of people",
    source: "A survey of 2024",
    currency: "EUR",
  });
});

test("a count over a denominator, each with its own margin", async () => {
  const page = await start("estimate", "acs.csv");
  await fill(page, { Estimate: "S1_C02_001E", Denominator: "S1_C01_001E", "Confidence level of the margin": "90" });
  await expectAsCommand(
    page,
    "estimate acs.csv --area GEO_ID --label NAME --estimate S1_C02_001E --moe S1_C02_001M --denominator S1_C01_001E --denominator-moe S1_C01_001M --moe-level 90",
  );
});

test("a key of two columns, confidence limits, groups, and the neediest by their whole costs", async () => {
  const page = await start("decide", "districts.csv");
  await fill(page, { Area: "region" });
  await page.getByRole("button", { name: "Add a column to Area" }).click();
  await fill(page, {
    "Area, column 2": "district",
    "Confidence level of the margin": "95",
    "Larger areas": "region",
    "Areas to select": "top",
    "Number of areas": "6",
    Budget: "25000",
    "Costs are given": "cost",
    "Cost of each area": "cost",
  });
  const { areas, groups } = await expectAsCommand(
    page,
    "decide districts.csv --area region,district --estimate rate --lower low --upper high --moe-level 95 --population population --group region --top 6 --budget 25000 --cost cost",
  );
  expect([areas[0].area, groups.length]).toEqual(["North / d0", 2]);
});

test("a long table, with a predictor that has a standard error", async () => {
  const page = await start("estimate", "long.csv");
  await fill(page, { Estimate: "rate", Predictors: "x, with its standard error x_se" });
  await expectAsCommand(
    page,
    "estimate long.csv --area district --long measure:value --estimate rate --se se --covariates x:x_se",
  );
});

test("several rounds, reported at an earlier one", async () => {
  const page = await start("estimate", "rounds.csv");
  await fill(page, { "Round to report": "2022" });
  const { periods } = await expectAsCommand(
    page,
    "estimate rounds.csv --area area --period year --at 2022 --estimate y --se se",
  );
  expect(periods).toHaveLength(96);
});

test("records whose area comes from a lookup, with answers to count and rows to use", async () => {
  const page = await start("estimate", "people.csv", "villages.csv");
  expect(await page.getByLabel("Use as").nth(1).locator(":checked").textContent()).toBe("Lookup table");
  await fill(page, {
    Outcome: "status",
    "Answers to count": ["jobless", "retired"],
    Clusters: "village",
    "Rows to use": "members>=2",
  });
  await expectAsCommand(
    page,
    "estimate people.csv --lookup villages.csv --lookup-by village --area district --value status --equals jobless --equals retired --weight weight --cluster village --where members>=2",
  );
});

test("several indicators, one of them typed", async () => {
  const page = await start("estimate", "people.csv", "villages.csv");
  await fill(page, { Outcome: "income", "What to estimate": ["ratio", "Type it instead…"] });
  await fill(page, { "What to estimate": "ratio,quantile:0.25", Denominator: "members" });
  await expectAsCommand(
    page,
    "estimate people.csv --lookup villages.csv --lookup-by village --area district --value income --indicator ratio,quantile:0.25 --denominator members --weight weight",
  );
});

test("counts of yes with the areas' units, and then with neighbours", async () => {
  const counts = "estimate counts.csv --area area --count yes --size n --population population";
  const page = await start("estimate", "counts.csv");
  await fill(page, { "Units in each area": "population" });
  await expectAsCommand(page, `${counts} --units population`);
  await expectAsCommand(
    await start("estimate", "counts.csv", "neighbours.csv"),
    `${counts} --neighbours neighbours.csv`,
  );
});

test("a poverty map from a census in parts, which says what it is doing and can be stopped", async () => {
  const [survey, frame] = ["survey", "districts"].map((name) => `${DEMO}/poverty-${name}.csv`);
  const page = await start("decide", survey, frame, "parts/part-1.csv", "parts/part-0.csv");
  await fill(page, {
    Outcome: "income",
    "Count values below": "1100",
    "People in each row": "persons",
    Clusters: "village",
    Predictors: ["schooling", "roof"],
    "Larger areas": "province",
    Threshold: "30%",
    Penalty: "3",
    Budget: "$500,000",
    "Cost per person": "100",
  });
  await page.locator("button[type=submit]").click();
  // The button is pressed from within the page, the moment that the work reports a step.
  await page.waitForFunction(() => {
    const isWorking = /Reading|Working/.test(document.querySelector(".run [role=status]")?.textContent ?? "");
    if (isWorking) document.querySelector<HTMLElement>(".run [type=button]")?.click();
    return isWorking;
  });
  await page.getByText("Stopped.").waitFor();
  await expectAsCommand(
    page,
    "decide --census parts --census-count households --area district --value income --below 1100 --persons persons --weight weight --cluster village --covariates schooling,roof --group province --threshold 30% --penalty 3 --budget 500000 --cost-per-person 100 --frame",
    frame,
    survey,
  );
});

test("a simulation from true values, and one from records", async () => {
  const settings = { Penalty: "5", "Surveys to simulate": "10", "Ways to compare": "direct,policy" };
  const flags = "--penalty 5 --replications 10 --compare direct,policy --threshold";
  const page = await start("simulate", "counts.csv");
  await fill(page, { ...settings, Threshold: "25%" });
  await expectAsCommand(page, `simulate counts.csv --population population ${flags} 25%`);
  const other = await start("simulate", "people.csv", "villages.csv");
  await fill(other, {
    "The file holds": "value",
    Area: "district",
    "Join the lookup table by": "village",
    Outcome: "income",
    "Share to sample": "0.5",
    ...settings,
    Threshold: "1500",
  });
  await expectAsCommand(
    other,
    `simulate people.csv --lookup villages.csv --lookup-by village --area district --value income --fraction 0.5 ${flags} 1500`,
  );
});

test("an error about a cell stands beside its field, and names it", async () => {
  const page = await start("estimate", "districts.csv");
  await fill(page, { "Confidence level of the margin": "95" });
  await page.locator("button[type=submit]").click();
  expect(await page.locator("#field-area-about [role=alert]").textContent()).toContain("“Area”");
  await expectAccessible(page);
});
