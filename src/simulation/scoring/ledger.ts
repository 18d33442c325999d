import type { Experiment } from "../experiment.js";
import { Amounts, type Differences, Running } from "./running.js";
import { ASKED, sumsPerArea, type Tally, totalsPerReplication } from "./tally.js";

/** One cell's scores over all the blocks so far. */
export class Ledger {
  /** Laid out as a tally's are. */
  readonly areas: Float64Array;
  readonly totals: Running[];
  readonly asked = new Amounts();
  readonly choices: Tally["choices"] = {};
  overBudget = 0;
  failure: Tally["failure"];
  private readonly limit: number;

  constructor(experiment: Experiment) {
    this.areas = new Float64Array(experiment.threshold.length * sumsPerArea(experiment));
    this.totals = Array.from({ length: totalsPerReplication(experiment) }, () => new Running());
    this.limit = experiment.funds.limit ?? Infinity;
  }

  /** The replications that did not fail. */
  get scored(): number {
    return this.totals[0].count;
  }

  add({ areas, totals, choices, failure }: Tally): void {
    const width = this.totals.length;
    for (let i = 0; i < areas.length; i++) this.areas[i] += areas[i];
    for (let row = 0; row < totals.length; row += width) {
      for (let k = 0; k < width; k++) this.totals[k].add(totals[row + k]);
      this.asked.add(totals[row + ASKED]);
      if (totals[row + ASKED] > this.limit) this.overBudget++;
    }
    for (const [choice, count] of Object.entries(choices)) this.choices[choice] = (this.choices[choice] ?? 0) + count;
    this.failure ??= failure;
  }
}

/** Sets one of the totals of some rivals side by side, replication by replication. */
export function addDifferences(differences: Differences, rivals: readonly Tally[], total: number, width: number): void {
  const scores = new Float64Array(rivals.length);
  for (let place = total; place < rivals[0].totals.length; place += width) {
    for (let i = 0; i < rivals.length; i++) scores[i] = rivals[i].totals[place];
    differences.add(scores);
  }
}
