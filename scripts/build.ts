// Bundles the library, the command and the page into dist/, so that installing areawise installs nothing else.
import { rmSync, writeFileSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import { buildCommand } from "./build-command.js";
import { buildPage } from "./build-page.js";
import { licenceNotices } from "./licences.js";

rmSync("dist", { recursive: true, force: true });
const anyFormat = {
  entryPoints: { index: "src/index.ts" },
  outdir: "dist",
  bundle: true,
  platform: "browser",
  target: "es2023",
  // This writes the values of constants into the inner loops. Names are kept.
  minifySyntax: true,
  legalComments: "none",
  logLevel: "warning",
} satisfies BuildOptions;
const library = await build({
  ...anyFormat,
  format: "esm",
  splitting: true,
  chunkNames: "library/[name]-[hash]",
  metafile: true,
});
// Node can require an ES module, but not in every supported version, and Jest cannot. So CommonJS has its own copy.
await build({ ...anyFormat, format: "cjs", outExtension: { ".js": ".cjs" }, minifyWhitespace: true, lineLimit: 200 });
const bundles = [library.metafile, ...(await buildCommand()), ...(await buildPage())];
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", licenceNotices(bundles));

// Loading the compiler takes a while, so it is loaded only when the types are wanted.
if (!process.argv.includes("--no-types")) await (await import("./build-types.js")).buildTypes("dist");
