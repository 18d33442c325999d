// The ways in which people write a period. A column is read by the first spelling that fits all of its labels, which
// settles whether "2011-12" is a financial year or a December.
import { DAY_MILLISECONDS } from "../../io/cells/dates.js";

/** The stretch of time that a label names, from `start` up to but not including `end`, in its spelling's unit. */
export interface Span {
  start: number;
  end: number;
}

export interface Spelling {
  /** Spans in months and in days are later counted in the largest calendar unit that fits them all. */
  unit: "number" | "month" | "day";
  /** Takes a label in lower case. */
  read(label: string): Span | undefined;
}

const YEAR = "((?:1[89]|2[01])\\d\\d)";
const GAP = "[\\s\\-/._,]*";
const TO = "\\s*(?:[-/_]|to)\\s*";
const MONTHS = "january february march april may june july august september october november december".split(" ");

function whole(pattern: string): (label: string) => string[] | undefined {
  const expression = new RegExp(`^${pattern}$`);
  return (label) => expression.exec(label)?.slice(1);
}

function months(year: number, first: number, length: number): Span | undefined {
  const start = 12 * year + first - 1;
  return first >= 1 && first <= 12 ? { start, end: start + length } : undefined;
}

/** From 1 to 12, or 0 for a word that is no month. */
function monthNamed(word: string): number {
  return word.length < 3 ? 0 : MONTHS.findIndex((name) => name.startsWith(word)) + 1;
}

function fullYear(digits: string): number {
  return digits.length > 2 ? Number(digits) : Number(digits) + (Number(digits) < 70 ? 2000 : 1900);
}

const YEARS = whole(`\\D*${YEAR}${TO}(\\d\\d|\\d{4})(?:\\D.*)?`);
const RUN_TOGETHER = whole(`${YEAR}(\\d\\d)`);

/** The first and last years of "2015-2019", "2022/23" or "202223". */
function yearsOf(label: string): [number, number] | undefined {
  const [from, to] = YEARS(label) ?? RUN_TOGETHER(label) ?? [];
  if (from === undefined) return undefined;
  const first = Number(from);
  return [first, to.length === 4 ? Number(to) : first + ((((Number(to) - first) % 100) + 100) % 100)];
}

/** A financial or school year, such as 2022/23, is one year long. */
function splitYear(label: string): Span | undefined {
  const [first, last] = (!/\d\D+\d+\D+\d/.test(label) && yearsOf(label)) || [];
  return first !== undefined && last === first + 1 ? months(first, 1, 12) : undefined;
}

const POOLED = whole(`\\D*(?:${YEAR}\\D+(\\d)[\\s-]*y(?:ea)?r|(\\d)[\\s-]*y(?:ea)?r\\D+${YEAR})\\D*`);
const ONE_YEAR = whole(`${YEAR}(?:\\.0+)?`);

/** "2019", "2015-2019", or "2019 5-year", which ends in that year. */
function severalYears(label: string): Span | undefined {
  const [single] = ONE_YEAR(label) ?? [];
  if (single) return months(Number(single), 1, 12);
  const [first, last = NaN] = yearsOf(label) ?? [];
  if (first !== undefined)
    return last > first && last <= first + 10 ? months(first, 1, 12 * (last - first + 1)) : undefined;
  const pooled = POOLED(label);
  if (!pooled) return undefined;
  const [end, length] = [Number(pooled[0] ?? pooled[3]), Number(pooled[1] ?? pooled[2])];
  return months(end - length + 1, 1, 12 * length);
}

/** Quarters or halves: "2023-Q2", "Q2 2023", "2Q23", or "2022/23 Q2" in a financial year. */
function partOfYear(letters: string, length: number): Spelling["read"] {
  const part = `(?:(?:${letters})\\s*(\\d)|(\\d)(?:st|nd|rd|th)?\\s*(?:${letters}))`;
  const year = "(?:fy\\s*)?(\\d{4}|\\d\\d)(?:[-/]\\d\\d(?:\\d\\d)?)?";
  const [yearFirst, yearLast] = [whole(`${year}${GAP}${part}`), whole(`${part}${GAP}${year}`)];
  return (label) => {
    const [a, b] = [yearFirst(label), yearLast(label)];
    const [digits, number] = a ? [a[0], a[1] ?? a[2]] : b ? [b[2], b[0] ?? b[1]] : [];
    return digits === undefined ? undefined : months(fullYear(digits), (Number(number) - 1) * length + 1, length);
  };
}

