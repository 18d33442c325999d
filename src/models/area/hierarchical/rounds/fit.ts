import type { Notice } from "../../../../messages/notices.js";
import { findPeak, type Peak, posteriorGrid, spreadAt } from "../../../../numerics/posterior-grid.js";
import { filled, median } from "../../../../numerics/vectors.js";
import { logistic } from "../../../../predictive/links.js";
import { basisOf, requireAreas } from "../../../design.js";
import type { Rounds } from "../../../model.js";
import { noisyColumns } from "../../../noisy-covariates.js";
import { fitPanel, type Panel, type PanelFit } from "../../../temporal/panel.js";
import { observedLags, sampledAreaCount } from "../../../temporal/rounds.js";
import { sampledAreas } from "../../normal-sample.js";
import {
  type Calibrated,
  type Calibration,
  calibrated,
  calibrationOf,
  noiseVariance,
  slopesIn,
} from "../calibration.js";
import { withBestTerms } from "../choose-terms.js";
import { checkedMeasurement, HIERARCHICAL, logPriorOfSd, SIZE_POWER } from "../fit.js";
import { Likelihood } from "../likelihood.js";
import type { Measurement } from "../measurement.js";
import { observationsOf } from "../observations.js";
import { regressorsOf, type Term, termsOf } from "../regressors.js";
import { type CellTerms, covarianceAt, regressionInput, type SpreadOverTime } from "./effects.js";
import { type CellSites, firstCellSites, propagateCells } from "./sites.js";

export interface PointOverTime extends SpreadOverTime, Pick<PanelFit, "coefficients" | "covariance"> {
  weight: number;
  score: Float64Array;
}

export interface OverTimeParameters {
  measurement: Measurement;
  terms: Term[];
  /** The typical time between two rounds. */
  step: number;
  points: PointOverTime[];
  calibration: Calibration | undefined;
  /** Those that turn the errors of covariates into errors of η. */
  slopes: Float64Array;
  /** The sites, and the direct estimates that they stand for. */
  sites: CellSites;
  seen: Float64Array;
  notices: Notice[];
}

/** The cells of a survey, ready for any terms. */
export interface Cells {
  rounds: Rounds;
  /** In steps. */
  times: Float64Array;
  covariates: Calibrated;
  likelihood: Likelihood;
  sites: CellSites;
}

/** η = xᵀβ + the round's intercept + u + w, where u lasts and w is an autoregression, as in the Rao–Yu model. */
export function fitOverTime(rounds: Rounds): OverTimeParameters {
  const { cells: given } = rounds;
  observedLags(rounds);
  requireAreas(sampledAreaCount(rounds), 3, HIERARCHICAL);
  const notices: Notice[] = [];
  const measurement = checkedMeasurement(given, notices);
  const regression = regressionInput(rounds);
  requireAreas(sampledAreas(given.sample).length, regression.design.columns.length + 1, HIERARCHICAL);
  basisOf(regression.design, sampledAreas(given.sample));
  const calibration = calibrationOf(regression.design);
  const covariates = calibrated(regression, calibration);
  const likelihood = new Likelihood(observationsOf(measurement, given));
  const step = median(rounds.times.subarray(1).map((time, t) => time - rounds.times[t]));
  const cells: Cells = {
    rounds,
    times: rounds.times.map((time) => time / step),
    covariates,
    likelihood,
    sites: firstCellSites(likelihood),
  };

  const terms = termsOf(covariates.input, measurement.scale).map((term) =>
    typeof term.source === "number" && term.source >= given.design.columns.length
      ? { ...term, mean: 0, sd: 1, isRound: true }
      : term,
  );
  const first = new PosteriorOverTime(cells, terms);
  let peak = first.peak();
  let best = withBestTerms(first, peak.mode, covariates.input, (others) => new PosteriorOverTime(cells, others));
  const slopes = best.at(peak.mode).coefficients;
  const isSettled = best === first && !calibration;
  best = new PosteriorOverTime(cells, best.terms, slopes);
  if (!isSettled) peak = best.peak(peak.mode);

  // A parameter that the data fix closely, or that matters little, needs fewer points. The power of size stays at its mode.
  const nodes = Array.from(spreadAt(peak), (sd, j) =>
    j === 3 || (j === 0 && sd < 0.03) ? 1 : j < 2 && sd > [0.2, 0.4][j] ? 5 : 3,
  );
  const points = posteriorGrid((at) => best.at(at), peak, nodes).map(({ at, score, weight, found }) => {
    return { weight, score, ...spreadOf(at), coefficients: found.coefficients, covariance: found.covariance };
  });
  return {
    measurement,
    terms: best.terms,
    step,
    points,
    calibration,
    slopes,
    sites: cells.sites,
    seen: given.sample.estimate,
    notices,
  };
}

