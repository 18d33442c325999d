import type { GridCell, ShownNumber } from "../cells/cells.js";
import { DAY_MILLISECONDS, dateText } from "../cells/dates.js";

/** Turns a stored number into the cell that its format shows. */
export type NumberFormat = (value: number) => GridCell;

/** Days from the start of each of Excel's calendars to 1970. */
const DAYS_TO_1970 = { from1900: 25_569, from1904: 24_107 };
const FIRST_OF_MARCH_1900 = 61;

export function percentCell(fraction: number): ShownNumber {
  const value = Number((fraction * 100).toPrecision(15));
  return { value, text: `${value}%`, percent: true };
}

/** A whole number that is written with more digits than a double holds is a code, and keeps them. */
export function withAllDigits(value: number, written: string): number | ShownNumber {
  return /^-?\d{16,}$/.test(written) && String(value) !== written ? { value, text: written, percent: false } : value;
}

/** The reading of a format code, if it is one of a percentage, a date or a code with leading zeros. */
export function numberFormat(code: string, from1904: boolean): NumberFormat | undefined {
  const withoutColours = code.replace(/\[(?![hms]+\])[^\]]*\]/gi, "");
  const symbols = withoutColours.replace(/"[^"]*"|[\\_*].|general/gi, "");
  if (symbols.includes("%")) return percentCell;
  // A unit that was written without quotes, as in #,##0 USD, has the letters of a date too.
  if (/[ymdhs]/i.test(symbols) && !/[#0]/.test(symbols.replace(/(s\]?)[.,]0+/i, "$1")))
    return (serial) => dateCell(serial, from1904);
  const pattern = withoutColours.replace(/;@$|["\\]/g, "");
  return /^00[0 -]*$/.test(pattern) ? (value) => codeCell(value, pattern) : undefined;
}

/** The code of a format that a workbook names only by its number (ECMA-376, part 1, 18.8.30), as far as it matters. */
export function builtInFormat(id: number): string {
  const within = (first: number, last: number): boolean => id >= first && id <= last;
  if (within(9, 10) || within(67, 68)) return "0%";
  const isDate = within(14, 22) || within(27, 36) || within(45, 47) || within(50, 58) || within(71, 81);
  return isDate ? "yyyy-mm-dd" : "General";
}

function dateCell(serial: number, from1904: boolean): GridCell {
  // Excel counts a 29 February 1900, which never was.
  const start = from1904 ? DAYS_TO_1970.from1904 : DAYS_TO_1970.from1900 - Number(serial < FIRST_OF_MARCH_1900);
  const text = serial < 0 ? undefined : dateText((serial - start) * DAY_MILLISECONDS);
  const isTimeOfDay = serial < 1 && !from1904;
  return (isTimeOfDay ? text?.slice(11) || (text && "00:00:00") : text) ?? serial;
}

function codeCell(value: number, pattern: string): GridCell {
  if (!Number.isSafeInteger(value) || value < 0) return value;
  const places = pattern.replace(/[ -]/g, "").length;
  const digits = String(value).padStart(places, "0");
  let at = digits.length - places;
  const text = digits.slice(0, at) + pattern.replace(/0/g, () => digits[at++]);
  return { value, text: text.trim(), percent: false };
}
