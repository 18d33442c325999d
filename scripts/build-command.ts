import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";

/** Packages that only some files need. Each goes into a file of its own, which is read only then. */
const HEAVY = /^(@e965\/xlsx|hyparquet-compressors|hyparquet|shpjs|fflate)(\/|$)/;

// Node starts one minified CommonJS file much faster than a tree of modules, and for a small table starting is most of the time.
const commonJs: BuildOptions = {
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  minify: true,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
  supported: { "dynamic-import": false },
};

/** Writes the command and its workers into dist/, and gives their bundles' contents for the licence notices. */
export async function buildCommand(): Promise<Metafile[]> {
  const pathsOf = new Map<string, Set<string>>();
  const fileOf = (name: string): string => `vendor/${name.replace(/^@/, "").replace("/", "-")}.cjs`;
  const splitHeavyPackages: Plugin = {
    name: "split-heavy-packages",
    setup(builder) {
      builder.onResolve({ filter: HEAVY }, ({ path }) => {
        const name = HEAVY.exec(path)?.[1] ?? path;
        pathsOf.set(name, (pathsOf.get(name) ?? new Set<string>()).add(path));
        return { path: `./${fileOf(name)}`, external: true };
      });
      // Commander loads this for subcommands that are programs of their own, and areawise has none.
      builder.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
        importer.includes("commander") ? { path: "none", namespace: "unused" } : undefined,
      );
      builder.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
    },
  };
  const command = await build({
    ...commonJs,
    entryPoints: { areawise: "src/cli/main.ts", worker: "src/cli/worker.ts", reader: "src/cli/read-ahead/reader.ts" },
    outdir: "dist",
    outExtension: { ".js": ".cjs" },
    plugins: [splitHeavyPackages],
    define: { "import.meta.filename": "__filename" },
  });
  // One character beyond ASCII, as in a regular expression, makes Node decode and parse the whole file more slowly.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const code = readFileSync("dist/areawise.cjs", "utf8").replace(/[\u0080-\uffff]/g, escaped);
  writeFileSync("dist/areawise.cjs", code);
  chmodSync("dist/areawise.cjs", 0o755);
  const vendors = [...pathsOf].map(([name, paths]) => {
    const contents = [...paths].map((path) => `export * from "${path}";`).join("\n");
    return build({
      ...commonJs,
      platform: "browser",
      stdin: { contents, resolveDir: "." },
      outfile: `dist/${fileOf(name)}`,
    });
  });
  return [command, ...(await Promise.all(vendors))].map(({ metafile }) => metafile as Metafile);
}
