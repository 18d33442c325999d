import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { settled } from "../support/browser.js";
import { areawise } from "../support/command.js";
import { manyAreas } from "../support/many-areas.js";
import { expectSameDecisions, inChromium, resultOf, shownResult } from "../support/page.js";

const { test, path, visit } = inChromium("a report of very many areas");

test("the awards come first and the comparison of the provisions after, and what is saved is the command's", async () => {
  writeFileSync(path("areas.json"), JSON.stringify(manyAreas(10_500)));
  const flags = "--area area --estimate y --se se --population people --penalty 5 --budget 1000000 --threshold";
  const command = ["decide", path("areas.json"), ...flags.split(" ")];
  expect(areawise([...command, "11", "--out", path("report.html")]).status).toBe(0);
  const page = await visit(path("report.html"));
  await page.locator("#field-threshold").fill("12");
  await page.locator("#field-threshold").fill("10.5");
  await settled(page);
  const [shown, expected] = [await shownResult(page), resultOf([...command, "10.5"])];
  expectSameDecisions(shown, expected);
  expect(shown.summary.budget.provisions.map(({ expectedLoss }) => expectedLoss)).toEqual(
    expected.summary.budget.provisions.map(({ expectedLoss }) => expect.closeTo(expectedLoss, 1)),
  );
  await page.locator("#budget").scrollIntoViewIfNeeded();
  await expect.poll(() => page.locator("#budget tbody tr").count(), { timeout: 60_000 }).toBe(6);
  await page.getByText("Expected loss against budget").first().waitFor();
});
