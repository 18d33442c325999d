import { isSpreadsheetError } from "../../io/cells/missing-marks.js";
import { isNonAnswer } from "../../io/cells/non-answers.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";

/** How programs write a missing value. The case counts, since Nan is a province of Thailand. */
const MISSING = /^(?:NA|N\/A|n\/a|n\.a\.|NaN|nan|NULL|null|<NA>|\\N|\(blank\)|[.?…–—-]{1,3}|\.[a-z]|#[A-Z/0]+[!?]?)$/;
const NEGATIVE_CODE = /^-(?:\d|9+\d|7+|8+)$/;
const TWO_CAPITALS = /^[A-Z]{2}$/;

export function isMissingCode(code: string): boolean {
  return MISSING.test(code) || isSpreadsheetError(code);
}

/** Does this code or value label say that the area is not known? */
export function isUnknownArea(code: string, label: string | undefined): boolean {
  const name = label ?? code;
  // "DK-81" is a region of Denmark.
  return isMissingCode(code) || NEGATIVE_CODE.test(code) || (isNonAnswer(name) && !/^(?:dk|niu)[ -]\w/i.test(name));
}

/** Among codes of two capitals, NA is Namibia or Naples, and DK is Denmark. */
export function isAmongInitials(code: string, codes: readonly string[]): boolean {
  if (!TWO_CAPITALS.test(code) || codes.length < 3) return false;
  return codes.filter((other) => TWO_CAPITALS.test(other)).length >= 0.8 * codes.length;
}

/** A code such as 1.70310E+10, whose last digits a spreadsheet has dropped. R's 1e+05 has lost none. */
export function isRoundedCode(code: string): boolean {
  const parts = /^\d(?:[.,](\d+))?(e)\+(\d+)$/i.exec(code);
  if (!parts) return false;
  const decimals = parts[1]?.length ?? 0;
  return decimals < Number(parts[3]) && (parts[2] === "E" || decimals >= 2);
}

export const ROUNDED_CODE =
  "is in scientific notation: a spreadsheet has rounded the codes, so different codes may now be the same. Export the file again with that column as text";

/** In records, rounded codes would merge areas or clusters without a trace, so they are an error. */
export function refuseRoundedCodes(table: Table, column: number, codes: readonly string[]): void {
  const value = codes.find(isRoundedCode);
  if (value === undefined) return;
  const name = table.columns[column];
  throw new AreawiseError(
    "ambiguous-input",
    `${table.name}, column ${quoted(name)}: ${quoted(value)} ${ROUNDED_CODE}, or take the codes as they stand with ${mention("keepCodes")}.`,
    { file: table.name, column: name, value },
  );
}

const isDate = (code: string): boolean => /^\d\d?-(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)$/.test(code);
const isNines = (code: string): boolean => /^9+[6-9]$/.test(code);
const isNone = (code: string): boolean => code === "NA" || code === "None";
/** Nomis puts the kind of area before its name, as in "country:England". */
const kindOf = (code: string): string | undefined => /^[a-z]+\d*:(?=\S)/.exec(code)?.[0];

/** Could `doubtfulCodeNotices` have something to say about this code? */
export function mayBeDoubtful(code: string): boolean {
  return isNines(code) || isNone(code) || isDate(code) || isRoundedCode(code) || kindOf(code) !== undefined;
}

/** Warnings about area codes that were kept, though they look damaged or look like a code for "unknown". */
export function doubtfulCodeNotices(table: Table, column: number, codes: readonly string[]): Notice[] {
  const about = (code: string, value: string | undefined, complaint: string): Notice[] =>
    value === undefined
      ? []
      : [{ code, message: `${table.name}, column ${quoted(table.columns[column])}: ${quoted(value)} ${complaint}.` }];
  const standsApart = (code: string): boolean =>
    codes.length > 4 && codes.every((other) => isNines(other) || Number(other) < Number(code) / 2);
  const mixesKinds = codes.every(kindOf) && codes.some((code) => kindOf(code) !== kindOf(codes[0]));
  return [
    ...about(
      "may-be-total",
      mixesKinds ? codes[0] : undefined,
      `is of another kind of area than some other rows, by its prefix, and may be a total of them. Keep one kind with a filter such as ${table.columns[column]}=${kindOf(codes[codes.length >> 1] ?? "")}*`,
    ),
    ...about("rounded-codes", codes.find(isRoundedCode), ROUNDED_CODE),
    ...about(
      "codes-made-dates",
      codes.find(isDate),
      "looks like a code that a spreadsheet turned into a date. Export the file again with that column as text",
    ),
    ...about(
      "area-may-be-unknown",
      codes.find((code) => isNone(code) || (isNines(code) && standsApart(code))),
      `was kept as an area. If it means that the area is unknown, filter those rows out; if it is an area, ${mention("keepCodes")} ends this warning`,
    ),
  ];
}
