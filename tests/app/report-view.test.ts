import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect } from "vitest";
import { DESKTOP, PHONE, settled } from "../support/browser.js";
import {
  DEMO,
  expectAccessible,
  expectSameDecisions,
  inChromium,
  resultOf,
  SCHOOLS,
  saved,
  savedText,
  shownResult,
} from "../support/page.js";
import { REPORTS } from "../support/reports.js";

const { test, path, visit } = inChromium("the reports");

async function report(args: string[], viewport = DESKTOP) {
  const result = resultOf([...args, "--out", path("report.html")]);
  return { result, page: await visit(path("report.html"), viewport) };
}

const words = (text: string) => text.split(" ");
const STAKES = words("--threshold 35% --penalty 5..20");

async function expectTopAndThreshold(args: string[], threshold: string) {
  const { page } = await report([...args, "--top", "5"]);
  const top = page.getByLabel("Number of areas", { exact: true });
  await top.fill("9");
  await settled(page);
  expectSameDecisions(await shownResult(page), resultOf([...args, "--top", "9"]));
  await top.fill("");
  await page.getByLabel("Threshold", { exact: true }).fill(threshold.replace("%", ""));
  await page.getByLabel("At least", { exact: true }).fill("3");
  await page.getByLabel("Budget", { exact: true }).fill("50");
  await settled(page);
  expectSameDecisions(
    await shownResult(page),
    resultOf([...args, ...words(`--threshold ${threshold} --penalty 3 --budget 50`)]),
  );
}

