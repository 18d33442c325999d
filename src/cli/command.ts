import type { DecisionBasis } from "../analysis/decision-basis.js";
import type { AreaMap } from "../analysis/study/geography.js";
import type { Table } from "../io/table/table.js";
import type { Declarations } from "../options/declare.js";
import type { AnyResult } from "../report/page/report.js";

export interface Outcome {
  result: AnyResult;
  /** Which of a simulation's two tables comes first. */
  csv?: "areas" | "results";
  /** The result for a person, no wider than `width` where that is possible. */
  text(width: number): string;
  map?: AreaMap;
  /** What a decision's page needs to decide again. */
  basis?: DecisionBasis;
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
