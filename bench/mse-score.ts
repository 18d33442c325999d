export interface Claim {
  estimate: number;
  mse: number;
  lower: number;
  upper: number;
}

/** Claimed against real error, over the areas of many replications. */
export class Score {
  private readonly replications: { claimed: number; real: number }[] = [];
  private covered = 0;
  private areas = 0;

  /** One replication. An area without a claim is left out. */
  add(truth: ArrayLike<number>, claimOf: (area: number) => Claim | undefined): void {
    const totals = { claimed: 0, real: 0 };
    for (let area = 0; area < truth.length; area++) {
      const claim = claimOf(area);
      if (claim === undefined) continue;
      totals.claimed += claim.mse;
      totals.real += (claim.estimate - truth[area]) ** 2;
      if (claim.lower <= truth[area] && truth[area] <= claim.upper) this.covered++;
      this.areas++;
    }
    this.replications.push(totals);
  }

  /** The real MSE. */
  get real(): number {
    return this.replications.reduce((total, { real }) => total + real, 0) / this.areas;
  }

  get ratio(): number {
    return this.replications.reduce((total, { claimed }) => total + claimed, 0) / this.areas / this.real;
  }

  get coverage(): number {
    return (100 * this.covered) / this.areas;
  }

  meetsTarget(): boolean {
    return Math.abs(this.ratio - 1) <= 0.1 && Math.abs(this.coverage - 95) <= 2;
  }

  /** The ratio with its Monte Carlo standard error, and the coverage. */
  cells(): [string, string] {
    const { ratio } = this;
    const squares = this.replications.reduce((total, { claimed, real }) => total + (claimed - ratio * real) ** 2, 0);
    const error = Math.sqrt(squares) / (this.real * this.areas);
    return [`${ratio.toFixed(2)} ± ${error.toFixed(2)}`, this.coverage.toFixed(1)];
  }
}

export function printTable(title: string, headings: readonly string[]): void {
  console.log(`\n${title}\n`);
  printRow(headings);
  console.log(`|${"---|".repeat(headings.length)}`);
}

export function printRow(cells: readonly string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}
