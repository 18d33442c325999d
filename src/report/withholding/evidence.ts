import { clamp, indicesWhere } from "../../numerics/vectors.js";
import type { Dependence } from "../../predictive/joint.js";
import { links } from "../../predictive/links.js";
import type { LatentData, PredictiveData, TabulatedData } from "../../predictive/predictive.js";
import { predictiveFrom } from "../../predictive/restore.js";
import { SCORES } from "../../predictive/tabulated.js";
import type { Sample } from "../../survey/direct/sample.js";
import type { StoredBasis } from "../page/report.js";

type StoredEvidence = StoredBasis["evidence"];
type AreaTest = (area: number) => boolean;

/**
 * The evidence without the samples of the `small` areas, and without anything at all on the `hidden` ones. Each field
 * is named here, so that one added later cannot slip through.
 */
export function withheldEvidence(
  { estimate, predictive, dependence, sample, mean, betweenVariance, multivariate }: StoredEvidence,
  below: number,
  small: AreaTest,
  hidden: AreaTest,
): StoredEvidence {
  const kept = {
    estimate: replaced(estimate, hidden, NaN),
    predictive: withheldPredictive(predictive, small, hidden),
    dependence: dependence && withheldDependence(dependence, indicesWhere(estimate.length, small)),
    sample: withheldSample(sample, small),
    mean,
    betweenVariance,
  };
  if (!multivariate) return kept;
  const { samples, auxiliaries, correlations } = multivariate.components;
  // Another subpopulation's sample may be small where the target's is not.
  const tests = samples.map((one, k): AreaTest => {
    const isTarget = multivariate.combination[k] !== 0;
    return (area) => small(area) || (!isTarget && isSmall(one, area, below));
  });
  const anySmall: AreaTest = (area) => tests.some((test) => test(area));
  const components = {
    samples: samples.map((one, k) => withheldSample(one, tests[k])),
    auxiliaries,
    correlations: correlations && replaced(correlations, (at) => anySmall(Math.floor(at / samples.length ** 2)), 0),
  };
  const { mean: means, between, combination } = multivariate;
  return { ...kept, multivariate: { components, mean: means, between, combination } };
}

/**
 * Whether an area's sample is small. It is judged by the effective size, which is the only one that a component
 * records.
 */
export function isSmall({ size }: Sample, area: number, below: number): boolean {
  return size !== undefined && size[area] > 0 && size[area] < below - 1e-9;
}

function replaced(values: Float64Array, test: AreaTest, by: number): Float64Array {
  return values.map((value, area) => (test(area) ? by : value));
}

function withheldSample({ estimate, variance, size, rateScale, binomial }: Sample, small: AreaTest): Sample {
  return {
    estimate: replaced(estimate, small, NaN),
    variance: replaced(variance, small, NaN),
    size: size && replaced(size, small, 0),
    rateScale,
    binomial,
  };
}

/** The mean of fewer areas' loadings than this would say too much about each. */
const FEWEST_POOLED = 5;

/** A loading depends on the area's shrinkage and residual, so the small areas all get their mean loadings. */
function withheldDependence({ factors, loadings, nearby }: Dependence, small: readonly number[]): Dependence {
  const pooled = (values: Float64Array, width: number): Float64Array => {
    const kept = values.slice();
    for (let k = 0; k < width; k++) {
      const mean = small.reduce((total, area) => total + values[area * width + k], 0) / small.length;
      for (const area of small) kept[area * width + k] = small.length < FEWEST_POOLED ? 0 : Number(mean.toFixed(3));
    }
    return kept;
  };
  return { factors, loadings: pooled(loadings, factors), nearby: nearby && pooled(nearby, 1) };
}

function withheldPredictive(data: PredictiveData, small: AreaTest, hidden: AreaTest): PredictiveData {
  switch (data.kind) {
    case "normal":
      return { kind: "normal", mean: replaced(data.mean, hidden, NaN), sd: replaced(data.sd, hidden, NaN) };
    case "affine":
      return {
        kind: "affine",
        inner: withheldPredictive(data.inner, small, hidden),
        shift: replaced(data.shift, hidden, 0),
        slope: replaced(data.slope, hidden, 1),
      };
    case "grid":
      return {
        ...data,
        start: replaced(data.start, hidden, NaN),
        width: replaced(data.width, hidden, NaN),
        mass: replaced(data.mass, (at) => hidden(Math.floor(at / data.cells)), 1 / data.cells),
      };
    case "tabulated":
      return withheldTables(data, small, hidden);
    case "latent": {
      const { centre, variance, ...rest } = data.sample ? withoutCounts(data, data.sample, small) : data;
      return { ...rest, centre: replaced(centre, hidden, NaN), variance: replaced(variance, hidden, NaN) };
    }
  }
}

/**
 * Removes the small areas' counts. Each one's posterior is replaced by a normal with its mean and variance on the
 * latent scale.
 */
function withoutCounts(
  data: LatentData,
  { count, size }: NonNullable<LatentData["sample"]>,
  small: AreaTest,
): LatentData {
  const { link, scale, stretch } = data;
  const [centre, variance] = [data.centre.slice(), data.variance.slice()];
  const posterior = predictiveFrom(data);
  for (let area = 0; area < centre.length; area++) {
    if (!small(area) || size[area] === 0) continue;
    let [mass, first, second] = [0, 0, 0];
    posterior.nodes(area, posterior.mean(area), (value, probability) => {
      const x = links[link].forward(clamp(value / scale, 1e-300, 1 - 1e-16));
      mass += probability;
      first += probability * x;
      second += probability * x * x;
    });
    centre[area] = first / mass;
    variance[area] = Math.max(0, second / mass - centre[area] ** 2);
  }
  return {
    kind: "latent",
    link,
    scale,
    centre,
    variance,
    sample: { count: replaced(count, small, 0), size: replaced(size, small, 0) },
    stretch: stretch && replaced(stretch, small, 1),
  };
}

/** A small area's least possible value is its count, so its distribution gives way to a normal one with the same moments. */
function withheldTables(data: TabulatedData, small: AreaTest, hidden: AreaTest): TabulatedData {
  const { atoms, bounds } = data;
  const predictive = predictiveFrom(data);
  const isReplaced: AreaTest = (area) => small(area) || hidden(area);
  const quantiles = data.quantiles.map((value, at) => {
    const area = Math.floor(at / SCORES.length);
    if (hidden(area)) return NaN;
    const normal = predictive.mean(area) + SCORES[at % SCORES.length] * predictive.sd(area);
    return small(area) ? clamp(normal, bounds[0], bounds[1]) : value;
  });
  if (!atoms) return { kind: "tabulated", quantiles, bounds };
  const start = new Int32Array(atoms.start.length);
  const probability: number[] = [];
  for (let area = 0; area < atoms.first.length; area++) {
    if (!isReplaced(area)) probability.push(...atoms.probability.subarray(atoms.start[area], atoms.start[area + 1]));
    start[area + 1] = probability.length;
  }
  const [first, step] = [atoms.first, atoms.step].map((values) => replaced(values, isReplaced, 0));
  return {
    kind: "tabulated",
    quantiles,
    bounds,
    atoms: { start, probability: Float64Array.from(probability), first, step },
  };
}
