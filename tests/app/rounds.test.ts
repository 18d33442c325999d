import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { drawPanel } from "../../bench/panels.js";
import { createRandom } from "../../src/numerics/random.js";
import { areawise } from "../support/command.js";
import { inChromium, resultOf } from "../support/page.js";

const { test, path, visit } = inChromium("several rounds on the page");

test("a decision's page shows any area's series, and which areas have got better or worse", async () => {
  const rows = drawPanel("mean", 20, 5, createRandom(1)).map((row) => ({ ...row, se: 0.3, y: row.truth }));
  writeFileSync(path("panel.csv"), [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n"));
  const args = [
    "decide",
    path("panel.csv"),
    ..."--area area --period year --estimate y --se se --threshold 11 --penalty 2".split(" "),
  ];
  const worse = resultOf(args).areas.filter(({ changeLower }) => changeLower > 0).length;
  expect(worse).toBeGreaterThan(0);
  expect(areawise([...args, "--out", path("report.html")]).status).toBe(0);
  const section = (await visit(path("report.html"))).locator("#rounds");
  await section.getByLabel("Find an area").fill("A17");
  await section.locator(".chips button").first().click();
  await section.getByRole("heading", { name: "A17, round by round" }).waitFor();
  expect(await section.getByRole("cell", { name: "Got worse" }).count()).toBe(worse);
});
