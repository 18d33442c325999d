import type { AreaMap } from "../api/geography.js";
import type { Declarations } from "../api/options/declare.js";
import type { Provenance } from "../api/provenance.js";
import type { Warning } from "../api/warnings.js";
import type { Table } from "../tables/table.js";

/** What every computing command gives. */
export interface Result {
  areas: readonly object[];
  summary: object;
  warnings: readonly Warning[];
  provenance: Provenance;
}

export interface Outcome {
  result: Result;
  /** The workbook's sheets, of which the first is also the CSV. Default: the areas. */
  tables?: readonly { name: string; rows: readonly object[] }[];
  /** The result for a person, no wider than `width` where that is possible. */
  text(width: number): string;
  map?: AreaMap;
  /** What the page needs besides the result. */
  context?: unknown;
  /** The exit status, where it is not 0. */
  status?: number;
}

/** The options as given, with files opened. The library checks its own; a command takes out those of the shell. */
export type Given = Record<string, unknown>;

export interface Command {
  /** The library's options, and any of the shell's own, under their headings in the help. */
  groups: Readonly<Record<string, Declarations>>;
  /** Shown under the help. */
  example: string;
  /** A file and options that the user's own override. */
  preset?(): { file: string; options: Given };
  run(data: Table | undefined, given: Given): Promise<Outcome> | Outcome;
}
