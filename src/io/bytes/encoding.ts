import { AreawiseError } from "../../messages/errors.js";
import { mention, prefixed } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";
import { type Reading, readingOption } from "../read-options.js";
import { latin1 } from "./source.js";

/** Windows-1252 from 0x80 to 0x9f, which some versions of Node decode as control characters. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function fromWindows1252(bytes: Uint8Array): string {
  return latin1(bytes).replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/** Windows-1252, unless the text is UTF-8 but for a stray byte or two, as after pasting from another file. */
function fromUndeclared(bytes: Uint8Array): string {
  const sequence = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
  const raw = latin1(bytes);
  let balance = 0;
  for (const [found] of raw.matchAll(sequence)) balance += found.length > 1 ? 1 : -2;
  if (balance < 0) return fromWindows1252(bytes);
  const utf8 = new TextDecoder();
  return raw.replace(sequence, (found, at: number) => {
    const part = bytes.subarray(at, at + found.length);
    return found.length > 1 ? utf8.decode(part) : fromWindows1252(part);
  });
}

const aliases = new Map([
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
  ["cp874", "windows-874"],
  ["cp65001", "utf-8"],
  ["utf16", "utf-16"],
  ["latin-1", "latin1"],
]);

/** The standard name of an encoding, if it is one that can be read. */
export function encodingNamed(label: string): string | undefined {
  try {
    return new TextDecoder(aliases.get(label.toLowerCase()) ?? label).encoding;
  } catch {
    return undefined;
  }
}

export function parseEncoding(label: string, key: string): string {
  const encoding = encodingNamed(label);
  if (encoding) return encoding;
  throw new AreawiseError(
    "invalid-option",
    `${mention(key)} cannot be ${quoted(label)}. It takes the name of an encoding, such as utf-8, utf-16, windows-1252, windows-1251, shift_jis or gbk.`,
  );
}

export function givenEncoding(reading: Reading): string | undefined {
  const { encoding } = reading.options;
  return encoding === undefined ? undefined : parseEncoding(encoding, prefixed(reading.role, "encoding"));
}

/** The encoding that a byte-order mark, the user's option or the zero bytes of UTF-16 show. Undefined if none does. */
export function textEncoding(head: Uint8Array, reading: Reading): string | undefined {
  const given = givenEncoding(reading);
  const start = latin1(head.subarray(0, 4));
  if (start === "\xff\xfe\0\0" || start === "\0\0\xfe\xff") {
    throw new AreawiseError("unreadable-file", `${reading.name} is in UTF-32. Save it as UTF-8.`, {
      file: reading.name,
    });
  }
  if (start.startsWith("\xff\xfe")) return "utf-16le";
  if (start.startsWith("\xfe\xff")) return "utf-16be";
  if (given) return start.startsWith("\xef\xbb\xbf") ? "utf-8" : given;
  const zeros = [0, 0];
  const length = Math.min(head.length, 512);
  for (let at = 0; at < length; at++) if (head[at] === 0) zeros[at % 2]++;
  if (zeros[1] > length / 8 && zeros[0] < zeros[1] / 8) return "utf-16le";
  return zeros[0] > length / 8 && zeros[1] < zeros[0] / 8 ? "utf-16be" : undefined;
}

function notInEncoding(reading: Reading, encoding: string, line?: number): AreawiseError {
  const named = readingOption(reading, "encoding");
  return new AreawiseError(
    "malformed-file",
    `${reading.name} is not valid ${encoding} text${line ? ` on line ${line}` : ""}: it is cut short, or in another encoding. Name the right one with ${named}.`,
    { file: reading.name, line },
  );
}

const PIECE_BYTES = 2 ** 17;

/** Text in pieces of bounded size. Wide encodings become UTF-8, so that readers can look for ASCII bytes. */
export function* textPieces(
  chunks: Iterable<Uint8Array>,
  encoding: string | undefined,
  reading: Reading,
): Iterable<Uint8Array> {
  const decoder = isConverted(encoding) ? new TextDecoder(encoding, { fatal: true }) : undefined;
  const convert = (piece?: Uint8Array): Uint8Array => {
    try {
      return new TextEncoder().encode(decoder?.decode(piece, { stream: piece !== undefined }));
    } catch {
      throw notInEncoding(reading, String(encoding));
    }
  };
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      const piece = chunk.subarray(at, at + PIECE_BYTES);
      yield decoder ? convert(piece) : piece;
    }
  }
  if (decoder) yield convert();
}

