import { findRoot } from "../../../numerics/roots.js";
import { extent, indicesWhere, median, pick, sum } from "../../../numerics/vectors.js";
import type { Family } from "./family.js";
import { mixingWeights } from "./weights.js";

export interface Grid {
  points: Float64Array;
  /** The least distance between points that was allowed. */
  leastStep: number;
  /** Above 0 for an area that is too precise for the grid: a variance that spreads it over the nearest points. */
  blur: Float64Array;
  /** Thinning and merging start from the end where the areas crowd, so that mirrored data give the mirrored fit. */
  fromTop: boolean;
}

/** A mixture of normal distributions with one variance, which is 0 for a discrete distribution. */
export interface Mixture {
  centres: Float64Array;
  weights: Float64Array;
  variance: number;
  logLikelihood: number;
}

const MOST_POINTS = 300;

/**
 * Points about each area's estimate, at most a quarter of its standard error apart. Steps are powers of 2, so areas
 * share their points, and an outlier costs no resolution elsewhere. The least step grows until the grid is small enough.
 */
export function gridFor({ location, spread, range: [low, high] }: Family): Grid {
  const unit = high - low || 1;
  const levels = spread.map((sd) => 2 ** Math.floor(Math.log2(sd / (4 * unit))));
  for (let least = Math.max(2 ** -40, extent(levels)[0]); ; least *= 2) {
    const places = new Set<number>();
    for (let i = 0; i < location.length && places.size <= MOST_POINTS; i++) {
      const step = Math.max(least, levels[i]);
      const [centre, reach] = [(location[i] - low) / unit, (1.5 * spread[i]) / unit];
      const last = Math.ceil(Math.min((high - low) / unit, centre + reach) / step);
      for (let k = Math.floor(Math.max(0, centre - reach) / step); k <= last; k++) places.add(Math.min(1, k * step));
    }
    if (places.size > MOST_POINTS) continue;
    const points = Float64Array.from(places, (place) => low + place * unit).sort();
    const leastStep = least * unit;
    return {
      points,
      leastStep,
      blur: blurOf(spread, leastStep),
      fromTop: sum(location) / location.length > (low + high) / 2,
    };
  }
}

export function blurOf(spread: Float64Array, leastStep: number): Float64Array {
  return spread.map((sd) => (sd < leastStep ? leastStep ** 2 : 0));
}

/** The mixture of greatest likelihood for some of the areas, with its centres on the grid (Kiefer and Wolfowitz 1956). */
export function fitMixture(
  family: Family,
  { points, blur }: Grid,
  areas: readonly number[],
  variance: number,
): Mixture {
  const values = new Float32Array(areas.length * points.length);
  const row = new Float64Array(points.length);
  let logScale = 0;
  areas.forEach((i, place) => {
    let most = -Infinity;
    for (let k = 0; k < row.length; k++) {
      row[k] = family.logMarginal(i, points[k], Math.max(variance, blur[i]));
      if (row[k] > most) most = row[k];
    }
    for (let k = 0; k < row.length; k++)
      if (row[k] > most - 50) values[place * row.length + k] = Math.exp(row[k] - most);
    logScale += most;
  });
  const { weights, logLikelihood } = mixingWeights({ areas: areas.length, points: points.length, values });
  const support = indicesWhere(points.length, (k) => weights[k] > 0);
  return {
    centres: pick(points, support),
    weights: pick(weights, support),
    variance,
    logLikelihood: logLikelihood + logScale,
  };
}

/** The log-likelihood given up for smoothness: about what the discrete fit gains by chance on a smooth truth. */
const ALLOWANCE = 2;
/** The smoothness is chosen on at most this many areas, spread evenly through the estimates. */
const MOST_TRIAL_AREAS = 3000;

/**
 * The smoothest mixture that fits almost as well as the discrete one. Data can bound the smoothness only from above,
 * so this is the honest guide to how far an area may lie from the points of support.
 */
export function smoothMixture(family: Family, grid: Grid, areas: readonly number[], discrete: Mixture): Mixture {
  const stride = Math.ceil(areas.length / MOST_TRIAL_AREAS);
  const { location, spread } = family;
  const trial =
    stride === 1
      ? areas
      : areas
          .toSorted((a, b) => location[a] - location[b] || spread[a] - spread[b])
          .filter((_, rank) => rank % stride === stride >> 1);
  const best = (stride === 1 ? discrete : fitMixture(family, grid, trial, 0)).logLikelihood;
  const excess = (sd: number): number => {
    const lost = best - fitMixture(family, thinned(grid, sd), trial, sd * sd).logLikelihood;
    return Math.sqrt(Math.max(0, lost)) - Math.sqrt(ALLOWANCE);
  };
  let [low, atLow] = [0, -Math.sqrt(ALLOWANCE)];
  let high = median(spread);
  let atHigh = excess(high);
  for (let doubling = 0; atHigh < 0 && high < family.widest && doubling < 60; doubling++) {
    [low, atLow] = [high, atHigh];
    high = Math.min(2 * high, family.widest);
    atHigh = excess(high);
  }
  for (let halving = 0; low === 0 && halving < 30; halving++) {
    const atHalf = excess(high / 2);
    if (atHalf < 0) [low, atLow] = [high / 2, atHalf];
    else [high, atHigh] = [high / 2, atHalf];
  }
  const sd = low > 0 && atHigh >= 0 ? findRoot(excess, low, high, 0.01 * low, atLow, atHigh) : high;
  return merged(fitMixture(family, thinned(grid, sd), areas, sd * sd), grid);
}

/** Wide components need fewer centres. */
function thinned(grid: Grid, sd: number): Grid {
  const points = grid.fromTop ? grid.points.toReversed() : grid.points;
  const kept = [points[0]];
  for (let k = 1; k < points.length; k++) {
    if (!(Math.abs(points[k + 1] - kept[kept.length - 1]) < sd / 4)) kept.push(points[k]);
  }
  return { ...grid, points: Float64Array.from(kept).sort() };
}

/** A centre that falls between grid points is shared among them; this makes it one again. */
function merged(given: Mixture, { fromTop }: Grid): Mixture {
  const mixture = fromTop
    ? { ...given, centres: given.centres.toReversed(), weights: given.weights.toReversed() }
    : given;
  const centres: number[] = [];
  const weights: number[] = [];
  mixture.centres.forEach((centre, k) => {
    const last = centres.length - 1;
    if (Math.abs(centre - centres[last]) < 0.5 * Math.sqrt(mixture.variance)) {
      weights[last] += mixture.weights[k];
      centres[last] += (mixture.weights[k] / weights[last]) * (centre - centres[last]);
    } else {
      centres.push(centre);
      weights.push(mixture.weights[k]);
    }
  });
  return { ...mixture, centres: Float64Array.from(centres), weights: Float64Array.from(weights) };
}

/** The probability that area i comes from each component. */
export function memberships(family: Family, { blur }: Grid, mixture: Mixture, i: number): Float64Array {
  const variance = Math.max(mixture.variance, blur[i]);
  const shares = mixture.centres.map((centre) => family.logMarginal(i, centre, variance));
  const [, most] = extent(shares);
  let total = 0;
  for (let k = 0; k < shares.length; k++) {
    shares[k] = mixture.weights[k] * Math.exp(shares[k] - most);
    total += shares[k];
  }
  for (let k = 0; k < shares.length; k++) shares[k] /= total;
  return shares;
}
