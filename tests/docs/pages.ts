import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const inDocs = readdirSync("docs", { recursive: true }).map((name) => join("docs", String(name)));

export const PAGES = ["README.md", "demo/README.md", ...inDocs]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(path, "utf8") }));

/** Each fenced block, with all the text that comes before it. */
export function codeBlocks(text: string) {
  return [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    before: text.slice(0, index),
  }));
}