function isConverted(encoding: string | undefined): boolean {
  return encoding !== undefined && encoding !== "utf-8" && encoding !== "windows-1252";
}

/** The encoding of the bytes that `textPieces` gives. */
export function pieceEncoding(encoding: string | undefined): string | undefined {
  return isConverted(encoding) ? "utf-8" : encoding;
}

/** Decodes one cell at a time. With no encoding given it tries UTF-8, then Windows-1252, and remembers that it did. */
export class CellDecoder {
  private readonly reading: Reading;
  private readonly encoding: string | undefined;
  private decoder: TextDecoder | undefined;
  private readonly guessed = new Set<string>();
  private guessedLength = 0;
  private example: string | undefined;

  constructor(reading: Reading, encoding: string | undefined) {
    this.reading = reading;
    this.encoding = encoding;
  }

  decode(bytes: Uint8Array, start: number, end: number, line?: number): string {
    // Short ASCII cells are fastest without TextDecoder. Longer ones built this way would be slow as keys of a Map.
    if (end - start <= 12) {
      let bits = 0;
      for (let at = start; at < end; at++) bits |= bytes[at];
      if (bits < 0x80) return latin1(bytes, start, end);
    }
    const cell = bytes.subarray(start, end);
    if (this.encoding === "windows-1252") return fromWindows1252(cell);
    this.decoder ??= new TextDecoder(this.encoding, { fatal: true });
    try {
      return this.decoder.decode(cell);
    } catch {
      if (this.encoding) throw notInEncoding(this.reading, this.encoding, line);
      const text = fromUndeclared(cell);
      this.guessedLength += text.length;
      if (this.guessedLength > 2 ** 22) {
        this.guessed.clear();
        this.guessedLength = 0;
      }
      this.guessed.add(text.trim());
      return text;
    }
  }

  /** Like `decode`, for a field of fixed width, whose writer may have cut its last character in half. */
  decodeField(bytes: Uint8Array, start: number, end: number): string {
    if (bytes[end - 1] < 0x80 || this.encoding === "windows-1252") return this.decode(bytes, start, end);
    const cell = bytes.subarray(start, end);
    try {
      // In the middle of a stream, a decoder holds an incomplete character back.
      const text = new TextDecoder(this.encoding, { fatal: true }).decode(cell, { stream: true });
      if (this.encoding || isCutUtf8(text, cell)) return text;
    } catch {
      // The fault is not at the end, and `decode` knows what to do about it.
    }
    return this.decode(bytes, start, end);
  }

  /** Call this for text that reaches the result. If its encoding was guessed, that becomes a notice, or an error when the text is plainly not Western. */
  vouchFor(text: string, line?: number): void {
    if (this.guessed.size === 0 || !this.guessed.has(text)) return;
    const foreign = /[^\0-\x7f]{4}|[\x81\x8d\x8f\x90\x9d]|^[^\0-\x7f]{2,}$/.exec(text);
    const at = foreign?.index ?? text.search(/[^\0-\x7f]/);
    const example = text.length > 60 ? wordsAround(text, at) : text;
    this.example ??= example;
    if (!foreign) return;
    const { name } = this.reading;
    throw new AreawiseError(
      "ambiguous-input",
      `${name}${line ? `, line ${line}` : ""}: ${quoted(example)} is not UTF-8, and the file does not say what it is. Give ${readingOption(this.reading, "encoding")}, such as windows-1251 (Cyrillic), windows-1256 (Arabic), gbk, shift_jis or euc-kr.`,
      { file: name, line, value: example },
    );
  }

  notices(): Notice[] {
    if (this.example === undefined) return [];
    return [
      {
        code: "encoding-guessed",
        message: `${this.reading.name} is not UTF-8, and was read as Windows-1252. If ${quoted(this.example)} looks wrong, give ${readingOption(this.reading, "encoding")}, such as windows-1250 or macintosh.`,
      },
    ];
  }
}

/** Whether bytes that are UTF-8 as far as `text` are more likely a cut word than a Windows-1252 one, such as "Café". */
function isCutUtf8(text: string, bytes: Uint8Array): boolean {
  // The first bytes of accented Latin letters are the capitals Â to Å in Windows-1252.
  return /[^\0-\x7f]/.test(text) || (bytes[text.length] <= 0xc5 && /[a-z]$/.test(text));
}

function wordsAround(text: string, at: number): string {
  const before = text.slice(Math.max(0, at - 20), at).replace(/^.*["\n]/s, "");
  return before + text.slice(at, at + 20).replace(/["\n].*/s, "");
}
