// What every report must do in both browsers. Playwright cannot drive Debian's Firefox, so these use Puppeteer.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import puppeteer, { type Browser, type LaunchOptions, type Page } from "puppeteer-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { findChromium, findProgram, QUIET } from "../support/browser.js";
import { areawise } from "../support/command.js";
import { resultOf } from "../support/page.js";
import { REPORTS } from "../support/reports.js";

// Neither browser can look up a host, so its own services stay off the network too.
const BROWSERS: Record<string, LaunchOptions> = {
  Chromium: {
    browser: "chrome",
    executablePath: findChromium(),
    pipe: true,
    args: ["--no-sandbox", "--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND", ...QUIET],
  },
  Firefox: {
    browser: "firefox",
    executablePath: process.env.FIREFOX_PATH || findProgram(["firefox-esr", "firefox"]),
    extraPrefsFirefox: { "network.dns.disabled": true, "network.proxy.type": 0 },
  },
};
const pdftotext = findProgram(["pdftotext"]);
const WIDTHS = [1920, 1280, 768, 390];
const KINDS = ["a poverty map with a budget", "the neediest few", "estimates over time, with groups"] as const;

const folder = mkdtempSync(join(tmpdir(), "areawise-"));
const path = (name: string) => join(folder, name);
const results = new Map();
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Each report is written once, for both browsers. */
function written(args: string[], name: string, cwd?: string) {
  if (!results.has(name)) results.set(name, resultOf([...args, "--out", path(`${name}.html`)], cwd));
  return results.get(name);
}

const frames = (page: Page) =>
  page.evaluate(
    "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done, 50))))",
  );

async function expectSoundAtEveryWidth(page: Page) {
  await page.evaluate(axe.source);
  for (const width of WIDTHS) {
    await page.setViewport({ width, height: 900 });
    await frames(page);
    const faults = await page.evaluate(() => {
      const { scrollWidth, clientWidth } = document.documentElement;
      const cut = [...document.querySelectorAll("figure > svg text")].filter((text) => {
        const [own, frame] = [text, text.closest("svg")].map((one) => one.getBoundingClientRect());
        return own.width > 0 && (own.left < frame.left - 2 || own.right > frame.right + 2);
      });
      return { sideways: Math.max(0, scrollWidth - clientWidth), cut: cut.map((text) => text.textContent) };
    });
    expect(faults, `at ${width} px`).toEqual({ sideways: 0, cut: [] });
    // The layout has two forms, and axe is slow.
    if (width !== 1280 && width !== 390) continue;
    const { violations } = (await page.evaluate(
      "axe.run({ preload: false, resultTypes: ['violations'] })",
    )) as axe.AxeResults;
    expect(
      violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      `at ${width} px`,
    ).toEqual([]);
  }
}

/** Every number in the table of the areas is the command's, to the digits shown. */
async function expectSameNumbers(page: Page, { areas, summary }) {
  await page.evaluate("dispatchEvent(new Event('beforeprint'))");
  await frames(page);
  const [headings, ...rows] = await page.$$eval("#table tr", (all) =>
    all.map((row) => [...row.children].map((cell) => cell.textContent)),
  );
  await page.evaluate("dispatchEvent(new Event('afterprint'))");
  expect(rows).toHaveLength(areas.length);
  const scale = summary.unit === "proportion" ? 100 : 1;
  for (const row of areas) {
    const cells = rows.find(([name]) => name === row.area);
    const expected = {
      Estimate: [scale * row.estimate],
      "Likely range": [scale * row.lower, scale * row.upper],
      Rank: [row.rank, row.rankLower, row.rankUpper],
      ...(summary.budget && { Award: [row.award], "Full cost": [row.ask] }),
      ...(row.probability > 0.01 && row.probability < 0.99 && { Chance: [100 * row.probability] }),
    };
    for (const [heading, values] of Object.entries(expected)) {
      const shown = cells[headings.indexOf(heading)].replaceAll(",", "").match(/-?[\d.]+/g);
      const near = values.map((value, place) => expect.closeTo(value, shown[place].split(".")[1]?.length ?? 0));
      expect(shown.map(Number), `${heading} of ${row.area}`).toEqual(near);
    }
    if (row.action && !summary.budget)
      expect(cells[headings.indexOf("Action")]).toMatch(row.action === "intervene" ? "Intervene" : "No action");
  }
}

async function retype(page: Page, field: string, text: string) {
  await page.$eval(field, (input: HTMLInputElement) => input.select());
  await page.type(field, text);
  await frames(page);
  await page.waitForSelector('[aria-busy="false"]');
}

