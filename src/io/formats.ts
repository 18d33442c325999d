import { AreawiseError } from "../messages/errors.js";
import { latin1 } from "./bytes/source.js";
import { damaged } from "./faults.js";
import { type InputFormat, type Reading, type ReadOptions, readingOption } from "./read-options.js";

const signatures: [string, InputFormat][] = [
  ["PK\x03\x04", "workbook"],
  ["\xd0\xcf\x11\xe0", "workbook"],
  ["PAR1\x15", "parquet"],
  ["<stata_dta>", "stata"],
  ["$FL2", "spss"],
  ["$FL3", "spss"],
  ...[2, 3].flatMap((version): [string, InputFormat][] => [
    [`RDX${version}\n`, "r"],
    [`RDA${version}\nA\n`, "r"],
    [`X\n\0\0\0${String.fromCharCode(version)}`, "r"],
    [`B\n${String.fromCharCode(version)}\0\0\0`, "r"],
  ]),
  ["HEADER RECORD***", "xpt"],
  ["**COMPRESSED** *", "xpt"],
  [`${"\0".repeat(12)}\xc2\xea\x81\x60`, "sas7bdat"],
];

/** The format that a file's first bytes announce, if any. */
export function binaryFormat(head: Uint8Array): InputFormat | undefined {
  const start = latin1(head.subarray(0, 16));
  const isOldStata = head[0] >= 102 && head[0] <= 116 && (head[1] === 1 || head[1] === 2) && head[2] === 1;
  if (isOldStata) return "stata";
  // R's text form is recognised so that the message can say how to save the file instead.
  if (/^A\n[23]\n\d{6}\n1[39]\d{4}\n/.test(latin1(head.subarray(0, 18)))) return "r";
  if (start.startsWith("PAR1") && head.includes(0)) return "parquet";
  return signatures.find(([signature]) => start.startsWith(signature))?.[1];
}

const notTables: [RegExp, string][] = [
  [/^%PDF-/, "is a PDF document"],
  [/^\s*<(?:!doctype|html|\?xml|table|head|body)/i, "is a web page or XML, as a failed download often is"],
  [/^\s*```/, "is wrapped in a Markdown code fence, whose first and last lines must be removed"],
  [/^version https:\/\/git-lfs/, "is a Git LFS pointer to a file that was not fetched"],
  [/^(?:BZh\d1AY|.7zXZ|7z..'|Rar!)/, "is compressed in a way that cannot be read here, and must be unpacked first"],
  [/^\0{12}.{2,3}c/s, "is a SAS catalogue of formats, and holds no data"],
  [/^[^\n]{0,500}\0|\0[^\0]{0,500}\0/, "is not text, nor in a format that can be read"],
];

/** What a file is instead of data, if its first characters tell. */
export function foreignKind(firstText: string): string | undefined {
  return notTables.find(([pattern]) => pattern.test(firstText.slice(0, 2000)))?.[1];
}

/** A count of areas, then an area with its count of neighbours, and no delimiter on the line after that. */
const GAL_OPENING =
  /^(?:\d+|0 +\d+(?: [^,;|\t\r\n]*)?) *[\r\n]+ *(?:"[^"]*"|[^\s,;|]+) +\d+ *[\r\n]+[^,;|\t\r\n]*(?:[\r\n]|$)/;

/** The format of a file that has no binary signature, from its first characters. */
export function textFormat(firstText: string, reading: Reading): InputFormat {
  const { name } = reading;
  const complaint = foreignKind(firstText);
  if (
    complaint &&
    /\.(?:xlsx|ods|parquet|dta|z?sav|rds|rda|rdata|xpt|sas7bdat)$/i.test(name) &&
    complaint.startsWith("is not text")
  ) {
    throw damaged(name, "it does not begin as such a file does");
  }
  if (complaint) {
    throw new AreawiseError(
      "unreadable-file",
      `${name} ${complaint}. Give a table as CSV, a workbook, JSON, Parquet, Stata, SPSS, SAS or R; if it is one, name its format with ${readingOption(reading, "inputFormat")}.`,
      { file: name },
    );
  }
  const text = firstText.trimStart();
  if ((/\.gal(?:\.(?:gz|bz2|xz))?$/i.test(name) && /^\d/.test(text)) || GAL_OPENING.test(text)) return "gal";
  const namedLines = /\.(?:jsonl|ndjson)(?:\.gz)?$/i.test(name);
  const namedJson = namedLines || /\.(?:geo)?json(?:\.gz)?$/i.test(name);
  const looksJson = /^(?:\{\s*["}]|\[\s*(?:[[{"]|\]\s*$))/.test(text) || (namedJson && /^(?:[[{]|\/[/*])/.test(text));
  if (!looksJson) return "csv";
  const [firstLine] = text.split(/[\r\n]/, 1);
  const more = /\S/.test(text.slice(firstLine.length));
  // With a single line in the sample, only the file's name tells JSON Lines from JSON.
  if (!more) return namedLines && text.startsWith("{") ? "jsonl" : "json";
  try {
    JSON.parse(firstLine.replaceAll("NaN", "null"));
    return "jsonl";
  } catch {
    return namedLines && /^\{.*\}\s*$/.test(firstLine) ? "jsonl" : "json";
  }
}

const formatNames: Record<InputFormat, string> = {
  csv: "delimited text",
  json: "JSON",
  jsonl: "JSON Lines",
  workbook: "a workbook",
  parquet: "Parquet",
  stata: "a Stata file",
  spss: "an SPSS file",
  r: "an R data file",
  xpt: "a SAS transport file",
  sas7bdat: "a SAS data set",
  gal: "a GAL file",
};

const appliesTo: [keyof ReadOptions, InputFormat[]][] = [
  ["delimiter", ["csv"]],
  ["encoding", ["csv", "json", "jsonl", "stata", "spss", "r", "xpt", "sas7bdat", "gal"]],
  ["sheet", ["workbook", "json", "r", "xpt"]],
  ["rows", ["csv", "workbook"]],
  ["headerRows", ["csv", "workbook", "json"]],
];

/** An option that the format has no use for is refused, never ignored. */
export function checkOptionsApply(format: InputFormat, reading: Reading): void {
  for (const [key, formats] of appliesTo) {
    if (reading.options[key] === undefined || formats.includes(format)) continue;
    throw new AreawiseError(
      "invalid-option",
      `${reading.name} is ${formatNames[format]}, to which ${readingOption(reading, key)} does not apply. Leave it out.`,
      { file: reading.name },
    );
  }
}
