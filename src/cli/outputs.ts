import { extname } from "node:path";
import { csvChunks } from "../io/write/csv.js";
import { AreawiseError } from "../messages/errors.js";
import type { AnyResult } from "../report/page/report.js";
import type { Sheet } from "../report/sheet.js";
import { sheetsOf } from "../report/sheets.js";
import { resultWithFlags } from "../report/words/flags.js";
import type { CommandOutput } from "./command.js";
import type { Content } from "./files.js";

const tablesOf = ({ result, csv }: CommandOutput): Sheet[] =>
  csv === "results" ? sheetsOf(result).reverse() : sheetsOf(result);

/** One area to a line, so that a large result is written in pieces and two results can be compared by line. */
function* jsonChunks({ areas, ...rest }: AnyResult): Iterable<string> {
  yield '{\n  "areas": [';
  for (let start = 0; start < areas.length; start += 2000) {
    const lines = areas.slice(start, start + 2000).map((area) => JSON.stringify(area));
    yield `${start === 0 ? "" : ","}\n    ${lines.join(",\n    ")}`;
  }
  yield `\n  ],${JSON.stringify(rest, null, 2).slice(1)}\n`;
}

export const textFormats = {
  csv: (output: CommandOutput): Content => csvChunks(tablesOf(output)[0].rows),
  json: ({ result }: CommandOutput): Content => jsonChunks(resultWithFlags(result)),
};

interface WriterOptions {
  withholdBelow: number | undefined;
  /** Reports a warning about the file being written rather than about the result. */
  warn(message: string): void;
}

type Writer = (output: CommandOutput, writing: WriterOptions) => Content | Promise<Content>;

const writers: Readonly<Record<string, Writer>> = {
  ".csv": textFormats.csv,
  ".json": textFormats.json,
  async ".xlsx"(output) {
    const { workbookBytes } = await import("../io/write/workbook.js");
    return [await workbookBytes({ ...resultWithFlags(output.result), tables: tablesOf(output) })];
  },
  async ".geojson"({ map, result }, { warn }) {
    if (!map) throw new Error("There is no map to write.");
    const { geojsonOf } = await import("../io/write/geojson.js");
    const { collection, notices } = geojsonOf(map.boundaries, map.codes, result.areas as { area: string }[]);
    for (const { message } of notices) warn(message);
    return [JSON.stringify(collection), "\n"];
  },
  async ".html"(output, { withholdBelow }) {
    const { reportHtml } = await import("./report.js");
    return [reportHtml(output, withholdBelow)];
  },
};

/** The writer for a file's ending. It is looked up before the analysis runs, so that a mistyped name fails at once. */
export function writerFor(path: string, hasMap: boolean): Writer {
  const ending = extname(path).toLowerCase();
  if (!Object.hasOwn(writers, ending)) {
    throw new AreawiseError(
      "invalid-option",
      `--out ${path} has no ending that areawise writes. End it in ${Object.keys(writers).join(", ")}; for standard output use --format.`,
    );
  }
  if (ending === ".geojson" && !hasMap)
    throw new AreawiseError("missing-option", `--out ${path} needs boundaries. Add --map FILE to estimate or decide.`);
  return writers[ending];
}
