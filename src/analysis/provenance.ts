import type { ReadOptions } from "../io/read-options.js";
import { prefixed } from "../messages/mentions.js";
import type { Declarations } from "../options/declare.js";
import { FORMAT_VERSION, VERSION } from "./version.js";

/** What is needed to run an analysis again. It holds no clock time, so equal inputs give equal bytes. */
export interface Provenance {
  /** The version of areawise. */
  version: string;
  /** The version of the result's layout. */
  formatVersion: number;
  /** The command that was run, such as "decide". */
  command: string;
  /**
   * The options, with defaults filled in and files by name. The command reads them from a stored result that is given as its configuration.
   */
  options: Record<string, unknown>;
  /** The files and tables that were read. */
  inputs: InputRecord[];
}

/** A file or table that was read. */
export interface InputRecord {
  /** "data" for the main file, and otherwise the option that named it. */
  role: string;
  /** The name of the file or table. */
  name: string;
  /** The SHA-256 of the file's bytes. It is null for data given in memory. */
  sha256: string | null;
}

/** An input that has been read. */
export interface Input extends InputRecord {
  readOptions?: ReadOptions;
}

export function inputOf(
  role: string,
  source: { name: string; readOptions?: ReadOptions },
  sha256: string | null,
): Input {
  return { role, name: source.name, sha256, readOptions: source.readOptions };
}

export function provenanceOf(
  command: string,
  declarations: Declarations,
  resolved: object,
  inputs: readonly Input[],
): Provenance {
  const options = recordedOptions(declarations, resolved);
  for (const { role, name, readOptions } of inputs) {
    if (role !== "data")
      options[role] = declarations[role]?.repeatable
        ? inputs.filter((input) => input.role === role).map((input) => input.name)
        : name;
    for (const [option, value] of Object.entries(readOptions ?? {}))
      if (value !== undefined) options[prefixed(role, option)] = value;
  }
  return {
    version: VERSION,
    formatVersion: FORMAT_VERSION,
    command,
    options,
    inputs: inputs.map(({ role, name, sha256 }) => ({ role, name, sha256 })),
  };
}

/** The options that have a value, files apart. */
export function recordedOptions(declarations: Declarations, resolved: object): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(resolved)) {
    if (value === undefined || !Object.hasOwn(declarations, name) || declarations[name].file) continue;
    options[name] = typeof value === "function" ? "(a function)" : value;
  }
  return options;
}
