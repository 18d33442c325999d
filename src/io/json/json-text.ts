import { AreawiseError } from "../../messages/errors.js";
import { quoted } from "../../messages/notices.js";
import { CellDecoder, pieceEncoding, textEncoding, textPieces } from "../bytes/encoding.js";
import { allBytes, type ByteSource, concatenated } from "../bytes/source.js";
import { emptyFile } from "../faults.js";
import type { Reading } from "../read-options.js";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[-+.\deE]*/g;

/** The whole of a JSON file as text, with the decoder that knows whether its encoding was a guess. */
export function wholeText(source: ByteSource, reading: Reading): { text: string; decoder: CellDecoder } {
  const stored = allBytes(source);
  const encoding = textEncoding(stored, reading);
  const decoder = new CellDecoder(reading, pieceEncoding(encoding));
  const isUtf8 = encoding === undefined || encoding === pieceEncoding(encoding);
  const bytes = isUtf8 ? stored : concatenated([...textPieces([stored], encoding, reading)]);
  return { text: decodedText(decoder, bytes), decoder };
}

export function decodedText(decoder: CellDecoder, bytes: Uint8Array): string {
  const text = decoder.decode(bytes, 0, bytes.length);
  decoder.vouchFor(text.trim());
  return text.replace(/^\ufeff|^ï»¿/, "");
}

/**
 * JSON.parse, with the line of any fault. `lines` is the line of the file on which the text begins, or a function from
 * the text's lines to the file's. A whole number that a double would change is given as text, since it is a code.
 */
export function parseJson(text: string, name: string, lines: number | ((line: number) => number) = 1): unknown {
  try {
    return JSON.parse(/[:,[]\s*-?\d{16}/.test(text) ? text.replace(STRING_OR_NUMBER, quotedIfInexact) : text);
  } catch {
    if (text.trim() === "") throw emptyFile(name);
    // Python writes a missing number as NaN.
    const mended = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|\bNaN\b/g, (token) => (token === "NaN" ? "null" : token));
    if (mended !== text) return parseJson(mended, name, lines);
    const at = faultPosition(text);
    let line = 1;
    for (let end = text.indexOf("\n"); end >= 0 && end < at; end = text.indexOf("\n", end + 1)) line++;
    line = typeof lines === "number" ? lines + line - 1 : lines(line);
    const near = quoted(text.slice(Math.max(0, at - 20), at + 20).trim());
    const complaint =
      at >= text.trimEnd().length
        ? `the JSON stops early, at ${near}. Check that the file is not cut short.`
        : `this is not valid JSON, near ${near}. JSON allows no comments, no Infinity and no comma after the last item.`;
    throw new AreawiseError("malformed-file", `${name}, line ${line}: ${complaint}`, { file: name, line });
  }
}

function quotedIfInexact(token: string): string {
  const digits = token.length < 16 ? undefined : /^(-?[1-9]\d{15,})(?:\.0+)?$/.exec(token)?.[1];
  return digits === undefined || String(Number(digits)) === digits ? token : `"${digits}"`;
}

/** Engines give the place of only some faults; the others are found as the first thing that is no JSON token. */
function faultPosition(text: string): number {
  try {
    JSON.parse(text);
  } catch (error) {
    const stated = /at position (\d+)/.exec((error as Error).message);
    if (stated) return Number(stated[1]);
  }
  const token = /\s+|"[^"\\]*(?:\\.[^"\\]*)*"|[-+.\deE]+|true|false|null|[[\]{}]|[:,](?!\s*[\]},])/y;
  let at = 0;
  while (token.test(text)) at = token.lastIndex;
  return at;
}
