// How quickly the page answers a control, and how large it is. Run after a build: npx tsx bench/page.ts
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Browser, Page } from "playwright-core";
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
const THRESHOLDS = [21, 22, 23, 24, 26, 27, 28, 29, 30];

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
function responseTo(page: Page, threshold: number): Promise<number> {
  return page.evaluate(`new Promise((resolve) => {
    const field = document.getElementById("field-threshold");
    const start = performance.now();
    const observer = new MutationObserver(() => {
      if (document.querySelector('[aria-busy="true"]')) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    observer.observe(document.querySelector(".decision"), { attributes: true });
    field.value = "${threshold}";
    field.dispatchEvent(new Event("input", { bubbles: true }));
  })`);
}

async function measured(
  browser: Browser,
  name: string,
  { rows, map }: Country,
  options: DecideOptions,
): Promise<string> {
  const common = { area: "area", count: "yes", size: "n", population: "people", threshold: "25%", penalty: "5..20" };
  const { basis, judgements } = prepareDecision(rows, { ...common, map, ...options });
  const path = `${WORK}/page-${rows.length}.html`;
  writeFileSync(path, pageHtml(pageParts(), reportOf(decideOn(basis, judgements), basis, basis.map)));
  const thresholds = rows.length > 10_000 ? THRESHOLDS.slice(0, 3) : THRESHOLDS;
  const library = Float64Array.from(thresholds, (threshold) => {
    const start = performance.now();
    decideOn(basis, { ...judgements, threshold: `${threshold}%` });
    return performance.now() - start;
  });
  const start = performance.now();
  const { page, faults } = await open(browser, path);
  const opening = performance.now() - start;
  await responseTo(page, 20);
  const responses = new Float64Array(thresholds.length);
  for (const [turn, threshold] of thresholds.entries()) {
    await page.waitForTimeout(rows.length > 10_000 ? 3000 : 500);
    responses[turn] = await responseTo(page, threshold);
  }
  await page.close();
  if (faults.length > 0) throw new Error(faults.join("\n"));
  const times = [median(responses), Math.max(...responses), median(library)].map((time) => `${Math.round(time)} ms`);
  const cells = [
    rows.length.toLocaleString("en"),
    name,
    ...times,
    `${(opening / 1000).toFixed(1)} s`,
    megabytes(statSync(path).size),
  ];
  return `| ${cells.join(" | ")} |`;
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(bytes < 1e7 ? 2 : 0)} MB`;
}

export async function run(): Promise<void> {
  console.log(`The empty page is ${megabytes(Buffer.byteLength(pageHtml(pageParts())))}.\n`);
  if (!findChromium()) {
    console.log("The page's response was not measured: there is no Chromium on PATH or in CHROMIUM_PATH.");
    return;
  }
  mkdirSync(WORK, { recursive: true });
  const [small, large] = [counties(), squares(70_000)];
  const cases: [string, Country, DecideOptions][] = [
    ["Fay–Herriot, posterior rule", small, { method: "fay-herriot", covariates: "x" }],
    ["logit, posterior rule", small, { method: "logit", covariates: "x" }],
    ["logit, hedged rule", small, { method: "logit" }],
    ["Fay–Herriot, with a budget", small, { method: "fay-herriot", covariates: "x", budget: 1e6 }],
    ["logit, with a budget", small, { method: "logit", covariates: "x", budget: 1e6 }],
    ["Fay–Herriot, posterior rule", large, { method: "fay-herriot", covariates: "x" }],
    ["logit, with a budget", large, { method: "logit", covariates: "x", budget: 2e7 }],
  ];
  console.log(
    "| Areas, on a map | Decision | A new threshold: median | Slowest | The library alone, in Node | Opening | Report |",
  );
  console.log("|--:|---|--:|--:|--:|--:|--:|");
  const browser = await launch();
  try {
    for (const [name, country, options] of cases) console.log(await measured(browser, name, country, options));
  } finally {
    await browser.close();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await run();