describe("a decision's controls", () => {
  for (const model of [
    "--covariates meals",
    "--method composite",
    "--method nonparametric",
    "--method fay-herriot --transform arcsine --benchmark 30%",
  ]) {
    test(`give the command's actions and awards, with ${model}`, async () => {
      const { page, result } = await report(["decide", ...SCHOOLS, ...words(model), ...STAKES]);
      expect(await shownResult(page)).toEqual(result);
      await page.getByLabel("Threshold", { exact: true }).fill("28.5");
      await page.getByLabel("At least", { exact: true }).fill("1.5");
      await page.getByLabel("At most", { exact: true }).fill("6");
      await page.getByText("More settings").click();
      await page.getByLabel("Loss", { exact: true }).selectOption("linear");
      await page.getByLabel("Budget", { exact: true }).fill("150");
      await settled(page);
      const changed = [
        "decide",
        ...SCHOOLS,
        ...words(`${model} --threshold 28.5% --penalty 1.5..6 --loss linear --budget 150`),
      ];
      const expected = resultOf(changed);
      expect(expected.summary.budget.areasFunded).toBeGreaterThan(0);
      expectSameDecisions(await shownResult(page), expected);
      const { areasFunded } = expected.summary.budget;
      expect(await page.locator(".verdict").textContent()).toMatch(`Fund ${areasFunded} of 57 areas with 150`);

      await page.getByLabel("How to share it").selectOption("equal");
      await page.getByLabel("Rule", { exact: true }).selectOption("policy");
      await page.getByLabel("Direction", { exact: true }).selectOption("below");
      await settled(page);
      expectSameDecisions(
        await shownResult(page),
        resultOf([...changed, ...words("--provision equal --rule policy --direction below")]),
      );
    });
  }

  for (const model of [
    "--method direct",
    "--method logit --covariates meals",
    "--effects mixture",
    `--method spatial --map ${DEMO}/counties.topo.json`,
    "--method nonparametric",
  ]) {
    test(`go from the neediest to a threshold as the command does, with ${model.split(" --map")[0]}`, async () => {
      const args = ["decide", ...SCHOOLS, ...words(model)];
      await expectTopAndThreshold(args, "30%");
    });
  }

  test("do the same for a model over time, and for a model of a census", async () => {
    await expectTopAndThreshold(["decide", ...REPORTS["estimates over time, with groups"](path).slice(1)], "240");
    const columns = "--area district --value income --below 1100 --covariates schooling --census-count households";
    const files = [`${DEMO}/poverty-survey.csv`, "--census", `${DEMO}/poverty-census.csv`];
    await expectTopAndThreshold(["decide", ...files, ...words(`${columns} --method nested-error`)], "30%");
  });

  test("export a command, a configuration and a report that reproduce the screen", async () => {
    const { page } = await report(["demo"]);
    await page.getByLabel("Threshold slider").fill("40");
    await page.getByLabel("Budget", { exact: true }).fill("100");
    await settled(page);
    const shown = await shownResult(page);
    expect(shown.summary.threshold).toBe(0.4);
    expectSameDecisions(
      shown,
      resultOf(["decide", "--config", await saved(page, "Configuration (JSON)", path("configuration.json"))]),
    );
    const command = (await savedText(page, "Command (text)"))
      .match(/'[^']*'|[^\s\\]+/g)
      .map((word) => word.replaceAll("'", ""));
    expectSameDecisions(shown, resultOf(command.slice(1)));
    expect(readFileSync(await saved(page, "Workbook (XLSX)"), "latin1")).toContain("xl/worksheets/sheet1.xml");

    const copy = await visit(await saved(page, "Report (HTML)", path("copy.html")));
    expect(await shownResult(copy)).toEqual(shown);
    await copy.getByLabel("Threshold", { exact: true }).fill("35");
    await copy.getByLabel("Budget", { exact: true }).fill("");
    await settled(copy);
    expectSameDecisions(await shownResult(copy), resultOf(["demo"]));
  });

  test("show an error beside its cause, keep the last good figures, and export nothing stale", async () => {
    const { page } = await report(["demo"]);
    const headline = await page.locator(".verdict").textContent();
    await page.getByLabel("Budget", { exact: true }).fill("-5");
    await settled(page);
    expect(await page.locator("#field-budget-about [role=alert]").textContent()).toContain('“Budget” cannot be "-5"');
    expect(await page.locator(".verdict").textContent()).toBe(headline);
    expect(await page.getByRole("button", { name: "Results (CSV)" }).isDisabled()).toBe(true);
    await page.getByRole("button", { name: "Back to the first settings" }).click();
    await settled(page);
    expect(await page.getByRole("alert").count()).toBe(0);
  });

  test("follow the penalty questions to a range that holds the user's own penalty", async () => {
    const { page } = await report(["demo"]);
    await page.getByRole("button", { name: "Start the questions" }).click();
    const answers = page.locator(".answers button");
    await answers.first().waitFor();
    await expectAccessible(page);
    while ((await answers.count()) > 0) {
      const [missed, needless] = (await answers.allTextContents()).map((text) =>
        Number(/([\d.]+) areas/.exec(text)?.[1] ?? 1),
      );
      await answers.nth(4.4 * missed > needless ? 0 : 1).click();
      await settled(page);
    }
    const shown = await shownResult(page);
    expect(shown.summary.penaltyRange[0]).toBeLessThan(4.4);
    expect(shown.summary.penaltyRange[1]).toBeGreaterThan(4.4);
    expectSameDecisions(shown, resultOf(words("demo --penalty 4.4")));
  });

  test("change the number of areas to select, and switch between that and a threshold", async () => {
    const args = ["decide", ...SCHOOLS, "--covariates", "meals"];
    const { page, result } = await report([...args, "--top", "5"]);
    const expectShown = async (options: string) => {
      await settled(page);
      expect(await page.getByRole("alert").allTextContents()).toEqual([]);
      expectSameDecisions(await shownResult(page), resultOf([...args, ...words(options)]));
    };
    const hits = result.areas.reduce((total, row) => total + (row.action === "intervene" ? row.probability : 0), 0);
    expect(await page.locator(".key-figures .value").last().textContent()).toBe(`About ${Math.round(hits)}`);
    expect(await page.locator(".answer").textContent()).not.toMatch(/close call/i);
    expect(await page.locator(".controls label:visible").allTextContents()).toEqual(["Number of areas", "Threshold"]);
    const top = page.getByLabel("Number of areas", { exact: true });
    await top.fill("8");
    await expectShown("--top 8");
    await expectAccessible(page);

    await top.fill("");
    await page.getByLabel("Threshold", { exact: true }).fill("35");
    await page.getByLabel("At least", { exact: true }).fill("5");
    await page.getByLabel("Budget", { exact: true }).fill("100");
    await expectShown("--threshold 35% --penalty 5 --budget 100");
    await top.fill("3");
    await expectShown("--top 3 --threshold 35%");
    expect(await page.locator(".answer").textContent()).toContain("The number of areas truly above 35% is");
  });

  test("keep thresholds, penalties and costs that are given by area", async () => {
    const rows = Array.from(
      { length: 12 },
      (_, i) => `A${i},${4 + 2 * i},40,${0.3 + 0.01 * (i % 3)},${2 + i},${10 + i}`,
    );
    writeFileSync(path("own.csv"), ["area,yes,n,line,weight,price", ...rows].join("\n"));
    const args = [
      "decide",
      path("own.csv"),
      ...words("--area area --count yes --size n --threshold line --penalty weight --cost price"),
    ];
    const { page } = await report(args);
    await page.getByLabel("Budget", { exact: true }).fill("60");
    await settled(page);
    expectSameDecisions(await shownResult(page), resultOf([...args, "--budget", "60"]));
    await page.getByRole("heading", { name: "Expected loss against budget" }).waitFor();
    await expectAccessible(page);

    await page.getByText("More settings").click();
    await page.getByLabel("Number of areas", { exact: true }).fill("4");
    await settled(page);
    const byNumber = args.filter((word) => word !== "--penalty" && word !== "weight");
    expectSameDecisions(await shownResult(page), resultOf([...byNumber, ...words("--top 4 --budget 60")]));
    await expectAccessible(page);
  });
});

