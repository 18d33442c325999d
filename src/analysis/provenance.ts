import type { ReadOptions } from "../io/read-options.js";
import { prefixed } from "../messages/mentions.js";
import type { Declarations } from "../options/declare.js";
import { FORMAT_VERSION, VERSION } from "./version.js";

/** Enough to run it again. It holds no clock time, so equal inputs give equal bytes. */
export interface Provenance {
  version: string;
  formatVersion: number;
  command: string;
  /** With defaults filled in and files by name. A result serves as `config`. */
  options: Record<string, unknown>;
  inputs: InputRecord[];
}

export interface InputRecord {
  /** "data" for the main file, else the option that named it. */
  role: string;
  name: string;
  /** Of the file's bytes; null for data given in memory. */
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
