import { prefixed } from "../messages/mentions.js";
import { choice, type Declarations, number, repeated, text } from "../options/declare.js";
import { readingOptions } from "../options/reading.js";

export const outputOptions = {
  format: choice(
    ["table", "csv", "json"],
    "what goes to standard output (default: a table on a terminal, else CSV unless there is an --out)",
  ),
  out: repeated("FILE", "write a file, by its ending: .csv, .json, .xlsx, .geojson or .html"),
  withholdBelow: number("in an .html report, withhold the direct figures of areas with fewer respondents than this", {
    whole: true,
    min: 1,
  }),
  config: text("FILE", "read options from JSON, or from an earlier JSON result; flags override them"),
} as const;

/** The options that name further tables, such as `frame`. */
export function tableRoles(declarations: Declarations): string[] {
  return Object.keys(declarations).filter((name) => declarations[name].file === "table");
}

/** The reading options again for each further table: `--frame-sheet`. */
export function prefixedReadingOptions(declarations: Declarations): Declarations {
  return Object.fromEntries(
    tableRoles(declarations).flatMap((role) =>
      Object.entries(readingOptions).map(([name, option]) => [prefixed(role, name), option]),
    ),
  );
}

/** The options that control how `simulate` and `plan` run. */
export const runningOptions = {
  threads: number("how many threads to use; the result is the same (default: one for each core, if the run is long)", {
    whole: true,
    min: 1,
    max: 256,
  }),
  csv: choice(["areas", "results"], "which table is the CSV, and the workbook's first sheet (default: areas)"),
} as const;