describe("the views", () => {
  test("share one selection, by pointer or by keyboard", async () => {
    const { page, result } = await report(["demo"]);
    const map = page.getByRole("img", { name: /^Map/ });
    const { width, height } = await map.boundingBox();
    await map.click({ position: { x: 0.76 * width, y: 0.75 * height } });
    const { estimate } = result.areas.find(({ area }) => area === "San Bernardino");
    expect(await page.locator(".letter").textContent()).toMatch(
      new RegExp(`^San Bernardino was selected.*estimate is ${(100 * estimate).toFixed(1)}%`),
    );
    expect(await page.locator(".areas tr.marked th").textContent()).toBe("San Bernardino");
    expect(await page.locator("figure:has(.selected)").count()).toBeGreaterThanOrEqual(5);

    await page.keyboard.press("Escape");
    await page.getByRole("img", { name: /^Estimates, in order/ }).focus();
    await page.keyboard.press("ArrowDown");
    const [highest] = result.areas.toSorted((a, b) => b.estimate - a.estimate);
    expect(await page.locator(".selection-bar strong").textContent()).toBe(highest.area);
    await page.getByRole("button", { name: "Zoom in" }).click();
    for (const name of ["Estimates", "Chance", "Margin"])
      await page.locator(".tools").getByRole("button", { name, exact: true }).click();
    await expectAccessible(page);
  });

  test("name the close calls beside the sentence that counts them", async () => {
    const { page, result } = await report(["demo"]);
    const named = page.locator("#close-calls");
    expect(await named.locator("button").count()).toBe(result.summary.impasses);
    expect(await named.textContent()).toContain(`${result.summary.impasses} areas are close calls`);
  });

  test("bring what is out of sight up to date, on a page of many areas", async () => {
    const rows = Array.from({ length: 600 }, (_, i) => `A${i},${(i * 7) % 23},50`);
    writeFileSync(path("many.csv"), ["area,yes,n", ...rows].join("\n"));
    const args = ["decide", path("many.csv"), ...words("--area area --count yes --size n --method composite")];
    const { page } = await report([...args, ...STAKES]);
    const selected = page.locator("#table td", { hasText: "Intervene" });
    await page.getByLabel("Threshold", { exact: true }).fill("20");
    await settled(page);
    await page.evaluate("dispatchEvent(new Event('beforeprint'))");
    const { interventions } = resultOf([...args, ...words("--threshold 20% --penalty 5..20")]).summary;
    expect(await selected.count()).toBe(interventions);
    await page.getByLabel("Threshold", { exact: true }).fill("99");
    await expect.poll(() => selected.count(), { timeout: 30_000 }).toBe(0);
  });

  test("count as reached only the people whom the budget funds", async () => {
    const { page, result } = await report(words("demo --budget 200"));
    const funded = result.areas
      .filter(({ award }) => award > 0)
      .reduce((total, { population }) => total + population, 0);
    expect(funded).toBeLessThan(result.summary.peopleReached);
    expect(await page.locator(".key-figures .value").nth(2).textContent()).toBe(funded.toLocaleString("en"));
  });

  test("save the same tables as the command writes", async () => {
    const args = words(
      "simulate --scenario unemployment --budget 55 --provision optimal,equal --replications 5 --csv results",
    );
    const { page } = await report([...args, "--out", path("results.csv")]);
    expect(await savedText(page, "Results (CSV)")).toBe(readFileSync(path("results.csv"), "utf8"));
  });

  test("search and sort the table, and print all of it", async () => {
    const { page } = await report(["demo"]);
    const names = page.locator(".areas tbody th");
    await page.getByLabel("Search", { exact: true }).fill("SANTA");
    await page.getByRole("button", { name: "Population", exact: true }).click();
    expect(await names.allTextContents()).toEqual(["Santa Clara", "Santa Barbara", "Santa Cruz"]);
    await page.getByLabel("Search", { exact: true }).fill("");
    await page.evaluate("dispatchEvent(new Event('beforeprint'))");
    expect(await names.count()).toBe(57);
  });

  test("show users' text as typed, and save every chart as well-formed SVG", async () => {
    const odd = ["</script><b>", "<!--<script>", '$& $\' &amp; "x"', "__proto__", "=1+1"];
    const rows = [...odd, "F", "G", "H"].map((name, i) => `"${name.replaceAll('"', '""')}",${30 - 3 * i},50,100`);
    writeFileSync(path("odd.csv"), ["<i>area,yes,n,people", ...rows].join("\n"));
    const { page } = await report([
      "decide",
      path("odd.csv"),
      ...words("--area <i>area --count yes --size n --population people --budget 20"),
      ...STAKES,
    ]);
    expect((await page.locator(".areas tbody th").allTextContents()).slice(0, 5)).toEqual(odd);
    await page.getByRole("button", { name: odd[0] }).first().click();
    expect(await page.locator(".letter").textContent()).toMatch(/^<\/script><b> is funded in part.*It qualifies/);
    expect(await page.locator("b, i").count()).toBe(0);
    expect(await savedText(page, "Results (CSV)")).toContain("\n'=1+1,");

    await page.getByRole("heading", { name: "Expected loss against budget" }).waitFor();
    const titles = await page.locator("figcaption h3").allTextContents();
    expect(titles).toHaveLength(8);
    for (const title of titles) {
      const texts = await page.evaluate(
        (svg) => {
          const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
          return [...parsed.querySelectorAll("parsererror, text")].map((one) =>
            one.tagName === "text" ? one.textContent : "malformed",
          );
        },
        await savedText(page, `Save as SVG: ${title}`),
      );
      expect(texts).not.toContain("malformed");
      expect(texts.join(" ")).toContain("Source: odd.csv.");
      expect(title.startsWith(texts[0])).toBe(true);
      if (title === "Estimates, in order") expect(texts).toContain(odd[0]);
    }
  });

  test("allow no source of any kind but the page's own", async () => {
    const { page } = await report(["demo"]);
    const policy = await page.locator("#policy").getAttribute("content");
    expect(policy.replace(/sha256-[^']+/g, "hash")).toBe(
      "default-src 'none'; script-src 'hash' 'wasm-unsafe-eval'; style-src 'hash'; worker-src blob:; img-src blob:; base-uri 'none'; form-action 'none'",
    );
  });

  test("say what is withheld, show the command's actions, and own up to approximating", async () => {
    const { page, result } = await report(["decide", ...SCHOOLS, ...STAKES, "--withhold-below", "3"]);
    expect(result.summary.rule).toBe("hedged");
    const actions = ({ areas }) => areas.map(({ action, impasse }) => [action, impasse]);
    for (const threshold of ["30", "35"]) {
      await page.getByLabel("Threshold", { exact: true }).fill(threshold);
      await settled(page);
      const notice = await page.locator("#withheld").textContent();
      expect(notice).toContain(
        threshold === "35" ? "made from the full data" : "the estimate alone decides in those areas",
      );
      await expectAccessible(page);
    }
    expect(actions(await shownResult(page))).toEqual(actions(result));
  });
});

describe("every command's page", () => {
  const estimates = () => {
    resultOf(["estimate", ...SCHOOLS, "--covariates", "meals", "--out", path("estimates.csv")]);
    return path("estimates.csv");
  };
  const check = [
    "--against",
    `${DEMO}/check.csv`,
    ...words("--against-area county --against-value score --against-below 600"),
  ];
  const map = ["--map", `${DEMO}/counties.topo.json`];
  const cases: [string, () => string[], string[]][] = [
    [
      "decide",
      () => words("demo --budget 200 --resurvey 20"),
      [
        "Where the money goes",
        "The awards",
        "How sure is the order?",
        "Tipping points",
        "Awards by provision",
        "Expected loss against budget",
        "How far each area was moved",
      ],
    ],
    [
      "decide by plug-in on direct estimates",
      () => ["decide", ...SCHOOLS, ...STAKES, ...map, ...words("--method direct --rule plug-in --withhold-below 4")],
      ["Where to act"],
    ],
    [
      "estimate",
      () => ["estimate", `${DEMO}/schools.csv`, ...map, ...words("--area county --value score,previous_score")],
      ["Estimates", "Paths of bivariate shrinkage", "What the related figures add"],
    ],
    [
      "simulate",
      () => words("simulate --scenario unemployment --penalty 5,10 --budget 55 --replications 30"),
      ["Losses by area and rule", "The money asked for", "Regret against the penalty"],
    ],
    [
      "simulate by closed forms",
      () => [
        "simulate",
        `${DEMO}/truth.csv`,
        ...map,
        ...words("--area county --truth rate --threshold 35% --penalty 10 --replications 0 --compare direct,composite"),
      ],
      ["The chance of the wrong action"],
    ],
    [
      "a Lahiri–Rao scenario",
      () => words("simulate --scenario lahiri-rao-2 --replications 5"),
      ["The verdicts", "Estimates against the truth"],
    ],
    [
      "plan",
      () => words("plan --scenario unemployment --budget 70 --interview-cost 0.0002 --replications 5"),
      ["Loss against sample size"],
    ],
    [
      "validate",
      () => ["validate", estimates(), ...check, ...words("--merge --withhold-below 10")],
      ["The gap in each area", "Model against validation estimates"],
    ],
    ["validation-sample", () => ["validation-sample", estimates()], ["Interviews by area"]],
  ];
  for (const [name, args, charts] of cases) {
    test(`${name} has its pictures, and is accessible at both widths`, async () => {
      const { page } = await report(args());
      for (const chart of charts)
        await page.getByRole("button", { name: `Save as SVG: ${chart}`, exact: true }).waitFor();
      await expectAccessible(page);
      await page.setViewportSize(PHONE);
      const drawnWidth = async () => Number(await page.locator("figure > svg").first().getAttribute("width"));
      await expect.poll(drawnWidth, { timeout: 30_000 }).toBeLessThan(PHONE.width);
      await expectAccessible(page);
    });
  }
});
