// Expectation propagation over the cells. Each sample's likelihood is replaced by a normal one, its site, and the
// sites make a normal panel in which everything else has a closed form.
import { filled, indicesWhere, pick } from "../../../../numerics/vectors.js";
import { AreaBlock, type EffectCovariance, fitPanel, type Panel } from "../../../temporal/panel.js";
import type { Likelihood } from "../likelihood.js";
import type { Update } from "../update.js";

export type CellSites = Pick<Panel, "y" | "variance">;

/** Sites from each cell's own estimate alone, as a start. */
export function firstCellSites(likelihood: Likelihood): CellSites {
  const { direct, scale, offset } = likelihood.observations;
  const sites = { y: filled(direct.length, NaN), variance: filled(direct.length, NaN) };
  direct.forEach((value, cell) => {
    if (Number.isNaN(value)) return;
    sites.y[cell] = scale === "identity" ? value - offset[cell] : likelihood.modeOf(cell, 0, 4);
    sites.variance[cell] = 1 / likelihood.informationAt(cell, sites.y[cell]);
  });
  return sites;
}

/** A fit's sites, laid out for cells that have the same samples and any number without. Undefined for other samples. */
export function sitesFor(direct: Float64Array, seen: Float64Array, sites: CellSites): CellSites | undefined {
  const [to, from] = [direct, seen].map((values) => indicesWhere(values.length, (cell) => !Number.isNaN(values[cell])));
  if (to.length !== from.length || to.some((cell, i) => direct[cell] !== seen[from[i]])) return undefined;
  const source = new Int32Array(direct.length).fill(-1);
  for (const [i, cell] of to.entries()) source[cell] = from[i];
  return { y: pick(sites.y, source), variance: pick(sites.variance, source) };
}

/** What all the other cells expect of one cell's η, once its area's block has been loaded. */
export function cavityOf(
  block: AreaBlock,
  { rounds, y, variance }: Panel,
  cell: number,
): { mean: number; variance: number } {
  const round = cell % rounds;
  const isSampled = !Number.isNaN(y[cell]);
  const precision = isSampled ? block.leftOutPrecision(round) : NaN;
  const found = isSampled
    ? { mean: y[cell] - block.weighted[round] / precision, variance: 1 / precision - variance[cell] }
    : block.combine(round);
  // A round's only sample leaves its intercept to the prior alone, and rounding error can then say anything.
  return found.variance > 1e-12 && found.variance < 1e4
    ? found
    : { mean: found.mean || 0, variance: precision > 1e-4 || !isSampled ? 1e-12 : 1e4 };
}

/** A heavy tail can make a sample widen its prior, which no site can express. So a site has at least this share of the prior's precision. */
const LEAST_PRECISION = 0.02;

/** Moves the panel's sites until each gives its cell the mean and variance that its likelihood would. False if none moved. */
export function propagateCells(
  panel: Panel,
  covarianceOf: EffectCovariance,
  priorSd: Float64Array,
  likelihood: Likelihood,
): boolean {
  const { rounds, y, variance } = panel;
  const { scale, degrees } = likelihood.observations;
  if (scale === "identity" && degrees.every((d) => d === Infinity)) return false;
  const block = new AreaBlock(panel);
  const update: Update = { logMean: 0, mean: 0, variance: 0 };
  for (let sweep = 0; ; sweep++) {
    const fit = fitPanel(panel, covarianceOf, priorSd);
    const damping = sweep < 3 ? 1 : 0.5;
    let [moved, count] = [0, 0];
    for (let cell = 0; cell < y.length; cell++) {
      if (cell % rounds === 0) block.load(cell / rounds, covarianceOf(cell / rounds), fit);
      if (Number.isNaN(y[cell])) continue;
      const prior = cavityOf(block, panel, cell);
      likelihood.update(cell, prior.mean, prior.variance, update);
      const wanted = Math.max(
        1 / update.variance - 1 / prior.variance,
        Math.min(LEAST_PRECISION / prior.variance, likelihood.informationAt(cell, update.mean)),
      );
      const pull = (update.mean - prior.mean) * (wanted + 1 / prior.variance);
      const [before, pullBefore] = [1 / variance[cell], (y[cell] - prior.mean) / variance[cell]];
      const total = before + 1 / prior.variance;
      moved += (update.mean - prior.mean - pullBefore / total) ** 2 * total + ((wanted - before) / total) ** 2;
      count++;
      variance[cell] = 1 / (before + damping * (wanted - before));
      y[cell] = prior.mean + (pullBefore + damping * (pull - pullBefore)) * variance[cell];
    }
    if (moved < 1e-4 * count || sweep === 30) return sweep > 0;
  }
}
