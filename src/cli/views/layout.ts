import { grouped } from "../../messages/notices.js";
import { withFlags } from "../../report/words/flags.js";

export interface Column<Row> {
  heading: string;
  /** Null shows as a dash. */
  cell(row: Row): string | null;
  /** Text is aligned on the left. Without this the column is taken for numbers, and aligned on the right. */
  text?: boolean;
  /** Left out when the terminal is too narrow. */
  optional?: boolean;
}

const MOST_ROWS = 500;
const WIDEST_TEXT = 40;

/** Users' text must not move the cursor or recolour the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** Sentences run together and wrapped. */
export function paragraph(sentences: readonly string[], width: number): string {
  const lines = [""];
  for (const word of printable(sentences.map(withFlags).join(" ")).split(" ")) {
    const line = lines[lines.length - 1];
    if (line !== "" && line.length + word.length >= Math.min(width, 100)) lines.push(word);
    else lines[lines.length - 1] = line === "" ? word : `${line} ${word}`;
  }
  return lines[0] === "" ? "" : lines.join("\n");
}

/** Blocks with a blank line between them; empty ones are left out. */
export function page(...blocks: string[]): string {
  return `${blocks.filter((block) => block !== "").join("\n\n")}\n`;
}

/** A column that is empty in every row is left out. */
export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[], width: number): string {
  const shown = rows.slice(0, MOST_ROWS);
  const filledColumns = columns.flatMap((column) => {
    const values = shown.map((row) => column.cell(row));
    if (values.every((value) => !value)) return [];
    const cells = [column.heading, ...values.map((value) => printable(value ?? "-"))];
    const isLast = column === columns.at(-1);
    return [{ ...column, cells: column.text && !isLast ? cells.map(shortened) : cells, isLast }];
  });
  const laidOut = filledColumns.map((column) => ({
    ...column,
    width: column.isLast && column.text ? 0 : Math.max(...column.cells.map((cell) => cell.length)),
  }));
  while (
    laidOut.reduce((total, column) => total + column.width + 2, -2) > width &&
    laidOut.some(({ optional }) => optional)
  ) {
    laidOut.splice(
      laidOut.findLastIndex(({ optional }) => optional),
      1,
    );
  }
  const line = (row: number): string =>
    laidOut
      .map(({ cells, text, width: size }) => (text ? cells[row].padEnd(size) : cells[row].padStart(size)))
      .join("  ")
      .trimEnd();
  const lines = laidOut.length === 0 ? [] : Array.from({ length: shown.length + 1 }, (_, row) => line(row));
  if (rows.length > shown.length)
    lines.push(
      `… and ${grouped(String(rows.length - shown.length))} more rows: --out FILE or --format csv gives them all.`,
    );
  return lines.join("\n");
}

/** Shortens a long name in the middle, because such names often differ only at their ends. */
function shortened(text: string): string {
  return text.length > WIDEST_TEXT ? `${text.slice(0, WIDEST_TEXT - 13)}…${text.slice(-12)}` : text;
}

/** A cell from a number that may be missing. */
export function orNull(value: number | null | undefined, write: (value: number) => string): string | null {
  return value === null || value === undefined ? null : write(value);
}
