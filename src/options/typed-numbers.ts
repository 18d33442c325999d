/** What a typed number may have besides digits and thousands separators. */
export interface NumberStyle {
  /** A size such as k, m or bn. */
  suffix?: boolean;
  /** A currency sign or code, and a decimal comma. */
  money?: boolean;
}

export interface TypedNumber {
  /** None if the text is no number, and two if it can be read two ways, the greater first. */
  readings: number[];
  currency?: string;
}

const POWERS: Record<string, number> = { k: 3, thousand: 3, m: 6, mn: 6, million: 6, b: 9, bn: 9, billion: 9 };
const SIZE = Object.keys(POWERS).join("|");
const CURRENCY = String.raw`[A-Z]{0,2}\p{Sc}|[A-Z]{3}`;
const AROUND = new RegExp(String.raw`^(${CURRENCY})?\s*(.*?)\s*(\p{Sc}|(?<![A-Za-z])[A-Z]{3})?$`, "u");
const BODY = new RegExp(String.raw`^([+-]?)([\d.,][\d.,\s'’_]*?)\s*(${SIZE})?$`, "i");
/** Groups of three, or India's groups of two before the last three, with one separator throughout. */
const GROUPED = /^(?:[1-9]\d{0,2}([.,\s'’_])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})$/;
const LONGEST = 60;

/**
 * Reads a number as people type it.
 *
 * @example typedNumber("$20m", { suffix: true, money: true }) // { readings: [20000000], currency: "$" }
 * @example typedNumber("1,500", {}).readings // [1500, 1.5]
 */
export function typedNumber(text: string, style: NumberStyle): TypedNumber {
  if (text.length > LONGEST) return { readings: [] };
  const [, before, body = "", after] = AROUND.exec(text.trim()) ?? [];
  const [, sign, digits, size] = BODY.exec(body) ?? [];
  const currency = before ?? after;
  if (digits === undefined || (before && after) || (currency && !style.money) || (size && !style.suffix))
    return { readings: [] };
  const scaled = (plain: string): number => Number(`${sign}${plain}e${size ? POWERS[size.toLowerCase()] : 0}`);
  const [withPoint, withComma] = [".", ","].map((mark) => plainDigits(digits, mark));
  let plain = [withPoint, withComma];
  if (withPoint !== undefined && withComma !== undefined) {
    // Nobody writes five hundred as 500,000, or five million as 5.000m, and dollars and pounds have a decimal point.
    const hasPoint = digits.endsWith(",000") || (size && digits.includes(".")) || /^(US)?[$£]$/.test(currency ?? "");
    if (hasPoint && !(currency && digits.includes(".") && !size)) plain = [withPoint];
  } else if (!style.money && /^\d*,\d*$/.test(digits)) plain = [withPoint];
  const readings = [...new Set(plain.flatMap((one) => (one === undefined ? [] : scaled(one))))];
  // A shell turns an unquoted $20m into 0m, which must not pass for a budget of nothing.
  if (size && /^0\d*$/.test(digits)) return { readings: [] };
  return { readings: readings.sort((a, b) => Math.abs(b) - Math.abs(a)), currency };
}

/** The digits with a decimal point and no separators, if they make a number when `mark` is the decimal mark. */
function plainDigits(digits: string, mark: string): string | undefined {
  const [whole, fraction = "0", extra] = digits.split(mark);
  if (extra !== undefined || !/^\d+$/.test(fraction) || !(/^\d*$/.test(whole) || GROUPED.test(whole))) return undefined;
  return `${whole.replace(/\D/g, "") || 0}.${fraction}`;
}
