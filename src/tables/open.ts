import { openCsv } from "./csv.js";
import { textEncoding } from "./encoding.js";
import type { ReadOptions } from "./read-options.js";
import { type ByteSource, firstBytes, inputFrom, keepInSight } from "./source.js";
import type { Table } from "./table.js";

export type { ReadOptions } from "./read-options.js";
export { type ByteSource, sourceFromBytes } from "./source.js";

export async function openTable(source: ByteSource, options: ReadOptions = {}, flagPrefix = ""): Promise<Table> {
  const reading = { name: source.name, options, flagPrefix };
  const input = inputFrom(source);
  if (input.once) keepInSight(input, 2 ** 22);
  const head = firstBytes(input.look(), 2 ** 16);
  const encoding = textEncoding(head, reading);
  return { ...openCsv(input, reading, encoding, new TextDecoder(encoding).decode(head)), readOptions: options };
}
