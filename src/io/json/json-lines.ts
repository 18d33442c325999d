import { AreawiseError } from "../../messages/errors.js";
import { counted, listed, type Notice } from "../../messages/notices.js";
import { CellDecoder, pieceEncoding, textPieces } from "../bytes/encoding.js";
import { concatenated, type Input } from "../bytes/source.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { checkColumnCount, emptyFile, limits, rowTooLong } from "../faults.js";
import type { Reading } from "../read-options.js";
import { Collector } from "../table/collector.js";
import { isRecord } from "../table/memory.js";
import type { Table } from "../table/table.js";
import { decodedText, parseJson } from "./json-text.js";
import { columnName } from "./list-table.js";

const SAMPLE_LINES = 10_000;

interface Line {
  position: number;
  value: unknown;
}

/** One object on each line, or one array on each with the names first. It is streamed. */
export function openJsonLines(input: Input, reading: Reading, encoding: string | undefined): Table {
  const { name } = reading;
  const newDecoder = (): CellDecoder => new CellDecoder(reading, pieceEncoding(encoding));
  const lines = (chunks: Iterable<Uint8Array>, decoder: CellDecoder): Iterable<Line> =>
    parsedLines(textPieces(chunks, encoding, reading), decoder, name);

  const keys = new Set<string>();
  let header: Line | undefined;
  let columns: string[] = [];
  let count = 0;
  for (const line of lines(input.look(), newDecoder())) {
    if (count++ === 0 && Array.isArray(line.value)) {
      header = line;
      columns = line.value.map(columnName);
    }
    if (!header && isRecord(line.value)) for (const key of Object.keys(line.value)) keys.add(key);
    checkColumnCount(name, keys.size + columns.length);
    if (count === SAMPLE_LINES) break;
  }
  if (!header) columns = [...keys];
  if (count <= (header ? 1 : 0) || columns.length === 0) throw emptyFile(name, "has no rows");

  function cellsOf({ position, value }: Line): unknown[] {
    if (header && Array.isArray(value) && value.length === columns.length) return value;
    if (!header && isRecord(value)) return columns.map((key) => (Object.hasOwn(value, key) ? value[key] : null));
    const expected = header ? `an array of ${counted(columns.length, "value")}` : "an object";
    throw new AreawiseError("malformed-file", `${name}, line ${position}: this is not ${expected}. Make it one.`, {
      file: name,
      line: position,
    });
  }
  const style = numberStyle(reading, "fraction", function* () {
    for (const line of lines(input.look(), newDecoder())) yield cellsOf(line);
  });
  const table: Table = {
    name,
    columns,
    descriptions: columns.map(() => undefined),
    unit: "line",
    scan(request, visit) {
      const collector = new Collector(table, style, request, visit);
      const decoder = newDecoder();
      const late = new Set<string>();
      for (const line of lines(input.chunks(), decoder)) {
        if (line.position === header?.position) continue;
        collector.addRow(line.position, cellsOf(line));
        if (header || late.size > 5) continue;
        for (const key in line.value as object) if (!keys.has(key)) late.add(key);
      }
      return collector.finish(input.sha256(), [...decoder.notices(), ...lateKeys(late, name)]);
    },
  };
  return table;
}

function lateKeys(keys: ReadonlySet<string>, name: string): Notice[] {
  if (keys.size === 0) return [];
  const message = `${name}: ignored ${listed([...keys])}, which none of its first ${counted(SAMPLE_LINES, "line")} has. To use such a key, put it on the first line, as null.`;
  return [{ code: "keys-ignored", message }];
}

function* parsedLines(pieces: Iterable<Uint8Array>, decoder: CellDecoder, name: string): Iterable<Line> {
  let position = 0;
  function* parse(bytes: Uint8Array): Iterable<Line> {
    const texts = decodedText(decoder, bytes).split(/\r\n?|\n/);
    if (texts.at(-1) === "") texts.pop();
    for (const text of texts) {
      position++;
      const trimmed = text.trim();
      if (trimmed !== "" && trimmed !== "\x1a") yield { position, value: parseJson(trimmed, name, position) };
    }
  }
  let held: Uint8Array[] = [];
  let heldBytes = 0;
  for (const piece of pieces) {
    if (heldBytes + piece.length > limits.rowBytes) {
      const lineEnd = piece.findIndex((byte) => byte === 10 || byte === 13);
      if (heldBytes + (lineEnd < 0 ? piece.length : lineEnd) > limits.rowBytes) throw rowTooLong(name, position + 1);
    }
    const end = Math.max(piece.lastIndexOf(10), piece.subarray(0, -1).lastIndexOf(13)) + 1;
    if (end > 0) {
      yield* parse(concatenated([...held, piece.subarray(0, end)]));
      [held, heldBytes] = [[], 0];
    }
    held.push(new Uint8Array(piece.subarray(end)));
    heldBytes += piece.length - end;
  }
  yield* parse(concatenated(held));
}
