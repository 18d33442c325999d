import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { build, type Metafile } from "esbuild";
import { demo } from "../src/api/demo.js";
import { toBase85 } from "../src/report/page/base85.js";
import type { PageParts } from "../src/report/page/html.js";
import { licenceNotices } from "./licences.js";

/** Writes the page's parts into dist/, and gives its bundles' contents for the licence notices. */
export async function buildPage(): Promise<Metafile[]> {
  const [script, engine, style] = await Promise.all(
    ["src/app/main.tsx", "src/app/work/engine.ts", "src/app/styles/page.css"].map(bundled),
  );
  // Either would make the HTML parser misjudge where the script ends.
  if (/<\/script|<!--/i.test(script.text)) throw new Error("The page's script cannot be put inline.");
  const demoFiles = Object.values(demo.files).map((name) => [name, readFileSync(`demo/${name}`, "utf8")]);
  const bundles = [script.metafile, engine.metafile];
  const parts: PageParts = {
    // Only Parquet's Snappy decoder needs WebAssembly. An image is loaded, from memory, only to save a chart as PNG.
    policy: `default-src 'none'; script-src ${hashOf(script.text)} 'wasm-unsafe-eval'; style-src ${hashOf(style.text)}; worker-src blob:; img-src blob:; base-uri 'none'; form-action 'none'`,
    style: style.text,
    script: script.text,
    licences: deflated(`${readFileSync("LICENSE", "utf8")}\n${licenceNotices(bundles)}`),
    engine: deflated(engine.text),
    demo: deflated(JSON.stringify(Object.fromEntries(demoFiles))),
  };
  writeFileSync("dist/page.json", JSON.stringify(parts));
  return bundles;
}

async function bundled(entry: string): Promise<{ text: string; metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "iife",
    platform: "browser",
    target: ["chrome111", "firefox115", "safari16.4"],
    write: false,
    metafile: true,
    legalComments: "none",
    logLevel: "warning",
  });
  return { text: outputFiles[0].text, metafile };
}

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

function deflated(text: string): string {
  return toBase85(deflateRawSync(text, { level: 9, memLevel: 9 }));
}
