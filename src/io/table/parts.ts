import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { AreawiseError } from "../../messages/errors.js";
import { listed, type Notice } from "../../messages/notices.js";
import { cellError, type ScanReport, type ScanRequest, type Table, type TextColumn } from "./table.js";

/** One file of a table that is stored as several. */
export interface Part {
  table: Table;
  /** The columns that its path gives, as in "region=North/part-0.parquet", where the file itself lacks them. */
  constants: ReadonlyMap<string, string>;
}

/**
 * The rows of several tables, one after another. Their columns must have the same names, in any order. During a scan
 * the table bears the name of the part that is being read, so that a message about a row names the right file.
 */
export function tableOfParts(
  name: string,
  parts: readonly Part[],
  onPart?: (done: number, total: number) => void,
): Table {
  const namesOf = ({ table, constants }: Part): string[] => [...new Set([...table.columns, ...constants.keys()])];
  const [{ table: first }] = parts;
  const columns = namesOf(parts[0]);
  for (const part of parts) {
    const own = namesOf(part);
    const odd = [
      ...columns.filter((column) => !own.includes(column)),
      ...own.filter((column) => !columns.includes(column)),
    ];
    if (odd.length === 0) continue;
    throw new AreawiseError(
      "malformed-file",
      `${part.table.name} and ${first.name} differ in the columns ${listed(odd)}. Give all the files in ${name} the same header, and move any other file out.`,
      { file: part.table.name, column: odd[0] },
    );
  }
  let reading: Table | undefined;
  return {
    get name() {
      return reading?.name ?? name;
    },
    get unit() {
      return (reading ?? first).unit;
    },
    columns,
    descriptions: columns.map((column) => first.descriptions[first.columns.indexOf(column)]),
    labelled: columns.map((column) => first.labelled?.[first.columns.indexOf(column)] ?? false),
    readOptions: first.readOptions,
    scan(request, visit) {
      const texts = request.texts.map(() => new JoinedText());
      try {
        const reports = parts.map((part, done) => {
          reading = part.table;
          onPart?.(done, parts.length);
          return scanPart(part, columns, request, texts, visit);
        });
        return joinedReport(reports);
      } finally {
        reading = undefined;
      }
    },
  };
}

function scanPart(
  { table, constants }: Part,
  columns: readonly string[],
  request: ScanRequest,
  texts: readonly JoinedText[],
  visit: Parameters<Table["scan"]>[1],
): ScanReport {
  const ownColumn = (column: number): number => table.columns.indexOf(columns[column]);
  const storedNumbers = [...request.numbers.keys()].filter((field) => ownColumn(request.numbers[field].column) >= 0);
  const storedTexts = [...request.texts.keys()].filter((field) => ownColumn(request.texts[field]) >= 0);
  const own = {
    ...request,
    numbers: storedNumbers.map((field) => ({
      ...request.numbers[field],
      column: ownColumn(request.numbers[field].column),
    })),
    texts: storedTexts.map((field) => ownColumn(request.texts[field])),
  };
  const fromPath = (column: number): string => constants.get(columns[column]) ?? "";
  const numberFromPath = (column: number, position: number): number => {
    const value = fromPath(column);
    if (value === "" || Number.isFinite(Number(value))) return value === "" ? NaN : Number(value);
    throw cellError(
      { ...table, columns },
      { position, column, value },
      "is in the folder's name, and is not a number. Rename the folder.",
    );
  };
  for (const text of texts) text.beginPart();
  const report = table.scan(own, (batch) => {
    const { length } = batch;
    const renumbered = <Cell extends { field: number }>(cell: Cell): Cell => ({
      ...cell,
      field: storedNumbers[cell.field],
    });
    visit({
      length,
      positions: batch.positions,
      numbers: request.numbers.map(
        ({ column }, field) =>
          batch.numbers[storedNumbers.indexOf(field)] ??
          new Float64Array(length).fill(numberFromPath(column, batch.positions[0])),
      ),
      texts: request.texts.map((column, field) => {
        const value = fromPath(column);
        const constant = (): TextColumn => ({
          codes: new Int32Array(length).fill(value === "" ? -1 : 0),
          levels: value === "" ? [] : [value],
          labels: [],
        });
        return texts[field].read(batch.texts[storedTexts.indexOf(field)] ?? constant(), length);
      }),
      marks: batch.marks.map(renumbered),
      words: batch.words?.map(renumbered),
    });
  });
  return {
    ...report,
    percent: request.numbers.map((_, field) => report.percent[storedNumbers.indexOf(field)] ?? false),
  };
}

/** One column of text over all the parts, each of which numbers its levels in its own way. */
class JoinedText implements TextColumn {
  codes = new Int32Array(0);
  readonly levels: string[] = [];
  readonly labels: (string | undefined)[] = [];
  private readonly known = new Map<string, number>();
  private ofPart: number[] = [];

  beginPart(): void {
    this.ofPart = [];
  }

  read({ codes, levels, labels }: TextColumn, length: number): TextColumn {
    const { ofPart, known } = this;
    for (let level = ofPart.length; level < levels.length; level++) {
      if (!known.has(levels[level])) {
        known.set(levels[level], this.levels.push(levels[level]) - 1);
        this.labels.push(labels[level]);
      }
      ofPart.push(known.get(levels[level]) as number);
    }
    if (this.codes.length < length) this.codes = new Int32Array(length);
    for (let row = 0; row < length; row++) this.codes[row] = codes[row] < 0 ? -1 : ofPart[codes[row]];
    return this;
  }
}

/** The whole's hash is that of its parts' hashes, one to a line. */
function joinedReport(reports: readonly ScanReport[]): ScanReport {
  const hashes = reports.map((report) => report.sha256);
  return {
    ...reports[0],
    rows: reports.reduce((total, { rows }) => total + rows, 0),
    percent: reports[0].percent.map((_, field) => reports.some(({ percent }) => percent[field])),
    notices: reports.flatMap(({ notices }): readonly Notice[] => notices),
    sha256: hashes.includes(null) ? null : bytesToHex(sha256(utf8ToBytes(hashes.join("\n")))),
  };
}
