import { AreawiseError } from "../../messages/errors.js";
import { prefixed } from "../../messages/mentions.js";
import { OutOfSight } from "../bytes/source.js";
import type { Reading } from "../read-options.js";
import { type DecimalMark, parseCell, provenMark } from "./cells.js";

/** How a table's text tells a decimal mark from a thousands separator. */
export interface NumberStyle {
  /** The decimal mark that the user gave. */
  given?: DecimalMark;
  /** The option that gives the mark, for messages. Rows in memory have no such option. */
  option?: string;
  /** How to read "1.234" when no other number settles it: as a fraction, as a fraction with a notice, or not at all. */
  lonePoint: "fraction" | "guess" | "question";
  /** The table's cells from the top, to look for numbers that can be read only one way. */
  rows(): Iterable<readonly unknown[]>;
}

export function numberStyle(
  reading: Reading,
  lonePoint: NumberStyle["lonePoint"],
  rows: NumberStyle["rows"],
): NumberStyle {
  const { decimal } = reading.options;
  return {
    given: decimal && (decimal === "point" ? "." : ","),
    option: prefixed(reading.role, "decimal"),
    lonePoint,
    rows,
  };
}

export interface Evidence {
  mark: DecimalMark | "both";
  example: string;
  inColumn: boolean;
}

const NEARBY_ROWS = 200;

/** Looks for a number that proves the decimal mark: in the column itself first, then in the others. */
export function findEvidence(style: NumberStyle, column: number, wholeTable: boolean): Evidence | undefined {
  let elsewhere: Evidence | undefined;
  let count = 0;
  try {
    for (const cells of style.rows()) {
      for (let at = 0; at < cells.length; at++) {
        const cell = cells[at];
        if (typeof cell !== "string" || !/[.,]\d/.test(cell)) continue;
        const parsed = parseCell(cell.trim());
        const mark = parsed.kind === "number" ? provenMark(parsed) : undefined;
        if (!mark) continue;
        if (at === column) return { mark, example: cell, inColumn: true };
        elsewhere ??= { mark, example: cell, inColumn: false };
        if (elsewhere.mark !== mark) elsewhere.mark = "both";
      }
      if (++count >= NEARBY_ROWS && (!wholeTable || (elsewhere && elsewhere.mark !== "both"))) break;
    }
  } catch (error) {
    // A fault further on is reported by the scan, when it gets there.
    if (!(error instanceof OutOfSight || error instanceof AreawiseError)) throw error;
  }
  return elsewhere;
}
