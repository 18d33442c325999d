export type Cell = string | number | boolean | null;

const ROWS_PER_CHUNK = 2000;

export function snakeCase(key: string): string {
  return key.replace(/(?<=[a-z\d])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** An apostrophe keeps a spreadsheet from running text as a formula. The CSV reader takes it off again. */
function guarded(text: string): string {
  return /^'*[=+\-@\t\r]/.test(text) ? `'${text}` : text;
}

export function unguarded(text: string): string {
  return text.charCodeAt(0) === 39 && /^'+[=+\-@]/.test(text) ? text.slice(1) : text;
}

function field(value: unknown): string {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  if (value === null || value === undefined) return "";
  const text = guarded(typeof value === "object" ? JSON.stringify(value) : String(value));
  // Semicolons and tabs too: a spreadsheet that splits on them would otherwise begin a new cell there.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** CSV in pieces, with the first row's keys in snake_case as its header. */
export function* csvChunks(rows: readonly object[]): Iterable<string> {
  if (rows.length === 0) return;
  const keys = Object.keys(rows[0]);
  yield `${keys.map((key) => field(snakeCase(key))).join(",")}\n`;
  for (let start = 0; start < rows.length; start += ROWS_PER_CHUNK) {
    const lines = rows
      .slice(start, start + ROWS_PER_CHUNK)
      .map((row) => keys.map((key) => field((row as Record<string, unknown>)[key])).join(","));
    yield `${lines.join("\n")}\n`;
  }
}
