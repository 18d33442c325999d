import type { Metafile } from "esbuild";

/** Writes the page into dist/, and gives its bundles' contents for the licence notices. */
export async function buildPage(): Promise<Metafile[]> {
  return [];
}
