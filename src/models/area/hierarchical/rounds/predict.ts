import { clamp, columnsOf, sum, tabulate } from "../../../../numerics/vectors.js";
import { SCORES, TabulatedPredictive } from "../../../../predictive/tabulated.js";
import { pickRows } from "../../../design.js";
import type { ModelSummary, Prediction, Rounds, Series } from "../../../model.js";
import { AreaBlock, type EffectCovariance } from "../../../temporal/panel.js";
import { inRound } from "../../../temporal/rounds.js";
import { calibrated } from "../calibration.js";
import { Likelihood } from "../likelihood.js";
import { Marginal } from "../marginals.js";
import { observationsOf } from "../observations.js";
import { SharedErrors } from "../shared-errors.js";
import { assumptionsOf, regressionSummary } from "../summary.js";
import { pickValues, type Values, valuesOf } from "../values.js";
import { differenceQuantiles } from "./change.js";
import { covarianceAt, regressionInput } from "./effects.js";
import { CellRegression, type OverTimeParameters, type PointOverTime } from "./fit.js";
import { cavityOf, firstCellSites, sitesFor } from "./sites.js";

/** Gives any cell's prior from all the other cells. An area's blocks are kept while its cells are asked for in turn. */
class CellPosteriors {
  readonly likelihood: Likelihood;
  readonly regression: CellRegression;
  readonly points: PointOverTime[];
  private readonly blocks: AreaBlock[];
  private readonly covariances: EffectCovariance[];
  private readonly marginal: Marginal;
  private area = -1;

  constructor(
    { measurement, terms, step, points, calibration, slopes, sites, seen }: OverTimeParameters,
    rounds: Rounds,
  ) {
    const { estimate } = rounds.cells.sample;
    const likelihood = new Likelihood(observationsOf(measurement, rounds.cells));
    const times = rounds.times.map((time) => time / step);
    const covariates = calibrated(regressionInput(rounds), calibration);
    const known = sitesFor(estimate, seen, sites);
    const regression = new CellRegression(
      { rounds, times, covariates, likelihood, sites: known ?? firstCellSites(likelihood) },
      terms,
      slopes,
    );
    // Other samples need sites of their own, and coefficients that agree with those sites.
    if (!known) regression.settle(points[points.length >> 1]);
    this.points = known ? points : points.map((point) => ({ ...point, ...regression.fitAt(point) }));
    this.likelihood = likelihood;
    this.regression = regression;
    this.blocks = points.map(() => new AreaBlock(regression.panel));
    this.covariances = points.map((point) => covarianceAt(point, times, regression.cellTerms));
    this.marginal = new Marginal(points, likelihood);
  }

  private blocksOf(area: number): AreaBlock[] {
    if (area !== this.area)
      for (const [h, block] of this.blocks.entries()) block.load(area, this.covariances[h](area), this.points[h]);
    this.area = area;
    return this.blocks;
  }

  priorOf(cell: number): Marginal {
    const { panel } = this.regression;
    this.blocksOf(Math.floor(cell / panel.rounds)).forEach((block, h) => {
      const { mean, variance } = cavityOf(block, panel, cell);
      this.marginal.setPrior(h, mean, variance);
    });
    return this.marginal;
  }

  /** The posterior variance of η in one round, or of its change from another. `slopes` gets its slopes in the coefficients. */
  varianceOf(area: number, round: number, less = -1, slopes?: Float64Array): number {
    let [mean, square, origin] = [0, 0, 0];
    this.blocksOf(area).forEach((block, h) => {
      const { weight } = this.points[h];
      const found = block.combine(round, less);
      if (h === 0) origin = found.mean;
      mean += weight * (found.mean - origin);
      square += weight * (found.variance + (found.mean - origin) ** 2);
      for (let j = 0; slopes && j < slopes.length; j++) slopes[j] += weight * block.slopes[j];
    });
    return square - mean * mean;
  }
}

export function residualsOverTime(parameters: OverTimeParameters, rounds: Rounds): Float64Array {
  const posteriors = new CellPosteriors(parameters, rounds);
  return inRound(rounds.cells.sample.estimate, rounds).map((direct, area) => {
    const cell = area * rounds.times.length + rounds.at;
    return Number.isNaN(direct) ? NaN : posteriors.priorOf(cell).residual(cell);
  });
}

