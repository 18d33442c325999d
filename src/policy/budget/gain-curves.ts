import { withRoom } from "../../numerics/vectors.js";

/**
 * What some areas gain per head at each of a rising list of awards. Between two awards the gain is interpolated. There
 * may be tens of thousands of short curves, so all their points share two columns.
 */
export class GainCurves {
  awards: Float64Array;
  gains: Float64Array;
  /** Curve i's points are those from `start[i]` up to `start[i + 1] − 1`. */
  readonly start = [0];
  readonly population: number[] = [];
  private points = 0;

  /** `room` is about how many points there will be. */
  constructor(room: number) {
    this.awards = new Float64Array(room + 1);
    this.gains = new Float64Array(room + 1);
  }

  get length(): number {
    return this.population.length;
  }

  /** Adds a curve through some rising awards. Repeated awards are dropped. */
  add(population: number, awards: readonly number[], gainAt: (award: number) => number): void {
    this.awards = withRoom(this.awards, this.points + awards.length, 0);
    this.gains = withRoom(this.gains, this.points + awards.length, 0);
    for (let j = 0; j < awards.length; j++) {
      if (j > 0 && !(awards[j] > awards[j - 1])) continue;
      this.awards[this.points] = awards[j];
      this.gains[this.points++] = gainAt(awards[j]);
    }
    this.population.push(population);
    this.start.push(this.points);
  }

  awardsOf(curve: number): Float64Array {
    return this.awards.subarray(this.start[curve], this.start[curve + 1]);
  }

  /** A curve's gain at an award that is one of its points. */
  knownGain(curve: number, award: number): number | undefined {
    for (let at = this.start[curve]; at < this.start[curve + 1]; at++)
      if (this.awards[at] === award) return this.gains[at];
    return undefined;
  }
}
