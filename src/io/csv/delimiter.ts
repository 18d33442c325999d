import { parseCell } from "../cells/cells.js";

const CANDIDATES = ["\t", ";", "|", ","];
const SAMPLE_LINES = 60;

/** The separator that splits the first lines most evenly, into the cleanest cells. */
export function guessDelimiter(text: string): string {
  // Eurostat's files are separated by tabs, though their first column may hold more commas than there are tabs.
  if (/^\w+(?:,\w+)*\\\w+\t/.test(text)) return "\t";
  const unquoted = text.replace(/"[^"]*"/g, "q");
  const lines = unquoted.split(/[\r\n]+/, SAMPLE_LINES);
  const present = CANDIDATES.filter((delimiter) => lines.some((line) => line.includes(delimiter)));
  if (present.length <= 1) return present[0] ?? ",";
  const scores = present.map((delimiter) => evenness(lines, delimiter));
  return present[scores.indexOf(Math.max(...scores))];
}

function evenness(lines: readonly string[], delimiter: string): number {
  const byWidth = new Map<number, number>();
  for (const line of lines) {
    const cells = line.split(delimiter);
    if (cells.length < 2) continue;
    const unsplit = cells.filter((cell) => /[\t;|,]/.test(cell) && parseCell(cell.trim()).kind === "word").length;
    byWidth.set(cells.length, (byWidth.get(cells.length) ?? 0) + 1 - (0.5 * unsplit) / cells.length);
  }
  return Math.max(0, ...byWidth.values());
}
