import type { Rows } from "../design/totals.js";

/** What a ratio's numerators and denominators were like, for each outcome. */
export class RatioTerms {
  /** Every numerator lay between 0 and its denominator, so the ratio is a share. */
  readonly isShare: boolean[];
  /** How many records had a value and no denominator. */
  readonly lacking: number[];
  onlyZeroOrOne = true;

  constructor(outcomes: number) {
    this.isShare = new Array<boolean>(outcomes).fill(true);
    this.lacking = new Array<number>(outcomes).fill(0);
  }

  add({ length, cell }: Rows, values: readonly Float64Array[], denominators: Float64Array): void {
    values.forEach((numerators, k) => {
      for (let row = 0; row < length; row++) {
        const y = numerators[row];
        const x = denominators[row];
        if (cell[row] < 0 || Number.isNaN(y)) continue;
        if (Number.isNaN(x)) this.lacking[k]++;
        else if (x * x !== x) this.onlyZeroOrOne = false;
        if (y > x || y < 0) this.isShare[k] = false;
      }
    });
  }
}
