import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/** CHROMIUM_PATH if it is set, else the first Chromium on PATH. */
export function findChromium(): string | undefined {
  return process.env.CHROMIUM_PATH || findProgram(NAMES);
}

export function findProgram(names: readonly string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

export const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
];

export function launch(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("No Chromium was found on PATH. Install it, or set CHROMIUM_PATH.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--no-first-run", ...QUIET] });
}

export const DESKTOP = { width: 1360, height: 860 };
export const PHONE = { width: 375, height: 740 };

/** Opens a file from disk, and keeps every complaint of the page and every request beyond the file itself. */
export async function open(browser: Browser, path: string, viewport = DESKTOP) {
  const page = await browser.newPage({ viewport });
  const address = pathToFileURL(path).href;
  const faults: string[] = [];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("request", (request) => {
    if (request.url() !== address && !request.url().startsWith("blob:")) faults.push(`Request: ${request.url()}`);
  });
  await page.goto(address, { timeout: 120_000 });
  await page.waitForSelector("h1, .problem");
  return { page, faults };
}

/** Waits until the figures have caught up with the controls. */
export async function settled(page: Page): Promise<void> {
  await page.locator('[aria-busy="true"]').waitFor({ state: "detached", timeout: 100_000 });
}
