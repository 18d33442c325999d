import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import type { Table } from "../table/table.js";

/** The numbers that surveys use for "no value": 7 to 9, 88, 98, 9996, 999.9, -1, -77, -9999 and their like. */
const CODE = /^-?(?:[789]|9+[4-9]|99+\d|7{2,}|8{2,}|6{3,}|9+\.9+)$|^-(?:[1-6]|66)$/;
const TOP_CODE_LABEL = /\+|[<>≤≥]|\b(?:more|over|above|older|less|under|below|top)\b/i;

/**
 * Watches a column of numbers for codes that mean "no value" but were not declared: values such as 9998 or -9 that lie
 * far outside the range of the others.
 */
export class MissingCodeWatch {
  /** The range of the values that do not look like codes. */
  least = Infinity;
  greatest = -Infinity;
  private readonly counts = new Map<number, number>();

  /** Where `counts` is given, only the rows with a 1 in it are watched. */
  add(values: Float64Array, length = values.length, counts?: Uint8Array): void {
    for (let row = 0; row < length; row++) {
      const value = values[row];
      if ((value < this.least || value > this.greatest) && counts?.[row] !== 0) this.addOutside(value);
    }
  }

  /** The codes that stand apart from the other values, in rising order. */
  suspects(): number[] {
    const { least, greatest, counts } = this;
    if (!(least < greatest)) return [];
    const codes = [...counts.keys()].sort((a, b) => a - b);
    // A run of values that look like codes may simply continue the range, as ages of 97, 98 and 99 do.
    let high = greatest;
    for (const code of codes) if (code > high && !this.isFarAbove(code, high)) high = code;
    let low = least;
    for (const code of codes.toReversed()) if (code < low && !this.isFarBelow(code, low, high)) low = code;
    return codes.filter((code) => code < low || code > high);
  }

  /**
   * A warning about the suspects. One that has a value label is certainly not a measurement, and so is an error.
   * `declarable` says that `missing` applies to this column.
   */
  notices(table: Table, column: number, declarable: boolean): Notice[] {
    const labels = table.valueLabels?.[column];
    const codes = this.suspects().filter((code) => !TOP_CODE_LABEL.test(labels?.get(code) ?? ""));
    if (codes.length === 0) return [];
    const described = codes.map((code) => {
      const label = labels?.get(code);
      return `${code} (${label === undefined ? "" : `${quoted(label)}, `}${counted(this.counts.get(code) ?? 0, "row")})`;
    });
    const [looks, it] = codes.length === 1 ? ["looks like a code", "it"] : ["look like codes", "them"];
    const where = codes[0] < 0 && this.least >= 0 ? "none of the other values is negative; they" : "the other values";
    const name = table.columns[column];
    const fact = `${table.name}, column ${quoted(name)}: ${described.join(", ")} ${looks} for a missing value, since ${where} run from ${short(this.least, 4)} to ${short(this.greatest, 4)}.`;
    const cure = `${declarable ? `Leave ${it} out with ${mention("missing", codes.join(","))}` : "Empty those cells"}, or, to count ${it} without remark, add ${mention("keepCodes")}.`;
    if (codes.some((code) => labels?.has(code)))
      throw new AreawiseError("ambiguous-input", `${fact} ${cure}`, { file: table.name, column: name });
    return [{ code: "looks-like-missing-code", message: `${fact} The result counts ${it} as real. ${cure}` }];
  }

  private addOutside(value: number): void {
    const count = this.counts.get(value);
    if (count !== undefined || CODE.test(String(value))) this.counts.set(value, (count ?? 0) + 1);
    else {
      this.least = Math.min(this.least, value);
      this.greatest = Math.max(this.greatest, value);
    }
  }

  private isFarAbove(code: number, high: number): boolean {
    const [gap, range] = [code - high, high - this.least];
    const count = this.counts.get(code) ?? 0;
    // Small counts reach 7, 8 and 9 by chance, so those are codes only beside yes and no, or a five-point scale.
    if (code < 10) return gap >= 2 && (high === 1 || high === 2 || (count > 1 && this.least === 1 && high <= 5));
    // The largest value of any column may happen to be 77 or 95.
    if (count === 1 && code < 98) return gap > 5 * range;
    return gap > range * (count >= 5 ? 0.15 : 0.75) && gap > 5;
  }

  private isFarBelow(code: number, low: number, high: number): boolean {
    const [gap, range] = [low - code, high - low];
    if (code > 0) return false;
    if (this.least < 0) return gap > range && gap > 3;
    // A scale such as -2 to 2 goes on through 0 in steps of 1.
    const isScale = gap === 1 && this.counts.has(-Math.ceil(high / 2));
    return !isScale && (code <= -9 || gap > range / 2 || (this.counts.get(code) ?? 0) > 1);
  }
}

/** A warning about those of the `missing` codes that no cell has, since they may be mistyped. */
export function unusedCodesNotice(file: string, given: readonly string[] = [], found: readonly string[]): Notice[] {
  const unused = given.filter((code) => !found.includes(code));
  if (unused.length === 0) return [];
  const message = `${file}: no value is ${listed(unused)}, which ${mention("missing")} names. Check that the code is typed as the file has it.`;
  return [{ code: "missing-code-unused", message }];
}
