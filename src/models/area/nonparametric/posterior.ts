import { clamp } from "../../../numerics/vectors.js";
import { GridPredictive } from "../../../predictive/grid.js";
import { logit } from "../../../predictive/links.js";
import type { Sample } from "../../../survey/direct/sample.js";
import type { Family } from "./family.js";
import { type Grid, type Mixture, memberships } from "./mixture.js";

const CELLS = 64;
/** A histogram ends where its log density has fallen by this much. */
const DROP = 16;

/** A normal prior, and the probability that the area comes from it. */
interface Component {
  share: number;
  centre: number;
  variance: number;
}

/** An area's own evidence. An unsampled area has none. */
interface Evidence {
  logLikelihood(x: number): number;
  information(x: number): number;
  mode(centre: number, variance: number): number;
}

const NO_EVIDENCE: Evidence = { logLikelihood: () => 0, information: () => 0, mode: (centre) => centre };

/**
 * Each area's posterior under the smooth mixture. A component is widened by the error with which the *other* areas
 * place its centre, so an area that has a component to itself is no surer than its own sample makes it.
 */
export function posteriors(
  sample: Sample,
  sampled: readonly number[],
  family: Family,
  grid: Grid,
  mixture: Mixture,
): GridPredictive {
  const { centres, weights } = mixture;
  const informationFrom = (i: number, shares: Float64Array): Float64Array =>
    shares.map((share, k) => share && share / (mixture.variance + 1 / family.information(i, centres[k])));
  const information = new Float64Array(centres.length);
  for (let i = 0; i < sampled.length; i++) {
    const own = informationFrom(i, memberships(family, grid, mixture, i));
    for (let k = 0; k < own.length; k++) information[k] += own[k];
  }
  const componentsOf = (shares: Float64Array, blur: number, own?: Float64Array): Component[] =>
    Array.from(shares, (share, k) => ({
      share,
      centre: centres[k],
      variance: Math.max(mixture.variance, blur) + 1 / Math.max(information[k] - (own?.[k] ?? 0), 1 / family.vague),
    })).filter(({ share }) => share > Math.exp(1 - DROP));

  const areas = sample.estimate.length;
  const scale = sample.rateScale ?? 1;
  const start = new Float64Array(areas);
  const width = new Float64Array(areas);
  const mass = new Float64Array(areas * CELLS);
  const prior = histogram(componentsOf(weights, 0), NO_EVIDENCE);
  const posteriorOf = (i: number): Histogram => {
    const shares = memberships(family, grid, mixture, i);
    return histogram(componentsOf(shares, grid.blur[i], informationFrom(i, shares)), {
      logLikelihood: (x) => family.logLikelihood(i, x),
      information: (x) => family.information(i, x),
      mode: (centre, variance) => family.mode(i, centre, variance),
    });
  };
  for (let area = 0, i = 0; area < areas; area++) {
    const isSampled = sampled[i] === area;
    const found = isSampled ? posteriorOf(i++) : prior;
    mass.set(found.mass, area * CELLS);
    if (isSampled && sample.variance[area] === 0) {
      const value = sample.estimate[area];
      start[area] = family.link === "logit" ? clamp(logit(value / scale), -750, 750) : value;
    } else [start[area], width[area]] = [found.start, found.width];
  }
  return new GridPredictive({ kind: "grid", link: family.link, scale, cells: CELLS, start, width, mass });
}

interface Histogram {
  start: number;
  width: number;
  mass: number[];
}

function histogram(components: readonly Component[], evidence: Evidence): Histogram {
  let [start, end] = [Infinity, -Infinity];
  const modes = components.map(({ share, centre, variance }) => {
    const logDensity = (x: number): number => evidence.logLikelihood(x) - (0.5 * (x - centre) ** 2) / variance;
    const mode = evidence.mode(centre, variance);
    const drop = DROP + Math.log(share);
    const floor = logDensity(mode) - drop + 0.5;
    const normalReach = Math.sqrt((2 * drop) / (1 / variance + evidence.information(mode)));
    for (const side of [-1, 1]) {
      let reach = side * normalReach;
      for (let step = 0; step < 40 && logDensity(mode + reach) > floor; step++) reach *= 1.2;
      start = Math.min(start, mode + reach);
      end = Math.max(end, mode + reach);
    }
    return mode;
  });
  const width = (end - start) / CELLS;
  const likelihood: number[] = [];
  for (let cell = 0; cell < CELLS; cell++) likelihood.push(evidence.logLikelihood(start + (cell + 0.5) * width));
  const mass = likelihood.map(() => 0);
  const heights = mass.slice();
  components.forEach(({ share, centre, variance }, k) => {
    const logHeight = (cell: number): number =>
      likelihood[cell] - (0.5 * (start + (cell + 0.5) * width - centre) ** 2) / variance;
    // Heights are relative to the cell with the mode, so a component narrower than a cell keeps its share.
    const peak = logHeight(clamp(Math.floor((modes[k] - start) / width) || 0, 0, CELLS - 1));
    let total = 0;
    for (let cell = 0; cell < CELLS; cell++) {
      const relative = logHeight(cell) - peak;
      heights[cell] = relative > -2 * DROP ? Math.exp(Math.min(relative, DROP)) : 0;
      total += heights[cell];
    }
    for (let cell = 0; cell < CELLS; cell++) mass[cell] += (share * heights[cell]) / total;
  });
  const total = mass.reduce((sum, value) => sum + value);
  return { start, width, mass: mass.map((value) => value / total) };
}
