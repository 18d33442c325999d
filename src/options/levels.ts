import { type Bounds, boundedNumber, type Option, optionError, plainNumber, readNumber } from "./declare.js";

/** A value on the estimates' scale as the user wrote it: a number, a percentage such as "25%", or a column's name. */
export type Level = number | string;

export function level(placeholder: string, help: string): Option<Level> {
  return {
    placeholder,
    help,
    parse(value, key) {
      const plain = readNumber(value, key, {});
      if (plain !== undefined) return plain;
      if (typeof value === "string" && value.trim() !== "" && !/^[\s\d+-]*,[\d,.%\s]*$/.test(value)) return value;
      throw optionError(key, value, "a number with a decimal point, a percentage such as 25%, or the name of a column");
    },
  };
}

/** The number that a level stands for, on the data's scale. It is undefined if the level names a column. */
export function levelValue(given: Level, percent: boolean | undefined): number | undefined {
  if (typeof given === "number") return given;
  const points = /%\s*$/.test(given) ? plainNumber(given.replace(/%\s*$/, "")) : undefined;
  return points === undefined || percent ? points : Number((points / 100).toPrecision(15));
}

/** The column that a level names. It is undefined if the level is a number or a percentage. */
export function levelColumn(given: Level | undefined): string | undefined {
  return typeof given === "string" && levelValue(given, true) === undefined ? given : undefined;
}

/** A range as a program may give it: the text "5..20", or the pair [5, 20]. */
export type Range = string | readonly [low: number, high: number];

/** A range as people also type it: 5-20, 5–20 or 5 to 20. */
const DASHED = /^\s*(\d[\d.,]*|\.\d+)\s*(?:[-–—]|to)\s*(\d[\d.,]*|\.\d+)\s*$/i;

/** The two ends of a range, checked. It is undefined unless the value is text such as LOW..HIGH or LOW-HIGH. */
export function rangeOf(value: unknown, key: string, bounds: Bounds): [number, number] | undefined {
  const ends = typeof value === "string" ? (/^(.*?)\.\.(.*)$/.exec(value) ?? DASHED.exec(value)) : null;
  if (!ends) return undefined;
  const [low, high] = [boundedNumber(ends[1], key, bounds), boundedNumber(ends[2], key, bounds)];
  if (low > high) throw optionError(key, value, `the lower end first: ${high}..${low}`);
  return [low, high];
}

/** Checks a range, and gives it as the text LOW..HIGH whichever way it was given. It is undefined for any other value. */
export function rangeText(value: unknown, key: string, bounds: Bounds): string | undefined {
  const isPair = Array.isArray(value) && value.length === 2;
  const text = isPair ? value.map((end) => boundedNumber(end, key, bounds)).join("..") : value;
  const ends = rangeOf(text, key, bounds);
  const isPlain = String(text)
    .split("..")
    .every((end) => plainNumber(end) !== undefined);
  return ends && (isPlain ? String(text) : ends.join(".."));
}

export function range(help: string, bounds: Bounds): Option<Range, string | undefined> {
  return {
    placeholder: "LOW..HIGH",
    help,
    parse(value, key) {
      const text = rangeText(value, key, bounds);
      if (text === undefined) throw optionError(key, value, "a range, LOW..HIGH");
      return text;
    },
  };
}
