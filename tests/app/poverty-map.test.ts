import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { PHONE } from "../support/browser.js";
import { areawise } from "../support/command.js";
import { DEMO, drop, expectAccessible, inChromium, resultOf, shownResult } from "../support/page.js";

const { test, path, visit } = inChromium("a poverty map's page");

const SURVEY = `${DEMO}/poverty-survey.csv`;
const CENSUS = `${DEMO}/poverty-census.csv`;
const COLUMNS = [
  ..."--area district --value income --below 1100 --persons persons --weight weight --cluster village".split(" "),
  ..."--covariates schooling,roof --census-count households".split(" "),
];

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const cells = (page, name) =>
  page
    .getByRole("table", { name })
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
const chart = (page, title) => page.getByRole("img", { name: new RegExp(`^${title}`) });

/** The points of a chart's last path, which must be the given ones but for the scales of the axes. */
async function expectPoints(drawing, points) {
  const d = await drawing.locator('path[fill^="#"]').last().getAttribute("d");
  const drawn = [...d.matchAll(/M([\d.]+) ([\d.]+)/g)].map(([, x, y]) => [Number(x), -Number(y)]);
  expect(drawn).toHaveLength(points.length);
  for (const axis of [0, 1]) {
    const shares = (all) => {
      const values = all.map((point) => point[axis]);
      const least = Math.min(...values);
      return values.map((value) => (value - least) / (Math.max(...values) - least));
    };
    expect(shares(drawn)).toEqual(shares(points).map((share) => expect.closeTo(share, 2)));
  }
}

test("a decision shows the model's checks, the ranks and the groups", async () => {
  const { areas, groups, summary } = resultOf(["demo", "poverty", "--out", path("report.html")]);
  const page = await visit(path("report.html"));
  const { explained, unitResiduals, areaResiduals, covariates, agreement } = summary.unitLevel;
  expect((await chart(page, "Variance that").locator("text").allTextContents()).slice(-3)).toEqual(
    [explained.overall, explained.withinAreas, explained.betweenAreas].map((share) => `${Math.round(100 * share)}%`),
  );
  await expectPoints(
    chart(page, "Units’ residuals against the normal"),
    unitResiduals.quantiles.map(({ normal, residual }) => [normal, residual]),
  );
  for (const [level, { byFitted }] of Object.entries({ Units: unitResiduals, Areas: areaResiduals }))
    await expectPoints(
      chart(page, `${level}’ residuals against the fitted`),
      byFitted.map(({ fitted, mean }) => [fitted, mean]),
    );
  await chart(page, "Areas’ residuals against the normal").waitFor();
  await expectPoints(
    chart(page, "Model against direct estimates, by area"),
    areas
      .filter(({ direct }) => direct !== null)
      .sort((a, b) => a.area.localeCompare(b.area))
      .map(({ direct, estimate }) => [direct, estimate]),
  );
  await expectPoints(
    chart(page, "Model against direct estimates, by group"),
    agreement.map(({ model }, place) => [model, -place]),
  );

  const means = await cells(page, /^Covariates’ means/);
  expect(means.map(([name, survey, census, , verdict]) => [name, Number(survey), Number(census), verdict])).toEqual(
    covariates.map(({ name, survey, population }) => [
      name,
      expect.closeTo(survey, 3),
      expect.closeTo(population, 3),
      "agree",
    ]),
  );
  expect(await page.locator("#records .warning").count()).toBe(0);
  expect((await cells(page, /^Model and direct/)).map((row) => row.slice(2))).toEqual(
    agreement.map(({ direct, directSe, model }) => [direct, directSe, model].map(percent)),
  );
  expect((await cells(page, "Estimates by province")).map((row) => row.slice(0, 3))).toEqual(
    groups.map((group) => [group.group, String(group.areas.length), percent(group.estimate)]),
  );
  const { area, rankLower, rankUpper } = areas.find(({ rank }) => rank === 2);
  expect(await page.locator(".areas tr", { hasText: area }).textContent()).toContain(`2 (${rankLower}–${rankUpper})`);
  await expectAccessible(page);
  await page.setViewportSize(PHONE);
  await expect.poll(() => chart(page, "Variance that").getAttribute("width").then(Number)).toBeLessThan(PHONE.width);
  await expectAccessible(page);
});

test("estimates warn of a covariate that differs, and each indicator has its own checks and groups", async () => {
  const [header, ...lines] = readFileSync(SURVEY, "utf8").trim().split("\n");
  const column = header.split(",").indexOf("schooling");
  const raised = lines.map((line) => line.split(",").map((cell, k) => (k === column ? Number(cell) + 2 : cell)));
  writeFileSync(path("raised.csv"), [header, ...raised].join("\n"));
  const { groups, summary } = resultOf([
    ...["estimate", path("raised.csv"), ...COLUMNS, "--census", CENSUS, "--indicator", "rate,mean"],
    ...["--frame", `${DEMO}/poverty-districts.csv`, "--group", "province", "--out", path("report.html")],
  ]);
  const page = await visit(path("report.html"));
  expect(await page.locator("#records tr.marked").allTextContents()).toEqual([
    expect.stringMatching(/^schooling.*disagree$/),
  ]);
  expect(await page.locator("#records .warning").textContent()).toContain("every estimate is biased");

  const { name, model } = summary.components[1];
  await page.getByRole("combobox", { name: "Show" }).selectOption(name);
  const numbers = async (table, place) => (await cells(page, table)).map((row) => Number(row[place].replace(",", "")));
  expect(await numbers("Estimates by province", 2)).toEqual(
    groups.filter(({ component }) => component === name).map(({ estimate }) => Math.round(estimate)),
  );
  expect(await numbers(/^Model and direct/, 4)).toEqual(model.unitLevel.agreement.map((one) => Math.round(one.model)));
  await expectAccessible(page);
});

test("withholding leaves out the checks that would give a small sample away", async () => {
  resultOf(["demo", "poverty", "--withhold-below", "13", "--out", path("report.html")]);
  const page = await visit(path("report.html"));
  expect(await page.locator("#records h3").allTextContents()).toEqual([
    "Variance that the covariates explain",
    "Units’ residuals against the normal distribution",
    "Units’ residuals against the fitted values",
    "Areas’ residuals against the normal distribution",
    "Model against direct estimates, by area",
  ]);
  await expectAccessible(page);
});

test("a dropped survey and census give the command's estimates", async () => {
  expect(areawise(["app", "--out", path("app.html")]).status).toBe(0);
  const page = await visit(path("app.html"));
  await page.locator("input[type=radio][value=estimate]").check();
  await drop(page, { "census.csv": readFileSync(CENSUS), "survey.csv": readFileSync(SURVEY) });
  const columns = { value: "income", persons: "persons", cluster: "village", censusCount: "households" };
  for (const [name, column] of Object.entries(columns)) await page.locator(`#field-${name}`).selectOption(column);
  for (const column of ["schooling", "roof"]) await page.locator("#field-covariates").selectOption(column);
  await page.locator("#field-below").fill("1100");
  await page.locator("button[type=submit]").click();
  await page.locator("#records").waitFor();
  const expected = resultOf(["estimate", SURVEY, ...COLUMNS, "--census", CENSUS]);
  expect((await shownResult(page)).areas.map(({ area, estimate }) => [area, estimate])).toEqual(
    expected.areas.map(({ area, estimate }) => [area, expect.closeTo(estimate, 6)]),
  );
});
