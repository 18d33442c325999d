// Writes the large files of the reading benchmark a piece at a time, so that none has to fit in memory.
import { closeSync, openSync, writeFileSync } from "node:fs";
import { constants, crc32, deflateRawSync } from "node:zlib";
import { WORK } from "./measure.js";

export type Piece = string | Uint8Array;

export function writePieces(name: string, ...parts: Iterable<Piece>[]): string {
  const path = `${WORK}/${name}`;
  const file = openSync(path, "w");
  for (const part of parts) for (const piece of part) writeFileSync(file, piece);
  closeSync(file);
  return path;
}

export function* repeated(piece: Piece, times: number): Iterable<Piece> {
  for (let left = times; left > 0; left--) yield piece;
}

export function* inOrder(...parts: Iterable<Piece>[]): Iterable<Piece> {
  for (const part of parts) yield* part;
}

/** Numbers in the given numbers of bytes, lowest byte first. */
export function littleEndian(...fields: [value: number, bytes: number][]): Buffer {
  return Buffer.from(fields.flatMap(([value, bytes]) => Array.from({ length: bytes }, (_, at) => value / 256 ** at)));
}

/** Each piece is packed by itself, so one that repeats is packed only once. */
function deflated(pieces: Iterable<Piece>): { packed: Buffer[]; crc: number; size: number } {
  const packed: Buffer[] = [];
  let [crc, size] = [0, 0];
  let last: Piece | undefined;
  for (const piece of pieces) {
    const isRepeat = piece === last;
    packed.push(isRepeat ? packed[packed.length - 1] : deflateRawSync(piece, { finishFlush: constants.Z_SYNC_FLUSH }));
    crc = crc32(piece, crc);
    size += Buffer.byteLength(piece);
    last = piece;
  }
  return { packed: [...packed, deflateRawSync("")], crc, size };
}

export function gzipped(pieces: Iterable<Piece>): Piece[] {
  const { packed, crc, size } = deflated(pieces);
  return [littleEndian([0x088b1f, 4], [0, 6]), ...packed, littleEndian([crc, 4], [size, 4])];
}

export function zipped(files: Record<string, Iterable<Piece>>): Piece[] {
  const [body, directory]: Piece[][] = [[], []];
  const bytesIn = (pieces: Piece[]): number => pieces.reduce((sum, piece) => sum + Buffer.byteLength(piece), 0);
  for (const [path, pieces] of Object.entries(files)) {
    const { packed, crc, size } = deflated(pieces);
    const method = littleEndian([20, 2], [0, 2], [8, 2], [0x210000, 4]);
    const sizes = littleEndian([crc, 4], [bytesIn(packed), 4], [size, 4], [path.length, 4]);
    directory.push("PK\x01\x02\x14\0", method, sizes, littleEndian([0, 10], [bytesIn(body), 4]), path);
    body.push("PK\x03\x04", method, sizes, path, ...packed);
  }
  const count = Object.keys(files).length;
  const end = littleEndian([0, 4], [count, 2], [count, 2], [bytesIn(directory), 4], [bytesIn(body), 4], [0, 2]);
  return [...body, ...directory, "PK\x05\x06", end];
}

const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

/** A workbook of one sheet, from the XML of its rows and of its shared texts. */
export function xlsx(rows: Iterable<Piece>, texts: Iterable<Piece>): Piece[] {
  const main = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
  const related = (...links: string[][]): string[] => [
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">`,
    ...links.map(
      ([type, path], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${type}" Target="${path}"/>`,
    ),
    "</Relationships>",
  ];
  return zipped({
    "_rels/.rels": related(["officeDocument", "xl/workbook.xml"]),
    "xl/_rels/workbook.xml.rels": related(["worksheet", "sheet1.xml"], ["sharedStrings", "sharedStrings.xml"]),
    "xl/workbook.xml": [
      `<workbook ${main} xmlns:r="${RELATIONS}"><sheets><sheet name="Data" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    ],
    "xl/sheet1.xml": inOrder([`<worksheet ${main}><sheetData>`], rows, ["</sheetData></worksheet>"]),
    "xl/sharedStrings.xml": inOrder([`<sst ${main}>`], texts, ["</sst>"]),
  });
}
