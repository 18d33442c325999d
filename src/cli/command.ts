import type { DecisionBasis } from "../analysis/decision-basis.js";
import type { AreaMap } from "../analysis/study/geography.js";
import type { Table } from "../io/table/table.js";
import type { Declarations } from "../options/declare.js";
import type { AnyResult } from "../report/page/report.js";

/** A command's result, with all that is needed to print it or write it to files. */
export interface CommandOutput {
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

/** The options as the user gave them, with files opened. A command removes its own, and the library checks the rest. */
export type GivenOptions = Record<string, unknown>;

export interface Command {
  /** The library's options, and any of the shell's own, under their headings in the help. */
  groups: Readonly<Record<string, Declarations>>;
  /** Shown under the help. */
  example: string;
  /** The default file and options, which the user's own override. */
  preset?(example?: string): { file: string; options: GivenOptions };
  run(data: Table | undefined, given: GivenOptions): Promise<CommandOutput> | CommandOutput;
}
