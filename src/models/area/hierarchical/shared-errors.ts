import { cholesky, dot } from "../../../numerics/dense.js";
import { sum, tabulate } from "../../../numerics/vectors.js";
import type { Dependence } from "../../../predictive/joint.js";
import type { ParameterPoint } from "./fit.js";
import type { Marginal } from "./marginals.js";

type Point = Pick<ParameterPoint, "weight" | "score" | "coefficients" | "covariance">;

/** The mean and covariance of the coefficients over all the parameter points. */
export function mixedCoefficients(points: readonly Point[]): { mean: Float64Array; covariance: Float64Array } {
  const size = points[0].coefficients.length;
  const average = (valueAt: (point: Point) => number): number =>
    sum(points.map((point) => point.weight * valueAt(point)));
  const mean = tabulate(size, (j) => average(({ coefficients }) => coefficients[j]));
  const covariance = tabulate(size * size, (at) => {
    const [j, k] = [Math.floor(at / size), at % size];
    return average(
      (point) => point.covariance[at] + (point.coefficients[j] - mean[j]) * (point.coefficients[k] - mean[k]),
    );
  });
  return { mean, covariance };
}

/** The part of each area's error that comes from the coefficients and the variance parameters, which all areas share. */
export class SharedErrors {
  readonly dependence: Dependence;
  private readonly rows: Float64Array;
  private readonly size: number;
  /** The Cholesky factor of the coefficients' covariance at given variance parameters. */
  private readonly factor: Float64Array;
  /** For each variance parameter: the points' weights times their standardised scores. */
  private readonly contrasts: Float64Array[];

  constructor(points: readonly Point[], rows: Float64Array, areas: number) {
    const weights = Float64Array.from(points, ({ weight }) => weight);
    this.rows = rows;
    this.size = points[0].coefficients.length;
    this.factor = tabulate(this.size ** 2, (at) =>
      sum(points.map(({ weight, covariance }) => weight * covariance[at])),
    );
    cholesky(this.factor, this.size);
    this.contrasts = Array.from(points[0].score, (_, j) => {
      const scores = Float64Array.from(points, ({ score }) => score[j]);
      const centred = scores.map((z) => z - dot(scores, weights));
      const sd = Math.sqrt(
        dot(
          centred.map((z) => z * z),
          weights,
        ),
      );
      return centred.map((z, h) => (weights[h] * z) / sd || 0);
    });
    const factors = this.size + this.contrasts.length;
    this.dependence = { factors, loadings: new Float64Array(areas * factors) };
  }

  /** `modelShare` is the share of the area's variance that comes from η, and not from its own unasked units. */
  add(
    area: number,
    { variance, shrinkage, pointMeans }: Pick<Marginal, "variance" | "shrinkage" | "pointMeans">,
    modelShare: number,
  ): void {
    const { size, rows, factor } = this;
    const { factors, loadings } = this.dependence;
    const own = loadings.subarray(area * factors, (area + 1) * factors);
    for (let k = 0; k < size; k++)
      for (let j = k; j < size; j++) own[k] += shrinkage * rows[area * size + j] * factor[j * size + k];
    for (let k = size; k < factors; k++) own[k] = dot(this.contrasts[k - size], pointMeans);
    const scale = Math.sqrt(modelShare / Math.max(variance, 1.001 * dot(own, own)));
    for (let k = 0; k < factors; k++) own[k] *= scale;
  }
}
