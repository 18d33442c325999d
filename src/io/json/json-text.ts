import { AreawiseError } from "../../messages/errors.js";
import { quoted } from "../../messages/notices.js";
import { CellDecoder, pieceEncoding, textEncoding, textPieces } from "../bytes/encoding.js";
import { allBytes, type ByteSource, concatenated } from "../bytes/source.js";
import { emptyFile } from "../faults.js";
import type { Reading } from "../read-options.js";

/** The whole of a JSON file as text, with the decoder that knows whether its encoding was a guess. */
export function wholeText(source: ByteSource, reading: Reading): { text: string; decoder: CellDecoder } {
  const stored = allBytes(source);
  const encoding = textEncoding(stored, reading);
  const decoder = new CellDecoder(reading, pieceEncoding(encoding));
  const bytes = encoding ? concatenated([...textPieces([stored], encoding, reading)]) : stored;
  const text = decoder.decode(bytes, 0, bytes.length);
  decoder.vouchFor(text.trim());
  return { text: text.replace(/^\ufeff|^ï»¿/, ""), decoder };
}

/** JSON.parse, with the line of any fault. `firstLine` is where the text begins in its file. */
export function parseJson(text: string, name: string, firstLine = 1): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.trim() === "") throw emptyFile(name);
    // Python writes a missing number as NaN.
    const mended = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|\bNaN\b/g, (token) => (token === "NaN" ? "null" : token));
    if (mended !== text) return parseJson(mended, name, firstLine);
    const at = faultPosition(text, (error as Error).message);
    let line = firstLine;
    for (let end = text.indexOf("\n"); end >= 0 && end < at; end = text.indexOf("\n", end + 1)) line++;
    const near = quoted(text.slice(Math.max(0, at - 20), at + 20).trim());
    const complaint =
      at >= text.trimEnd().length
        ? `the JSON stops early, at ${near}. Check that the file is not cut short.`
        : `this is not valid JSON, near ${near}. JSON allows no comments, no Infinity and no comma after the last item.`;
    throw new AreawiseError("malformed-file", `${name}, line ${line}: ${complaint}`, { file: name, line });
  }
}

/** Engines give the place of only some faults; the others are found as the first thing that is no JSON token. */
function faultPosition(text: string, message: string): number {
  const stated = /at position (\d+)/.exec(message);
  if (stated) return Number(stated[1]);
  const token = /\s+|"[^"\\]*(?:\\.[^"\\]*)*"|[-+.\deE]+|true|false|null|[[\]{}]|[:,](?!\s*[\]},])/y;
  let at = 0;
  while (token.test(text)) at = token.lastIndex;
  return at;
}
