import {
  flagSign,
  footnoteSign,
  isSpreadsheetError,
  letterStandIn,
  openEnded,
  type Sign,
  standIn,
} from "./missing-marks.js";

export type DecimalMark = "." | ",";

/** A number as written, read both ways. A reading that its punctuation rules out is NaN. */
export interface WrittenNumber {
  kind: "number";
  withPoint: number;
  withComma: number;
  percent: boolean;
  flag?: Sign;
}

export type ParsedCell = WrittenNumber | { kind: "missing" } | { kind: "sign"; sign: Sign } | { kind: "word" };

/** A workbook's number whose format says more than its value: 01001, or 17.6%. */
export interface ShownNumber {
  value: number;
  text: string;
  percent: boolean;
}

/** A cell of a text file or a sheet. Text is trimmed, and an empty cell is "". */
export type GridCell = string | number | ShownNumber;

export function textOf(cell: GridCell | undefined): string {
  return typeof cell === "object" ? cell.text : String(cell ?? "");
}

/** Is this one of the usual ways to write that a value is missing? */
export function isMissingText(text: string): boolean {
  return /^(?:|\.{1,3}|…|:|na|n\/a|n\.a\.|#n\/a|<na>|nan|null|\\n)$/i.test(text.trim()) || isSpreadsheetError(text);
}

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
// Groups of three, or the Indian lakhs and crores.
const GROUPED = /^[+-]?(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/;
const SPACED = /^[+-]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?:\.\d*)?$/;
const LONGEST_NUMBER = 400;

function readWithPoint(text: string): number {
  if (PLAIN.test(text)) return Number(text);
  return GROUPED.test(text) || SPACED.test(text) ? Number(text.replace(/[, '’]/g, "")) : Number.NaN;
}

function writtenNumber(text: string): WrittenNumber | undefined {
  const percent = text.endsWith("%");
  const digits = percent ? text.slice(0, -1).trimEnd() : text.replace(/^([+-]?)[$£€¥₹] ?| ?€$/, "$1");
  const withPoint = readWithPoint(digits);
  const withComma = /[.,]/.test(digits)
    ? readWithPoint(digits.replace(/[.,]/g, (mark) => (mark === "." ? "," : ".")))
    : withPoint;
  if (!Number.isFinite(withPoint) && !Number.isFinite(withComma)) return undefined;
  return { kind: "number", withPoint, withComma, percent };
}

/** Full-width digits, typographic minus signs and no-break spaces. Not NFKC, which would turn 12² into 122. */
function inAscii(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/\u2212|^\u2013(?=\d)/g, "-")
    .replace(/\s/g, " ");
}

/** What trimmed text means in a column of numbers. */
export function parseCell(written: string): ParsedCell {
  if (written.length > LONGEST_NUMBER) return { kind: "word" };
  const text = inAscii(written);
  const number = writtenNumber(text);
  if (number) return number;
  const sign = standIn(text) ?? openEnded(text);
  if (sign) return { kind: "sign", sign };
  if (isMissingText(text)) return { kind: "missing" };

  const absent = /^: ?\(?([a-z]{1,3})\)?$/.exec(text);
  if (absent) return { kind: "sign", sign: flagSign(absent[1], "no-number") };
  const flagged = /^(.*[\d%])(?: +([bcdefinprsuz]{1,3})| ?\(([bcdefinprsuz]{1,3})\)| ?(\*))$/.exec(text);
  const beside = flagged && writtenNumber(flagged[1]);
  return beside ? { ...beside, flag: flagSign(flagged[2] ?? flagged[3] ?? flagged[4]) } : { kind: "word" };
}

// Letters that could be a unit or a multiplier, such as k, M and m, are not among them.
const SIGN_AFTER =
  /^(.*[\d%]) ?([A-FPRUaepru]|[ᴬᴮᶜᴰᴱᵃᵉᵖʳᵘ]|[*†‡§#^!]{1,3}|\([A-Za-z]{1,2}\)|\[[A-Za-z]{1,2}(?:, ?[A-Za-z])*\])$/u;
const SIGN_BEFORE = /^([*#^]{1,2}) ?(\d.*)$/;

/**
 * For a word among published figures: a number with a sign of its reliability, as in "28.8E", "12.3 [u]" and "*4.1",
 * or a letter in place of a number. Where the column may hold categories, such as "1A", only a decimal number counts.
 */
export function parsePublished(written: string, mayBeCategory: boolean): ParsedCell {
  const text = written.length > LONGEST_NUMBER ? "" : inAscii(written);
  const sign = mayBeCategory ? undefined : letterStandIn(text);
  if (sign) return { kind: "sign", sign };
  const [digits, flag] = SIGN_AFTER.exec(text)?.slice(1) ?? SIGN_BEFORE.exec(text)?.slice(1).reverse() ?? [];
  // "$1.2B" is in billions.
  const isAmount = flag === "B" && /[$£€]/.test(digits);
  const number = digits && !isAmount && (!mayBeCategory || /[.,]\d/.test(digits)) && writtenNumber(digits);
  return number ? { ...number, flag: footnoteSign(flag) } : { kind: "word" };
}

/** The "2.4" of "±2.4" or "+/-2.4". */
export function afterPlusOrMinus(text: string): string | undefined {
  return /^(?:±|\+ ?\/? ?[-−–])\s*([$£€]?[\d.,].*)$/.exec(text)?.[1];
}

/** The decimal mark that this number proves, as "4.0" and "1,234,567" do, and "12" and "1,234" do not. */
export function provenMark(number: WrittenNumber): DecimalMark | undefined {
  if (Number.isNaN(number.withComma)) return ".";
  return Number.isNaN(number.withPoint) ? "," : undefined;
}

/** 1 for yes or true, 0 for no or false. */
export function yesOrNo(text: string): number | undefined {
  if (/^(?:yes|y|true|t)$/i.test(text)) return 1;
  return /^(?:no|n|false|f)$/i.test(text) ? 0 : undefined;
}
