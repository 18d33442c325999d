import type { Notice } from "../../messages/notices.js";
import { ByteReader } from "../bytes/byte-reader.js";
import { CellDecoder, pieceEncoding, textPieces } from "../bytes/encoding.js";
import { type ByteSource, seekable } from "../bytes/source.js";
import { damaged } from "../faults.js";
import type { Reading } from "../read-options.js";
import { isRecord } from "../table/memory.js";
import { decodedText, parseJson, wholeText } from "./json-text.js";
import { type ListOutline, type Outline, outlineOf } from "./outline.js";

/** A list of objects or of arrays. */
export interface RowList {
  /** The keys that its objects have, in order of appearance. */
  keys(): string[];
  rows(): Iterable<unknown>;
}

/** A JSON document whose lists of rows may still be in the file. */
export interface JsonDocument {
  root: unknown;
  /** The rows that the root, or one of its members, stands for. Undefined if it is no list of rows. */
  listOf(value: unknown): RowList | undefined;
  /** Valid once the rows have been read. */
  notices(): Notice[];
}

export function openDocument(input: ByteSource, reading: Reading, encoding: string | undefined): JsonDocument {
  const { name } = reading;
  const source = input.once ? seekable(input) : input;
  const pieces = (): Iterable<Uint8Array> => textPieces(source.chunks(), encoding, reading);
  const outline = outlineOf(pieces(), name);
  if (!outline) {
    const { text, decoder } = wholeText(source, reading);
    return { root: parseJson(text, name), listOf: listInMemory, notices: () => decoder.notices() };
  }
  const { size } = outline;
  const decoder = new CellDecoder(reading, pieceEncoding(encoding));

  function* rowsOf({ blocks, end }: ListOutline): Iterable<unknown> {
    const reader = new ByteReader(name, pieces());
    try {
      reader.skip(blocks[0].offset);
      for (const [index, { offset, line }] of blocks.entries()) {
        const next = blocks.at(index + 1);
        const length = (next?.offset ?? end?.offset ?? size) - offset;
        const start = reader.take(length);
        const text = decodedText(decoder, reader.bytes.subarray(start, start + length));
        // Every block but the last ends with a comma, and so needs one more item.
        const rows = parseJson(next ? `[${text}0]` : `[${text}`, name, line) as unknown[];
        if (next) rows.pop();
        yield* rows;
      }
    } finally {
      reader.close();
    }
  }
  const unfinished = outline.lists.find(({ end }) => !end);
  if (unfinished) {
    // Parsing it names the line of the first fault.
    for (const _ of rowsOf(unfinished));
    throw damaged(name, "one of its lists does not end");
  }
  return {
    root: parseJson(decodedText(decoder, outline.skeleton), name, (line) => lineInFile(outline, line)),
    listOf(value) {
      const list = Array.isArray(value) && Array.isArray(value[0]) ? outline.lists[value[0][0]] : undefined;
      const keyText = (key: Uint8Array): string => parseJson(`"${decodedText(decoder, key)}"`, name) as string;
      return list && { rows: () => rowsOf(list), keys: () => [...new Set(list.keys.map(keyText))] };
    },
    notices: () => decoder.notices(),
  };
}

/** The skeleton lacks the lines of the lists above. */
function lineInFile({ lists }: Outline, lineInSkeleton: number): number {
  let line = lineInSkeleton;
  for (const { blocks, end } of lists) if (end && blocks[0].line <= line) line += end.line - blocks[0].line;
  return line;
}

function listInMemory(value: unknown): RowList | undefined {
  if (!Array.isArray(value) || typeof value[0] !== "object" || value[0] === null) return undefined;
  return { rows: () => value, keys: () => keysOf(value) };
}

export function keysOf(rows: Iterable<unknown>): string[] {
  const keys = new Set<string>();
  for (const row of rows) if (isRecord(row)) for (const key of Object.keys(row)) keys.add(key);
  return [...keys];
}
