// Bytes as text that can stand inside a script element. Five letters hold four bytes, which is 6% shorter than base 64.

/** The letters run from "(" to "}", less the "<" that could end the element. */
const FIRST = 40;
const SKIPPED = 60;

export function toBase85(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) {
    const count = Math.min(4, bytes.length - at);
    let value = 0;
    for (let byte = count - 1; byte >= 0; byte--) value = 256 * value + bytes[at + byte];
    for (let letter = 0; letter <= count; letter++, value = Math.floor(value / 85)) {
      const code = FIRST + (value % 85);
      text += String.fromCharCode(code < SKIPPED ? code : code + 1);
    }
  }
  return text;
}

export function fromBase85(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length - Math.ceil(text.length / 5));
  for (let from = 0, at = 0; from < text.length; from += 5) {
    const count = Math.min(5, text.length - from) - 1;
    let value = 0;
    for (let letter = count; letter >= 0; letter--) {
      const code = text.charCodeAt(from + letter);
      value = 85 * value + (code < SKIPPED ? code : code - 1) - FIRST;
    }
    for (let byte = 0; byte < count; byte++, value >>>= 8) bytes[at++] = value & 255;
  }
  return bytes;
}
