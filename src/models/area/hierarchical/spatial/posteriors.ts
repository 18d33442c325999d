import { likeliestOf } from "../../../../numerics/posterior-grid.js";
import { pick } from "../../../../numerics/vectors.js";
import type { ModelInput } from "../../../model.js";
import { sampledAreas } from "../../normal-sample.js";
import { requireMap } from "../../spatial/requirements.js";
import { Marginal } from "../marginals.js";
import type { Sites } from "../propagation.js";
import { type Field, fieldOf } from "./field.js";
import { type MapPoint, mapRegression, type OnMapParameters } from "./fit.js";
import { firstWorkingSample, ownVariances, propagateOnMap, sitesOf } from "./propagation.js";

export interface MapPosteriors extends ReturnType<typeof mapRegression> {
  field: Field;
  points: MapPoint[];
  /** The point at which the smoother is left, with its sites and the variances of the areas' own effects there. */
  likeliest: { point: MapPoint; sites: Sites; ownVariance: Float64Array };
  /** Loads what the other areas expect of any one. */
  priorOf(area: number): Marginal;
}

const same = (a: Float64Array | Int32Array, b: Float64Array | Int32Array): boolean =>
  a === b || (a.length === b.length && a.every((value, i) => Object.is(value, b[i])));

/** The posterior at each of a fit's points, for the areas of the fit or for others on their own map. */
export function posteriorsOnMap(parameters: OnMapParameters, given: ModelInput): MapPosteriors {
  const { plain, fittedTo } = parameters;
  const { neighbours, sample } = given;
  requireMap(neighbours, sampledAreas(sample), sample.estimate.length);
  const isSameMap =
    same(neighbours.start, fittedTo.neighbours.start) && same(neighbours.index, fittedTo.neighbours.index);
  const field = isSameMap ? parameters.field : fieldOf(neighbours);
  const regression = mapRegression(plain, given, field);
  const { likelihood, rows, sampled, smoother } = regression;
  const isSeen = same(
    pick(sample.estimate, sampled),
    fittedTo.estimate.filter((value) => !Number.isNaN(value)),
  );
  const isFitted =
    isSameMap && isSeen && same(rows, fittedTo.rows) && same(likelihood.observations.precision, fittedTo.precision);
  // The fit's own sample is in its coefficients already, and must not count twice. A new one adds to them.
  const priorAt = (point: MapPoint): MapPosteriors["prior"] => (isSeen ? regression.prior : point);
  const points = isFitted
    ? parameters.points
    : parameters.points.map((point) => {
        const start = firstWorkingSample(regression);
        for (const part of isSeen ? (["estimate", "variance"] as const) : []) {
          const known = point.working[part].filter((_, area) => !Number.isNaN(fittedTo.estimate[area]));
          for (const [i, area] of sampled.entries()) start[part][area] = known[i];
        }
        return { ...point, ...propagateOnMap({ ...regression, prior: priorAt(point) }, point, start) };
      });

  const own = points.map((point) => ownVariances(regression, point));
  const wide = points.map((point, h) =>
    point.mixture ? ownVariances(regression, point, point.mixture.width) : own[h],
  );
  const best = points.indexOf(likeliestOf(points));
  const sites = sitesOf(points[best].working, own[best]);
  smoother.load(points[best].fieldVariance, sites, priorAt(parameters.points[best]));
  const marginal = new Marginal(points, likelihood);
  const priorOf = (area: number): Marginal => {
    for (let h = 0; h < points.length; h++) {
      const { mean, variance } = points[h].others;
      marginal.setPrior(h, mean[area], variance[area] + own[h][area], variance[area] + wide[h][area]);
    }
    return marginal;
  };
  return { ...regression, field, points, likeliest: { point: points[best], sites, ownVariance: own[best] }, priorOf };
}
