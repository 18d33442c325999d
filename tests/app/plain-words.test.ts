import type { Page } from "playwright-core";
import { expect } from "vitest";
import { decideOptions } from "../../src/options/decide.js";
import { settled } from "../support/browser.js";
import { inChromium, resultOf } from "../support/page.js";
import { REPORTS } from "../support/reports.js";

const { test, path, visit } = inChromium("the report's words");

const JARGON =
  /impasse|break-even|regret|penalt|posterior|hedged|plug-in|provision|quadratic|kernel|\bloss\b|shrink|covariate|varianc|standard error|\binterval|credibl|residual|logit|hierarchical|Herriot|\bmodel|\bdirect\b|cluster|\bstrat(um|a)\b|\bframe\b|\bMSE\b|\basks?\b(?! the analyst| for)/gi;
const KEYS = Object.keys(decideOptions).filter((key) => /[A-Z]/.test(key));
const OPTION = new RegExp(`--[a-z]|\`|\\b(${KEYS.join("|")})\\b|\\b[a-z]+_[a-z]+\\b`, "g");

/** All that a reader sees or hears outside the parts that are marked as the analyst's. */
function plainText(page: Page): Promise<string> {
  return page.evaluate(() => {
    const main = document.querySelector("main").cloneNode(true) as HTMLElement;
    for (const part of main.querySelectorAll("#appendix, .technical")) part.remove();
    const texts = [...main.querySelectorAll("[aria-label]")].map((one) => one.getAttribute("aria-label"));
    const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) texts.push(walker.currentNode.textContent);
    return texts.join(" ");
  });
}

for (const [kind, args] of Object.entries(REPORTS)) {
  test(`${kind} has no jargon and names no option outside its appendix`, async () => {
    const { warnings } = resultOf([...args(path), "--out", path("report.html")]);
    const page = await visit(path("report.html"));
    await settled(page);
    let text = await plainText(page);
    // Every layer of the map, every row of the table, and the sentences for areas at both of its ends.
    await page.evaluate("dispatchEvent(new Event('beforeprint'))");
    const layers = await page.getByRole("group", { name: "What the map shows" }).getByRole("button").all();
    const areas = await page.locator("#table tbody th button").all();
    for (const button of [...layers, ...areas.filter((_, place) => place % 9 === 0)]) {
      await button.dispatchEvent("click");
      text += await plainText(page);
    }
    expect([...new Set(text.match(JARGON))]).toEqual([]);
    expect([...new Set(text.replace(/previous_score/g, "").match(OPTION))]).toEqual([]);
    // Nothing is lost to the analyst, and the pattern would have found what stands there.
    expect(await page.locator("#appendix #warnings li").count()).toBe(warnings.length);
    expect(await page.locator("#appendix").textContent()).toMatch(OPTION);
  });
}

test("the first screen says what was measured, what to do, what it costs, and how sure that is", async () => {
  const wording = ["--title", "Poverty on the island", "--measure", "Share who are poor", "--source", "Survey of 2024"];
  const { areas, summary } = resultOf(["demo", "poverty", ...wording, "--out", path("report.html")]);
  const page = await visit(path("report.html"), { width: 1280, height: 800 });
  const funded = areas.filter(({ award }) => award > 0);
  const hits = Math.round(funded.reduce((total, { probability }) => total + probability, 0));
  const inOrder = [
    "Poverty on the island",
    "Measure: Share who are poor. Unit: percent. Source: Survey of 2024.",
    `Fund ${funded.length} of 70 areas with $500,000`,
    `Funding them all in full would cost $${summary.budget.asked.toLocaleString("en")}`,
    `Of the ${funded.length} areas funded, we expect about ${hits} to be truly in need.`,
  ];
  let above = 0;
  for (const text of inOrder) {
    const { y, height } = await page.getByText(text).first().boundingBox();
    expect(y, text).toBeGreaterThanOrEqual(above);
    above = y + height;
  }
  expect(above).toBeLessThan(800);
  expect(await page.title()).toBe("Poverty on the island");

  const fills = await page
    .locator(".answer figure > svg g[stroke-linejoin=bevel] path")
    .evaluateAll((paths) => paths.map((one) => one.getAttribute("fill")));
  const fillOfFunded = await page
    .locator(".answer .legend li", { hasText: "Funded in part" })
    .locator("rect")
    .getAttribute("fill");
  expect(fills.filter((fill) => fill === fillOfFunded)).toHaveLength(summary.budget.fundedInPart);
  for (const [status, opening] of Object.entries({
    "part-funded": "is funded in part",
    unfunded: "receives no money, because the budget runs out",
    "not-selected": "receives no money, because it does not qualify",
  })) {
    const { area } = areas.find((row) => row.status === status);
    await page.locator("#area").getByLabel("Find an area").fill(area);
    await page.locator("#area .chips button").first().click();
    expect(await page.locator(".letter").textContent()).toMatch(new RegExp(`^${area} ${opening}`));
  }
});

test("a simulation says what regret is before it uses the word, and names no flag outside its appendix", async () => {
  resultOf([..."simulate --scenario unemployment --replications 5 --out".split(" "), path("report.html")]);
  const page = await visit(path("report.html"));
  expect(await page.locator("main").innerText()).toMatch(/^(?:(?!regret).)*Harm from mistakes\s+\S+\s+called regret/is);
  expect(await plainText(page)).not.toMatch(OPTION);
});