/**
 * The parameters are log σ, the logit of the correlation between successive rounds, the logit of the part of that
 * correlation which lasts, and the power of size. The data fix the first two well even where they leave the third open.
 */
function spreadOf([logSd, successive, part, sizePower = 0]: Float64Array): SpreadOverTime {
  const lasting = logistic(successive) * logistic(part);
  return { sd: Math.exp(logSd), sizePower, lasting, correlation: (logistic(successive) - lasting) / (1 - lasting) };
}

/** The normal panel that the sites make with some terms. */
export class CellRegression {
  readonly terms: Term[];
  readonly panel: Panel;
  readonly cellTerms: CellTerms;
  protected readonly cells: Cells;
  protected readonly priorSd: Float64Array;

  /** Without `slopes`, the covariates are taken as exact. */
  constructor(cells: Cells, terms: Term[], slopes?: Float64Array) {
    const { covariates, likelihood, sites, rounds } = cells;
    const { rows, relativeSize } = regressorsOf(terms, covariates.input);
    this.cells = cells;
    this.terms = terms;
    this.panel = { ...sites, rounds: rounds.times.length, size: terms.length, rows };
    this.priorSd = Float64Array.from(terms, (term) => term.priorSd);
    this.cellTerms = {
      relativeSize,
      own: likelihood.observations.finiteVariance.slice(),
      shared: filled(relativeSize.length, 0),
    };
    if (slopes) this.addCovariateErrors(slopes);
  }

  private addCovariateErrors(slopes: Float64Array): void {
    const { covariates, rounds } = this.cells;
    const { own, shared } = this.cellTerms;
    const { design } = rounds.cells;
    // One estimate that serves for every round has the same error in each.
    const isLasting = noisyColumns(design).every(({ column }) =>
      design.columns[column].every((value, cell, all) => value === all[cell - (cell % rounds.times.length)]),
    );
    noiseVariance(covariates, this.terms, slopes).forEach((variance, cell) => {
      if (isLasting) shared[cell] = Math.sqrt(variance);
      else own[cell] += variance;
    });
    rounds.borrowed.forEach((variances, column) => {
      if (!variances?.some((variance) => variance > 0)) return;
      const slope = slopesIn(column, this.terms, slopes, covariates.input);
      for (let cell = 0; cell < own.length; cell++) own[cell] += slope[cell] ** 2 * variances[cell];
    });
  }

  /** Fits the sites to their likelihoods at these variance parameters. False if none moved. */
  settle(spread: SpreadOverTime): boolean {
    const { times, likelihood } = this.cells;
    return propagateCells(this.panel, covarianceAt(spread, times, this.cellTerms), this.priorSd, likelihood);
  }

  fitAt(spread: SpreadOverTime): PanelFit {
    return fitPanel(this.panel, covarianceAt(spread, this.cells.times, this.cellTerms), this.priorSd);
  }
}

class PosteriorOverTime extends CellRegression {
  /** The two correlations have uniform priors. The sites stay as they are, which changes the evidence only to second order. */
  at(at: Float64Array): PanelFit & { logDensity: number } {
    const found = this.fitAt(spreadOf(at));
    const uniform = (logit: number): number => Math.log(logistic(logit) * logistic(-logit));
    const ofPower = at.length > 3 ? -0.5 * ((at[3] - SIZE_POWER.mean) / SIZE_POWER.sd) ** 2 : 0;
    const ofSd = logPriorOfSd(at[0], this.cells.likelihood.observations.scale);
    return { ...found, logDensity: found.restrictedLogLikelihood + ofSd + uniform(at[1]) + uniform(at[2]) + ofPower };
  }

  /** Finds the mode and fits the sites in turn, until the sites no longer move. */
  peak(from?: Float64Array): Peak {
    const size = this.terms.some(({ source }) => source === "size") ? 4 : 3;
    const spread = Float64Array.of(0.4, 0.5, 0.5, SIZE_POWER.sd).slice(0, size);
    let mode = from ?? Float64Array.of(Math.log(0.35), 1, 0, SIZE_POWER.mean).slice(0, size);
    this.settle(spreadOf(mode));
    for (let round = 0; ; round++) {
      const peak = findPeak((at) => this.at(at).logDensity, mode, spread);
      mode = peak.mode;
      if (!this.settle(spreadOf(mode)) || round === 10) return peak;
    }
  }
}
