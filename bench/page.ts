// How quickly the page answers a control, and how large it is. Run after a build: npx tsx bench/page.ts [WORD]
// With WORD, only the rows that hold it are measured.
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Browser, CDPSession, Page } from "playwright-core";
import { decideOn, prepareDecision } from "../src/api/decide.js";
import { pageParts } from "../src/cli/report.js";
import { boundariesFrom } from "../src/io/geo/boundaries.js";
import { createRandom } from "../src/numerics/random.js";
import { median } from "../src/numerics/vectors.js";
import type { DecideOptions } from "../src/options/decide.js";
import { pageHtml } from "../src/report/page/html.js";
import { reportOf } from "../src/report/page/report.js";
import { findChromium, launch, open } from "../tests/support/browser.js";

const WORK = resolve("bench/.work");
const STEPS = [-4, -3, -2, -1, 1, 2, 3, 4, 5];

/** A control: its field, and the value that is typed into it at each step. */
interface Control {
  name: string;
  field: string;
  at(step: number, areas: number): number;
}

const threshold: Control = { name: "threshold", field: "threshold", at: (step) => 25 + step };
const penalty: Control = { name: "penalty", field: "penalty-1", at: (step) => 20 + step };
const budget: Control = { name: "budget", field: "budget", at: (step, areas) => areas * (100 + 10 * step) };
const top: Control = { name: "number of areas", field: "top", at: (step, areas) => Math.round(areas / 10) + step };

interface Country {
  rows: object[];
  map: object;
}

function countryOf(features: readonly { id?: unknown }[]): Country {
  const random = createRandom(1);
  const rows = features.map(({ id }) => {
    const x = random.normal();
    const rate = 1 / (1 + Math.exp(1.4 - 0.4 * x - 0.3 * random.normal()));
    const n = 5 + Math.floor(80 * random.uniform() ** 2);
    const yes = Array.from({ length: n }).filter(() => random.uniform() < rate).length;
    return { area: String(id), yes, n, x, people: 400 * n };
  });
  return { rows, map: { type: "FeatureCollection", features } };
}

/** Real boundaries: those of the counties of the United States, without its territories. */
function counties(): Country {
  const atlas = JSON.parse(readFileSync(createRequire(import.meta.url).resolve("us-atlas/counties-10m.json"), "utf8"));
  return countryOf(boundariesFrom(atlas, "counties", "counties").features.filter(({ id }) => Number(id) < 57000));
}

function squares(areas: number): Country {
  const side = Math.ceil(Math.sqrt(areas));
  return countryOf(
    Array.from({ length: areas }, (_, area) => {
      const [x, y] = [1000 * (area % side), 1000 * Math.floor(area / side)];
      const ring = [
        [x, y],
        [x + 1000, y],
        [x + 1000, y + 1000],
        [x, y + 1000],
        [x, y],
      ];
      return { type: "Feature", id: `T${area}`, properties: {}, geometry: { type: "Polygon", coordinates: [ring] } };
    }),
  );
}

/** From the input event until the frame that holds every redrawn view has been handed over for display. */
function responseTo(page: Page, name: string, value: number): Promise<number> {
  return page.evaluate(`new Promise((resolve) => {
    const field = document.getElementById("field-${name}");
    const start = performance.now();
    const observer = new MutationObserver(() => {
      if (document.querySelector('[aria-busy="true"]')) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    observer.observe(document.querySelector(".decision"), { attributes: true });
    field.value = "${value}";
    field.dispatchEvent(new Event("input", { bubbles: true }));
  })`);
}

/** The milliseconds of CPU that all the browser's processes have used. Other work on the machine hardly changes it. */
async function cpuTime(session: CDPSession): Promise<number> {
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  return 1000 * processInfo.reduce((total, { cpuTime }) => total + cpuTime, 0);
}

type Case = [name: string, country: Country, options: DecideOptions, controls: Control[]];

async function measure(browser: Browser, [name, { rows, map }, options, controls]: Case): Promise<void> {
  const common = { area: "area", count: "yes", size: "n", population: "people" };
  const rule = options.top ? {} : { threshold: "25%", penalty: "5..20" };
  const { basis, judgements } = prepareDecision(rows, { ...common, ...rule, map, ...options });
  const path = `${WORK}/page-${rows.length}.html`;
  writeFileSync(path, pageHtml(pageParts(), reportOf(decideOn(basis, judgements), basis, basis.map)));
  const session = await browser.newBrowserCDPSession();
  const start = performance.now();
  const { page, faults } = await open(browser, path);
  const opening = `${((performance.now() - start) / 1000).toFixed(1)} s`;
  const isLarge = rows.length > 10_000;
  for (const control of controls) {
    const [responses, work]: number[][] = [[], []];
    await responseTo(page, control.field, control.at(-5, rows.length));
    for (const step of isLarge ? STEPS.slice(2, 7) : STEPS) {
      await page.waitForTimeout(isLarge ? 3000 : 500);
      const before = await cpuTime(session);
      responses.push(await responseTo(page, control.field, control.at(step, rows.length)));
      work.push((await cpuTime(session)) - before);
    }
    await responseTo(page, control.field, control.at(0, rows.length));
    faults.push(...(await page.locator(".problem").allTextContents()));
    const times = [median(Float64Array.from(responses)), Math.max(...responses), median(Float64Array.from(work))];
    const cells = [...times.map((time) => `${Math.round(time)} ms`), opening, megabytes(statSync(path).size)];
    console.log(`| ${[rows.length.toLocaleString("en"), name, control.name, ...cells].join(" | ")} |`);
  }
  await page.close();
  if (faults.length > 0) throw new Error(faults.join("\n"));
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(bytes < 1e7 ? 2 : 0)} MB`;
}

export async function run(word = ""): Promise<void> {
  console.log(`The empty page is ${megabytes(Buffer.byteLength(pageHtml(pageParts())))}.\n`);
  if (!findChromium()) {
    console.log("The page's response was not measured: there is no Chromium on PATH or in CHROMIUM_PATH.");
    return;
  }
  mkdirSync(WORK, { recursive: true });
  const [small, large] = [counties(), squares(70_000)];
  const withBudget = ({ rows }: Country): DecideOptions => ({ covariates: "x", budget: budget.at(0, rows.length) });
  const neediest = ({ rows }: Country): DecideOptions => ({ covariates: "x", top: top.at(0, rows.length) });
  const cases: Case[] = [
    ["default model, with a budget", small, withBudget(small), [threshold, penalty, budget]],
    ["default model, no covariate, with a budget", small, { ...withBudget(small), covariates: undefined }, [threshold]],
    ["default model, the neediest", small, neediest(small), [top]],
    ["Fay–Herriot, with a budget", small, { ...withBudget(small), method: "fay-herriot" }, [threshold]],
    ["logit, with a budget", small, { ...withBudget(small), method: "logit" }, [threshold]],
    ["default model, no budget", large, { covariates: "x" }, [threshold, penalty]],
    ["default model, with a budget", large, withBudget(large), [threshold, budget]],
    ["default model, the neediest", large, neediest(large), [top]],
  ];
  console.log(
    "| Areas, on a map | Decision | Control | Response: median | Slowest | The browser's CPU time | Opening | Report |",
  );
  console.log("|--:|---|---|--:|--:|--:|--:|--:|");
  const browser = await launch();
  try {
    for (const one of cases) if (`${one[1].rows.length} ${one[0]}`.includes(word)) await measure(browser, one);
  } finally {
    await browser.close();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await run(process.argv[2]);
