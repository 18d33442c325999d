import { openBoundaries } from "../io/geo/boundaries.js";
import type { Table } from "../io/table/table.js";
import { AreawiseError } from "../messages/errors.js";
import { prefixed } from "../messages/mentions.js";
import { type Declarations, optionError } from "../options/declare.js";
import { readingOptions } from "../options/reading.js";
import { flagOf } from "../report/words/flags.js";
import type { GivenOptions } from "./command.js";
import { type Opening, openFile } from "./open-file.js";
import { tableRoles } from "./shell-options.js";
import { fileSource } from "./sources.js";

/** Every file that the command will read. */
export function inputPaths(file: string | undefined, given: GivenOptions, declarations: Declarations): string[] {
  const named = Object.keys(declarations).flatMap((name) =>
    declarations[name].file || name === "config" ? pathsOf(given, name) : [],
  );
  const paths = file === undefined ? named : [file, ...named];
  if (paths.filter((path) => path === "-").length > 1)
    throw new AreawiseError("invalid-option", "Only one file can come from standard input. Name the others.");
  return paths;
}

function pathsOf(given: GivenOptions, name: string): string[] {
  return [given[name] ?? []].flat().map((path) => {
    if (typeof path !== "string" || path === "") throw optionError(name, path, "the name of a file");
    return path;
  });
}

/** Opens the files, and gives the options with tables in place of their names and without the reading options. */
export async function openInputs(
  file: string | undefined,
  given: GivenOptions,
  declarations: Declarations,
  opening: Opening,
): Promise<{ data: Table | undefined; options: GivenOptions }> {
  const options = { ...given };
  const openAll = async (role: string, paths: readonly string[]): Promise<Table[]> => {
    const reading: GivenOptions = {};
    for (const [name, option] of Object.entries(readingOptions)) {
      const key = prefixed(role, name);
      if (given[key] !== undefined) reading[name] = option.parse(given[key], key);
      if (given[key] !== undefined && paths.length === 0) {
        throw new AreawiseError(
          "missing-option",
          `${flagOf(key)} says how to read ${role === "data" ? "FILE" : flagOf(role)}, which is not given.`,
        );
      }
      delete options[key];
    }
    return Promise.all(paths.map((path) => openFile(path, reading, role, opening)));
  };
  const [data] = await openAll("data", file === undefined ? [] : [file]);
  for (const role of tableRoles(declarations)) {
    const tables = await openAll(role, pathsOf(given, role));
    if (tables.length > 1 && !declarations[role].repeatable) throw optionError(role, given[role], "one file");
    if (tables.length > 0) options[role] = declarations[role].repeatable ? tables : tables[0];
  }
  for (const path of pathsOf(given, "map"))
    options.map = await openBoundaries(fileSource(path), given.mapLayer as string | undefined);
  return { data, options };
}