export function predictOverTime(parameters: OverTimeParameters, rounds: Rounds): Prediction {
  const posteriors = new CellPosteriors(parameters, rounds);
  const { observations } = posteriors.likelihood;
  const { at } = rounds;
  const count = rounds.times.length;
  const areas = observations.direct.length / count;
  const size = parameters.terms.length;
  const slopes = new Float64Array(areas * size);
  const shared = new SharedErrors(posteriors.points, slopes, areas);
  // Both stay 0 for a value that is exact.
  const [shareBefore, correlation] = columnsOf(2, areas);
  const all = valuesOf(
    observations,
    (cell) => posteriors.priorOf(cell).loadPosterior(cell),
    (cell, { variance, pointMeans }, modelShare) => {
      const area = Math.floor(cell / count);
      if (cell % count === at - 1) shareBefore[area] = modelShare;
      if (cell % count !== at) return;
      const now = posteriors.varianceOf(area, at, -1, slopes.subarray(area * size, (area + 1) * size));
      shared.add(area, { variance, pointMeans, shrinkage: 1 }, modelShare);
      if (at === 0) return;
      const before = posteriors.varianceOf(area, at - 1);
      const covariance = (now + before - posteriors.varianceOf(area, at, at - 1)) / 2;
      correlation[area] = clamp(covariance * Math.sqrt((modelShare * shareBefore[area]) / (now * before)) || 0, -1, 1);
    },
  );
  const reported = Array.from({ length: areas }, (_, area) => area * count + at);
  const { table, ...values } = pickValues(all, reported);
  const { table: ofCells, ...series } = all;
  return {
    ...values,
    predictive: new TabulatedPredictive(table),
    dependence: shared.dependence,
    series: {
      ...series,
      predictive: new TabulatedPredictive(ofCells),
      change: at === 0 ? undefined : changesOf(all, reported, correlation),
    },
    summary: summaryOf(parameters, rounds, posteriors.regression.panel.rows, reported, values.estimate),
    notices: parameters.notices,
  };
}

function changesOf({ estimate, table }: Values, cells: readonly number[], correlation: Float64Array): Series["change"] {
  const quantilesOf = (cell: number): Float64Array =>
    table.quantiles.subarray(cell * SCORES.length, (cell + 1) * SCORES.length);
  const quantiles = new Float64Array(cells.length * SCORES.length);
  for (const [area, cell] of cells.entries())
    quantiles.set(
      differenceQuantiles(quantilesOf(cell - 1), quantilesOf(cell), correlation[area]),
      area * SCORES.length,
    );
  const range = table.bounds[1] - table.bounds[0];
  return {
    estimate: tabulate(cells.length, (area) => estimate[cells[area]] - estimate[cells[area] - 1]),
    predictive: new TabulatedPredictive({
      kind: "tabulated",
      quantiles: quantiles.map((value) => clamp(value, -range, range)),
      bounds: [-range, range],
    }),
  };
}

function summaryOf(
  parameters: OverTimeParameters,
  rounds: Rounds,
  rows: Float64Array,
  reported: readonly number[],
  estimate: Float64Array,
): ModelSummary {
  const { measurement, terms, points, step } = parameters;
  const meanOf = (value: (point: PointOverTime) => number): number =>
    sum(points.map((point) => point.weight * value(point)));
  const variance = meanOf(({ sd }) => sd * sd);
  const lasting = meanOf(({ sd, lasting }) => sd * sd * lasting) / variance;
  // A round's intercept moves all of its areas alike, so it explains none of their differences.
  const ownRows = pickRows(rows, terms.length, reported).map((value, at) =>
    terms[at % terms.length].isRound ? 0 : value,
  );
  const summary = regressionSummary(parameters, ownRows, estimate, variance);
  return {
    ...summary,
    betweenVariance: lasting * summary.betweenVariance,
    periodVariance: (1 - lasting) * summary.betweenVariance,
    autocorrelation: meanOf(({ correlation }) => correlation ** (1 / step)),
    assumptions: assumptionsOf(measurement, terms, rounds.cells, [
      "each round has a level of its own",
      "part of an area's effect lasts and part fades from round to round",
      "the rounds' sampling errors are independent",
    ]),
  };
}
