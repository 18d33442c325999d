import { type Bounds, boundedNumber, type Option, optionError, plainNumber } from "./declare.js";

/** A value on the estimates' scale as the user wrote it: a number, a percentage such as "25%", or a column's name. */
export type Level = number | string;

export function level(placeholder: string, help: string): Option<Level> {
  return {
    placeholder,
    help,
    parse(value, key) {
      const plain = plainNumber(value);
      if (plain !== undefined) return plain;
      if (typeof value === "string" && value.trim() !== "" && !/^[\s\d+-]*,[\d,.%\s]*$/.test(value)) return value;
      throw optionError(key, value, "a number with a decimal point, a percentage such as 25%, or the name of a column");
    },
  };
}

/** The number that a level stands for; undefined if it names a column. */
export function levelValue(given: Level, percent: boolean | undefined): number | undefined {
  if (typeof given === "number") return given;
  const points = /%\s*$/.test(given) ? plainNumber(given.replace(/%\s*$/, "")) : undefined;
  return points === undefined || percent ? points : Number((points / 100).toPrecision(15));
}

export function levelColumn(given: Level | undefined): string | undefined {
  return typeof given === "string" && levelValue(given, true) === undefined ? given : undefined;
}

/** LOW..HIGH as two numbers; undefined if the text has no such form. */
export function rangeOf(value: unknown, key: string, bounds: Bounds): [number, number] | undefined {
  const ends = typeof value === "string" ? /^(.*?)\.\.(.*)$/.exec(value) : null;
  if (!ends) return undefined;
  const [low, high] = [boundedNumber(ends[1], key, bounds), boundedNumber(ends[2], key, bounds)];
  if (low > high) throw optionError(key, value, `the lower end first: ${high}..${low}`);
  return [low, high];
}

export function range(help: string, bounds: Bounds): Option<string> {
  return {
    placeholder: "LOW..HIGH",
    help,
    parse(value, key) {
      if (rangeOf(value, key, bounds) === undefined) throw optionError(key, value, "a range, LOW..HIGH");
      return String(value);
    },
  };
}
