import { normalDensity } from "../numerics/normal.js";

/** Terms are kept until they are this small beside the first. */
const NEGLIGIBLE = 1e-15;

/**
 * The moments ∫(z − from)ʲφ(z)dz from `from` up to a fixed score, for j = 0, 1 and 2. They are power series in the
 * distance between the two, since φ(end − u) = φ(end) Σ Heₙ(end) uⁿ/n! with the Hermite polynomials Heₙ. That is quicker
 * than the normal distribution function, and nothing cancels when the distance is small.
 */
export class SegmentMoments {
  /** For each power, from the highest down, the three series' coefficients. */
  private readonly coefficients: Float64Array;

  /** The series serve for distances up to `width`. */
  constructor(end: number, width: number) {
    const terms = [1, end];
    const matters = (n: number): boolean => Math.abs(terms[n]) * width ** n > NEGLIGIBLE * (n + 1);
    for (let n = 1; matters(n) || matters(n - 1); n++) terms.push((end * terms[n] - terms[n - 1]) / (n + 1));
    const series = terms.slice(0, -2).map((term, n) => {
      const mass = (normalDensity(end) * term) / (n + 1);
      return [mass, mass / (n + 2), (2 * mass) / (n + 2) / (n + 3)];
    });
    this.coefficients = Float64Array.from(series.reverse().flat());
  }

  /** Writes the three moments over the last `distance` before the end. */
  over(distance: number, moments: Float64Array): Float64Array {
    const { coefficients } = this;
    let mass = 0;
    let first = 0;
    let second = 0;
    for (let at = 0; at < coefficients.length; at += 3) {
      mass = mass * distance + coefficients[at];
      first = first * distance + coefficients[at + 1];
      second = second * distance + coefficients[at + 2];
    }
    moments[0] = mass * distance;
    moments[1] = first * distance * distance;
    moments[2] = second * distance * distance * distance;
    return moments;
  }
}
