import { extname } from "node:path";
import { csvChunks } from "../io/write/csv.js";
import { AreawiseError } from "../messages/errors.js";
import type { AnyResult } from "../report/page/report.js";
import { type Sheet, sheetsOf } from "../report/sheets.js";
import { resultWithFlags } from "../report/words/flags.js";
import type { Outcome } from "./command.js";
import type { Content } from "./files.js";

const tablesOf = ({ result, csv }: Outcome): Sheet[] =>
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
  csv: (outcome: Outcome): Content => csvChunks(tablesOf(outcome)[0].rows),
  json: ({ result }: Outcome): Content => jsonChunks(resultWithFlags(result)),
};

interface Writing {
  withholdBelow: number | undefined;
  /** For what concerns one file rather than the result. */
  warn(message: string): void;
}

type Writer = (outcome: Outcome, writing: Writing) => Content | Promise<Content>;

const writers: Readonly<Record<string, Writer>> = {
  ".csv": textFormats.csv,
  ".json": textFormats.json,
  async ".xlsx"(outcome) {
    const { workbookBytes } = await import("../io/write/workbook.js");
    return [await workbookBytes({ ...resultWithFlags(outcome.result), tables: tablesOf(outcome) })];
  },
  async ".geojson"({ map, result }, { warn }) {
    if (!map) throw new Error("There is no map to write.");
    const { geojsonOf } = await import("../io/write/geojson.js");
    const { collection, notices } = geojsonOf(map.boundaries, map.codes, result.areas as { area: string }[]);
    for (const { message } of notices) warn(message);
    return [JSON.stringify(collection), "\n"];
  },
  async ".html"(outcome, { withholdBelow }) {
    const { reportHtml } = await import("./report.js");
    return [reportHtml(outcome, withholdBelow)];
  },
};

/** The writer for a file's ending. It is found before the work, so that a slip in the name costs nothing. */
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
