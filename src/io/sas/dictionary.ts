import { unsignedAt } from "../bytes/byte-reader.js";
import { CellDecoder, encodingNamed, givenEncoding } from "../bytes/encoding.js";
import { latin1, type Seekable } from "../bytes/source.js";
import { checkColumnCount, damaged, limits, rowTooLong } from "../faults.js";
import type { Reading } from "../read-options.js";
import { paddedText } from "../table/labelled.js";
import { type Layout, Page, type Subheader } from "./pages.js";
import { fitsRow, type SasVariable } from "./variables.js";

const SIGNATURE = {
  rowSize: 0xf7f7f7f7,
  columnCount: 0xf6f6f6f6,
  counts: 0xfffffc00,
  format: 0xfffffbfe,
  attributes: 0xfffffffc,
  text: 0xfffffffd,
  list: 0xfffffffe,
  names: 0xffffffff,
};
const SIGNATURES = new Set(Object.values(SIGNATURE));
const INCOMPLETE = "the description of its variables is incomplete";

export interface SasDictionary {
  variables: SasVariable[];
  decoder: CellDecoder;
  rowBytes: number;
  /** This counts the deleted rows too. */
  rows: number;
  deletedRows: number;
  mixedPageRows: number;
  /** How packed rows are packed: by COMPRESS=BINARY, or else by COMPRESS=CHAR. */
  isBinaryPacked: boolean;
}

function signatureOf(bytes: Uint8Array, { word, littleEndian }: Layout): number {
  const first = unsignedAt(bytes, 0, 4, littleEndian);
  return word === 8 && !littleEndian && (first === 0 || first === 0xffffffff) ? unsignedAt(bytes, 4, 4, false) : first;
}

/** A row that packing would not shorten is stored as it is, and only its content tells it from a description. */
export function holdsRow({ bytes, isRow }: Subheader, layout: Layout): boolean {
  return isRow ?? !SIGNATURES.has(signatureOf(bytes, layout));
}

export function readSasDictionary(source: Seekable, layout: Layout, reading: Reading): SasDictionary {
  const { file, word, littleEndian, headerBytes, pageBytes, pageCount } = layout;
  const unsigned = (bytes: Uint8Array, at: number, size: number): number => {
    if (at + size > bytes.length) throw damaged(file, INCOMPLETE);
    return unsignedAt(bytes, at, size, littleEndian);
  };
  const found = new Map<number, Uint8Array[]>([...SIGNATURES].map((signature) => [signature, []]));
  const all = (signature: number): Uint8Array[] => found.get(signature) ?? [];
  let nextPage = 0;
  /** Collects the next page's descriptions, and says whether the page holds rows. */
  function readPage(): boolean {
    if (nextPage === pageCount) throw damaged(file, INCOMPLETE);
    const start = headerBytes + pageBytes * nextPage++;
    const page = new Page(source.slice(start, start + pageBytes), layout);
    for (const subheader of page.subheaders()) {
      if (holdsRow(subheader, layout)) return true;
      found.get(signatureOf(subheader.bytes, layout))?.push(subheader.bytes);
    }
    return page.hasPlainRows;
  }
  while (!readPage() && nextPage < pageCount);

  const decoder = new CellDecoder(reading, givenEncoding(reading) ?? encodingOf(layout.encodingCode));
  /** A text is named by the subheader that holds it, its place there and its length. */
  function text(bytes: Uint8Array | undefined, at: number): string {
    if (!bytes) return "";
    const [index, start, length] = [at, at + 2, at + 4].map((place) => unsigned(bytes, place, 2));
    // A name or label that was changed after the rows were written is on a page that follows them.
    while (length > 0 && index >= all(SIGNATURE.text).length) readPage();
    return length === 0 ? "" : paddedText(decoder, all(SIGNATURE.text)[index], word + start, length);
  }
  /** The entries, one for each variable, that the subheaders of one kind hold between them. */
  const entries = (signature: number, size: number): Uint8Array[] =>
    all(signature).flatMap((bytes) =>
      Array.from({ length: (bytes.length - 2 * word - 12) / size }, (_, k) => bytes.subarray(word + 8 + k * size)),
    );

  const [[sizes], [counts]] = [all(SIGNATURE.rowSize), all(SIGNATURE.columnCount)];
  if (!sizes || !counts) throw damaged(file, INCOMPLETE);
  const [rowBytes, rows, deletedRows, mixedPageRows] = [5, 6, 7, 15].map((k) => unsigned(sizes, k * word, word));
  const count = unsigned(counts, word, word);
  const [names, attributes] = [entries(SIGNATURE.names, 8), entries(SIGNATURE.attributes, word + 8)];
  if (names.length < count || attributes.length < count) throw damaged(file, INCOMPLETE);
  checkColumnCount(file, count);
  if (rowBytes > limits.rowBytes) throw rowTooLong(file, 1);
  const variables = attributes.slice(0, count).map((entry, k) => ({
    name: text(names[k], 0),
    format: text(all(SIGNATURE.format)[k], 3 * word + 22),
    label: text(all(SIGNATURE.format)[k], 3 * word + 28),
    start: unsigned(entry, 0, word),
    width: unsigned(entry, word, 4),
    isNumber: unsigned(entry, word + 6, 1) === 1,
  }));
  if (!variables.every((variable) => fitsRow(variable, rowBytes))) throw damaged(file, "a variable is not valid");
  const isBinaryPacked = all(SIGNATURE.text).some((bytes) => latin1(bytes.subarray(0, 64)).includes("SASYZCR2"));
  return { variables, decoder, rowBytes, rows, deletedRows, mixedPageRows, isBinaryPacked };
}

const ENCODINGS: Record<number, string> = {
  20: "utf-8",
  40: "iso-8859-15",
  49: "ibm866",
  51: "windows-874",
  69: "macintosh",
  118: "big5",
  123: "big5",
  125: "gb18030",
  126: "gbk",
  134: "euc-jp",
  136: "shift_jis",
  138: "shift_jis",
  140: "euc-kr",
  141: "euc-kr",
  142: "euc-kr",
  205: "gb18030",
  227: "iso-8859-14",
  242: "iso-8859-13",
};

/** The encoding that SAS's number stands for. For any other number, the decoder guesses and says so. */
function encodingOf(code: number): string | undefined {
  if (code >= 29 && code <= 39) return encodingNamed(`iso-8859-${code - 28}`);
  if (code >= 60 && code <= 68) return encodingNamed(`windows-${1190 + code}`);
  return ENCODINGS[code];
}
