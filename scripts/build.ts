// Bundles the library, the command and the page into dist/, so that installing areawise installs nothing else.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { buildCommand } from "./build-command.js";
import { buildPage } from "./build-page.js";
import { licenceNotices } from "./licences.js";

rmSync("dist", { recursive: true, force: true });
const library = await build({
  entryPoints: { index: "src/index.ts" },
  outdir: "dist",
  chunkNames: "library/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "browser",
  target: "es2023",
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
});
const bundles = [library.metafile, ...(await buildCommand()), ...(await buildPage())];
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", licenceNotices(bundles));

if (!process.argv.includes("--no-types")) {
  const compiler = createRequire(import.meta.url).resolve("typescript/lib/tsc.js");
  execFileSync(process.execPath, [compiler, "-p", "tsconfig.types.json"], { stdio: "inherit" });
}
