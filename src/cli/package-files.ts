import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** A file that ships with the package, by its path from the package's root. */
export function packageFile(path: string): string {
  let folder = dirname(import.meta.filename);
  while (!existsSync(join(folder, "package.json")) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, path);
}
