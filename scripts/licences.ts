import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Metafile } from "esbuild";

/** The licence of every package that some bundles hold. Packages with the same text share one entry. */
export function licenceNotices(bundles: readonly Metafile[]): string {
  const inputs = bundles.flatMap(({ inputs: files }) => Object.keys(files));
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path.replace(/^\(disabled\):/, "")) ?? []),
  );
  const packagesOf = new Map<string, Set<string>>();
  for (const folder of [...folders].sort()) {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
    const text =
      files.map((file) => readFileSync(join(folder, file), "utf8").trim()).join("\n\n") || `Licence: ${license}`;
    packagesOf.set(text, (packagesOf.get(text) ?? new Set<string>()).add(`${name} ${version}`));
  }
  const entries = [...packagesOf].map(([text, names]) => `${[...names].join("\n")}\n\n${text}`);
  return `${["areawise bundles the following packages.", ...entries].join(`\n\n${"=".repeat(80)}\n\n`)}\n`;
}