const YEAR_MONTH = whole(`${YEAR}(?:(?:[-/_ ]|\\s*-?m)(\\d\\d?)|\\.?(\\d\\d)|${GAP}([a-z]+))`);
const MONTH_YEAR = whole(`(?:(\\d\\d?)[-/. ]${YEAR}|([a-z]+)${GAP}(\\d{4}|\\d\\d))`);

function month(label: string): Span | undefined {
  const [a, b] = [YEAR_MONTH(label), MONTH_YEAR(label)];
  if (a) return months(Number(a[0]), a[3] ? monthNamed(a[3]) : Number(a[1] ?? a[2]), 1);
  return b && months(fullYear(b[1] ?? b[3]), b[2] ? monthNamed(b[2]) : Number(b[0]), 1);
}

const MONTH_RANGE = whole(`([a-z]+)${GAP}${YEAR}?${TO}([a-z]+)${GAP}${YEAR}`);

/** "Apr 2020-Mar 2021", or "Jan-Mar 2023". */
function severalMonths(label: string): Span | undefined {
  const [from, firstYear, to, lastYear] = MONTH_RANGE(label) ?? [];
  if (from === undefined) return undefined;
  const [first, last] = [monthNamed(from), monthNamed(to)];
  const year = firstYear ? Number(firstYear) : Number(lastYear) - Number(first > last);
  const length = 12 * (Number(lastYear) - year) + last - first + 1;
  return last > 0 && length > 0 ? months(year, first, length) : undefined;
}

function day(year: number, month: number, date: number): Span | undefined {
  const time = new Date(Date.UTC(year, month - 1, date));
  const start = time.getTime() / DAY_MILLISECONDS;
  return time.getUTCMonth() === month - 1 && time.getUTCDate() === date ? { start, end: start + 1 } : undefined;
}

const CLOCK = "(?:[t ]\\d\\d?:[\\d:.]+z?)?";
const YEAR_FIRST = whole(`${YEAR}(?:[-/.](\\d\\d?)[-/.](\\d\\d?)|(\\d\\d)(\\d\\d))${CLOCK}`);
const NAMED = whole(`(?:(\\d\\d?)${GAP}([a-z]+)${GAP}|([a-z]+)${GAP}(\\d\\d?)[\\s,]+)(\\d{4}|\\d\\d)`);
const YEAR_LAST = whole(`(\\d\\d?)[-/.](\\d\\d?)[-/.](\\d{4}|\\d\\d)${CLOCK}`);

function plainDate(label: string): Span | undefined {
  const [a, b] = [YEAR_FIRST(label), NAMED(label)];
  if (a) return day(Number(a[0]), Number(a[1] ?? a[3]), Number(a[2] ?? a[4]));
  return b && day(fullYear(b[4]), monthNamed(b[1] ?? b[2]), Number(b[0] ?? b[3]));
}

function slashedDate(monthAt: 0 | 1): Spelling {
  const read = (label: string): Span | undefined => {
    const parts = YEAR_LAST(label);
    return parts && day(fullYear(parts[2]), Number(parts[monthAt]), Number(parts[1 - monthAt]));
  };
  return { unit: "day", read };
}

export const DAY_FIRST = slashedDate(1);
export const MONTH_FIRST = slashedDate(0);

export const CALENDAR_SPELLINGS: readonly Spelling[] = [
  { unit: "day", read: plainDate },
  ...[splitYear, partOfYear("q|qtr|quarter|t", 3), partOfYear("h|s|half", 6), month, severalMonths, severalYears].map(
    (read): Spelling => ({ unit: "month", read }),
  ),
  DAY_FIRST,
  MONTH_FIRST,
];

const NUMBERED = whole("(-?|\\D*?)(\\d+(?:\\.\\d+)?)(?:st|nd|rd|th)?(\\D*)");

/** A number, alone or within the same words as in `example`: "Wave 3". */
export function numberedLike(example: string): Spelling {
  const wordsOf = (parts?: string[]): string | undefined => parts && `${parts[0]} ${parts[2]}`.replace(/[\W_]+/g, "");
  const words = wordsOf(NUMBERED(example));
  const read = (label: string): Span | undefined => {
    const parts = NUMBERED(label);
    if (!parts || wordsOf(parts) !== words) return undefined;
    const start = Number(parts[1]) * (parts[0] === "-" ? -1 : 1);
    return { start, end: start };
  };
  return { unit: "number", read };
}
