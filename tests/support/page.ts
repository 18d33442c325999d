import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import axe from "axe-core";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { DESKTOP, findChromium, launch, open } from "./browser.js";
import { areawise } from "./command.js";

export const DEMO = resolve("demo");
export const SCHOOLS = [
  join(DEMO, "schools.csv"),
  ..."--area county --value score --below 600 --weight weight --population schools --frame".split(" "),
  join(DEMO, "counties.csv"),
];

/** Runs the command, which must succeed, and gives its JSON result. */
export function resultOf(args: string[], cwd?: string) {
  const { status, stdout, stderr } = areawise([...args, "--format", "json"], { cwd });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** One browser and one folder for a file's tests, which are skipped aloud where there is no Chromium. */
export function inChromium(what: string) {
  const hasChromium = findChromium() !== undefined;
  if (!hasChromium)
    process.stderr.write(`SKIPPED: the tests of ${what} need Chromium. Put it on PATH, or set CHROMIUM_PATH.\n`);
  let browser: Browser;
  let folder = "";
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "areawise-"));
    if (hasChromium) browser = await launch();
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });
  return {
    test: test.skipIf(!hasChromium),
    path: (name: string) => join(folder, name),
    /** The test fails if the page logs an error or makes a request. */
    async visit(path: string, viewport = DESKTOP) {
      const { page, faults } = await open(browser, path, viewport);
      onTestFinished(async () => {
        await page.close();
        expect(faults).toEqual([]);
      });
      return page;
    },
  };
}

/** Presses a button, and gives the path of the file that it saves. */
export async function saved(page: Page, button: string, as?: string): Promise<string> {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button, exact: true }).click(),
  ]);
  if (as) await download.saveAs(as);
  return as ?? (await download.path());
}

export async function savedText(page: Page, button: string): Promise<string> {
  return readFileSync(await saved(page, button), "utf8");
}

export async function shownResult(page: Page) {
  return JSON.parse(await savedText(page, "Everything (JSON)"));
}

/** Browsers and Node may differ in the last digits of exp and log; a search for the optimum enlarges that a little. */
export function expectSameDecisions(shown, expected) {
  const actions = ({ areas }) => areas.map(({ area, action, impasse }) => [area, action, impasse]);
  expect(actions(shown)).toEqual(actions(expected));
  for (const [place, { award }] of expected.areas.entries()) {
    if (award === null) expect(shown.areas[place].award).toBeNull();
    else expect(Math.abs(shown.areas[place].award - award)).toBeLessThanOrEqual(1e-7 * award);
  }
}

export async function expectAccessible(page: Page) {
  await page.evaluate(axe.source);
  const { violations } = (await page.evaluate("axe.run({ preload: false })")) as axe.AxeResults;
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  expect(await page.evaluate("document.documentElement.scrollWidth - innerWidth")).toBeLessThanOrEqual(0);
  expect(await page.locator("main").innerHTML()).not.toMatch(/NaN|undefined|Infinity|\bnull\b/);
}

/** Drops files on the page as a user would from a folder. */
export async function drop(page: Page, files: Record<string, string | Uint8Array>) {
  const listed = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]] as const);
  const dataTransfer = await page.evaluateHandle((given) => {
    const transfer = new DataTransfer();
    for (const [name, bytes] of given) transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, listed);
  await page.dispatchEvent(".drop", "drop", { dataTransfer });
  await page.getByRole("heading", { name: listed[0][0], exact: true }).waitFor();
  await page.getByText("Reading…").first().waitFor({ state: "detached" });
}