for (const [name, launching] of Object.entries(BROWSERS)) {
  if (!launching.executablePath)
    process.stderr.write(`SKIPPED: the tests in ${name}. Put it on PATH, or set ${name.toUpperCase()}_PATH.\n`);

  describe.skipIf(!launching.executablePath)(`in ${name}`, () => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await puppeteer.launch({ ...launching, timeout: 100_000 });
    });
    afterAll(() => browser?.close());

    /** The test fails if the page logs an error, or asks for anything that is not in its own memory. */
    async function visit(file: string): Promise<Page> {
      const page = await browser.newPage();
      const address = pathToFileURL(path(`${file}.html`)).href;
      const faults: string[] = [];
      page.setDefaultTimeout(100_000);
      page.on("pageerror", (error) => faults.push(String(error)));
      page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      page.on("request", (request) => {
        if (request.url() !== address && !/^(blob|data):/.test(request.url())) faults.push(request.url());
      });
      // A request that the policy stops is never made, but trying one is a fault all the same.
      await page.evaluateOnNewDocument(
        "addEventListener('securitypolicyviolation', (event) => console.error('Stopped: ' + event.blockedURI))",
      );
      await page.goto(address);
      await page.waitForSelector("h1");
      onTestFinished(async () => {
        await page.close();
        expect(faults).toEqual([]);
      });
      return page;
    }

    test.each(KINDS)(
      "%s shows the command's numbers, and is sound at every width",
      { timeout: 240_000 },
      async (kind) => {
        const result = written(REPORTS[kind](path), kind);
        const page = await visit(kind);
        await expectSameNumbers(page, result);
        await expectSoundAtEveryWidth(page);
      },
    );

    test("the controls give the command's numbers", async () => {
      const [budgeted, neediest] = KINDS;
      written(REPORTS[budgeted](), budgeted);
      const page = await visit(budgeted);
      await retype(page, "#field-threshold", "35");
      await retype(page, "#field-budget", "200000");
      await expectSameNumbers(page, written("demo poverty --threshold 35% --budget 200000".split(" "), "changed"));

      written(REPORTS[neediest](), neediest);
      const other = await visit(neediest);
      await retype(other, "#field-top", "3");
      await expectSameNumbers(other, written(REPORTS[neediest]().with(-1, "3"), "three"));
    });

    test("a chart saves as a PNG picture of itself", async () => {
      written(REPORTS[KINDS[0]](), KINDS[0]);
      const page = await visit(KINDS[0]);
      const picture = await page.evaluate(async () => {
        const file = await new Promise<Blob>((resolve) => {
          const address = URL.createObjectURL;
          URL.createObjectURL = (blob: Blob) => {
            if (blob.type === "image/png") resolve(blob);
            return address(blob);
          };
          HTMLAnchorElement.prototype.click = () => undefined;
          document.querySelector<HTMLElement>('[aria-label="Save as PNG: Where the money goes"]').click();
        });
        const image = await createImageBitmap(file);
        const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
        canvas.drawImage(image, 0, 0);
        const pixels = new Uint32Array(canvas.getImageData(0, 0, image.width, image.height).data.buffer);
        // The colour of the areas that are funded in part, #558fbf.
        return { width: image.width, funded: pixels.filter((pixel) => pixel === 0xffbf8f55).length / pixels.length };
      });
      expect(picture.width).toBeGreaterThan(900);
      expect(picture.funded).toBeGreaterThan(0.08);
    });

    test.skipIf(!pdftotext)("the printed table has every area, and its header on every page", async () => {
      const { areas } = written(REPORTS[KINDS[0]](), KINDS[0]);
      const page = await visit(KINDS[0]);
      await frames(page);
      const input = await page.pdf({ format: "a4" });
      const sheets = execFileSync(pdftotext, ["-layout", "-", "-"], { input, encoding: "utf8" }).split("\f");
      const row = /^\s*\w+ +(Funded in part|Qualifies, not funded|Does not qualify) +\$/gm;
      const ofTable = sheets.filter((sheet) => sheet.match(row));
      expect(ofTable.length).toBeGreaterThan(1);
      expect(ofTable.flatMap((sheet) => sheet.match(row))).toHaveLength(areas.length);
      for (const sheet of ofTable) expect(sheet).toMatch(/Area +Status +Award/);
    });

    test("a result that release 0.1.0 stored opens as a report", async () => {
      const result = written(["decide", "--config", "result.json"], "stored", "tests/fixtures/stored/version-1");
      const page = await visit("stored");
      expect(await page.$eval(".verdict", (heading) => heading.textContent)).toMatch(
        `Fund ${result.summary.budget.areasFunded} of ${result.areas.length} areas`,
      );
    });

    test("the empty page is sound at every width", async () => {
      expect(areawise(["app", "--out", path("empty.html")]).status).toBe(0);
      await expectSoundAtEveryWidth(await visit("empty"));
    });
  });
}
