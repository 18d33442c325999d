// Bundles the library and the command into dist/, so that installing areawise installs nothing else.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { type BuildOptions, build, type Metafile } from "esbuild";
import { buildPage } from "./build-page.js";
import { licenceNotices } from "./licences.js";

const shared: BuildOptions = {
  bundle: true,
  splitting: true,
  format: "esm",
  target: "node20",
  outdir: "dist",
  metafile: true,
  legalComments: "none",
  logLevel: "warning",
};

rmSync("dist", { recursive: true, force: true });
const library = await build({
  ...shared,
  entryPoints: { index: "src/index.ts" },
  platform: "browser",
  chunkNames: "library/[name]-[hash]",
});
const command = await build({
  ...shared,
  entryPoints: { areawise: "src/cli/main.ts", worker: "src/cli/worker.ts" },
  platform: "node",
  chunkNames: "command/[name]-[hash]",
  // Commander is CommonJS, and asks for Node's own modules by require().
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
});
writeFileSync("dist/areawise.js", `#!/usr/bin/env node\n${readFileSync("dist/areawise.js", "utf8")}`);
chmodSync("dist/areawise.js", 0o755);
writeFileSync(
  "dist/THIRD-PARTY-NOTICES.txt",
  licenceNotices([library.metafile, command.metafile, ...(await buildPage())] as Metafile[]),
);

if (!process.argv.includes("--no-types")) {
  const compiler = createRequire(import.meta.url).resolve("typescript/lib/tsc.js");
  execFileSync(process.execPath, [compiler, "-p", "tsconfig.types.json"], { stdio: "inherit" });
}
