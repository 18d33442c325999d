import { addMultiple, dot, timesEach } from "../../../../numerics/dense.js";
import { createRandom } from "../../../../numerics/random.js";
import { tabulate } from "../../../../numerics/vectors.js";
import { type Dependence, type OwnCorrelation, ownShare } from "../../../../predictive/joint.js";
import type { Prediction } from "../../../model.js";
import type { Smoother } from "./smoother.js";

/** A report stores every loading, so larger maps keep fewer of the field's patterns. */
const MOST_PATTERNS = 32;
const MOST_LOADINGS = 40_000;

/**
 * Adds the field's errors to those that the parameters give. `reach` is how far each area's normal score moves with
 * the field there. The broadest patterns of error become factors, which ranks see. The rest is left as correlation
 * between the areas' own noises, so that a group's error is exact. The smoother must stay as it is.
 */
export function withFieldErrors(
  shared: Dependence,
  smoother: Smoother,
  reach: Float64Array,
): Pick<Prediction, "dependence" | "ownCorrelation"> {
  const areas = reach.length;
  // The field is taken at one value of the parameters, so it must be kept from explaining more than is left.
  const scales = reach.map((value, area) =>
    Math.min(value, Math.sqrt((0.999 * ownShare(shared, area)) / smoother.varianceOfField(area))),
  );
  const timesCovariance = (vectors: readonly Float64Array[]): Float64Array[] =>
    smoother.timesCovariance(vectors.map((x) => timesEach(x, scales))).map((x) => timesEach(x, scales));
  const patterns = leadingPatterns(
    timesCovariance,
    areas,
    Math.min(areas, MOST_PATTERNS, Math.floor(MOST_LOADINGS / areas)),
  );

  const factors = shared.factors + patterns.length;
  const loadings = new Float64Array(areas * factors);
  const left = tabulate(areas, (area) => scales[area] ** 2 * smoother.varianceOfField(area));
  for (let area = 0; area < areas; area++) {
    for (let k = 0; k < shared.factors; k++) loadings[area * factors + k] = shared.loadings[area * shared.factors + k];
    for (let k = 0; k < patterns.length; k++) {
      loadings[area * factors + shared.factors + k] = patterns[k][area];
      left[area] -= patterns[k][area] ** 2;
    }
  }
  const own = tabulate(areas, (area) => Math.sqrt(ownShare({ factors, loadings }, area)));
  const inverses = own.map((value) => 1 / value);
  const ownCorrelation: OwnCorrelation = (vectors) => {
    const scaled = vectors.map((x) => timesEach(x, inverses));
    return timesCovariance(scaled).map((product, k) => {
      for (const pattern of patterns) addMultiple(product, -dot(pattern, scaled[k]), pattern);
      for (let area = 0; area < areas; area++)
        product[area] = vectors[k][area] + inverses[area] * (product[area] - left[area] * scaled[k][area]);
      return product;
    });
  };
  const nearby = ownCorrelation([own])[0].map((total, area) => own[area] * (total - own[area]));
  return { dependence: { factors, loadings, nearby }, ownCorrelation };
}

/**
 * Vectors p whose Σppᵀ is the leading part of a covariance matrix M, by subspace iteration. Whatever the start, what
 * they leave of M is still a covariance matrix (Nyström's approximation), so the start need not follow the seed.
 */
function leadingPatterns(
  timesM: (vectors: readonly Float64Array[]) => Float64Array[],
  areas: number,
  count: number,
): Float64Array[] {
  const random = createRandom(0);
  let patterns = Array.from({ length: count }, () => tabulate(areas, () => random.uniform() - 0.5));
  for (let iteration = 0; iteration < 3; iteration++) {
    // Gram–Schmidt in the inner product of M: each image ends as Mq, with qᵀMq = 1.
    const basis: Float64Array[] = [];
    const images: Float64Array[] = [];
    for (const [k, image] of timesM(patterns).entries()) {
      const vector = patterns[k];
      const before = dot(vector, image);
      for (const [j, earlier] of images.entries()) {
        const overlap = dot(vector, earlier);
        addMultiple(vector, -overlap, basis[j]);
        addMultiple(image, -overlap, earlier);
      }
      const after = dot(vector, image);
      if (!(after > 1e-9 * before)) continue;
      for (const x of [vector, image]) addMultiple(x, 1 / Math.sqrt(after) - 1, x);
      basis.push(vector);
      images.push(image);
    }
    patterns = images;
  }
  return patterns;
}
