import { dot, multiply, quadraticForm } from "../../numerics/dense.js";
import { columnsOf, sum, tabulate } from "../../numerics/vectors.js";
import { dependenceOf, errorsFrom } from "../../predictive/joint.js";
import { NormalPredictive } from "../../predictive/normal.js";
import { sampledAreas } from "../area/normal-sample.js";
import { coefficientsOf, explainedShare } from "../design.js";
import type { Model, ModelInput, ModelSummary, Prediction, Rounds } from "../model.js";
import { fitRaoYu, panelOf, RAO_YU, type RaoYuParameters } from "./fit.js";
import { AreaBlock } from "./panel.js";
import { derivativesAt, effectsAt, PARAMETERS } from "./reml.js";
import { inRound, roundsOf } from "./rounds.js";

/** Rao and Yu (1994): y = xᵀβ + u + w + e, where an area's effect u lasts and w is an autoregression over its rounds. */
export const raoYu: Model<RaoYuParameters> = {
  title: RAO_YU,
  takes: ["covariates", "rounds"],
  fits: ["reml"],
  worksOnCounts: false,
  fit: fitRaoYu,
  predict,
  /** Each direct estimate against what all the others, in its own area and elsewhere, expect of it. */
  residuals(parameters, input) {
    const { at } = roundsOf(input);
    const predictor = new Predictor(parameters, roundsOf(input));
    return input.sample.estimate.map((direct, area) => {
      if (Number.isNaN(direct)) return NaN;
      const block = predictor.load(area);
      return block.weighted[at] / Math.sqrt(block.leftOutPrecision(at));
    });
  },
};

/** Predicts one area's values and changes, with the MSE g1 + g2 + 2·g3. */
class Predictor {
  readonly block: AreaBlock;
  /** After `combine`: the derivatives of the estimate by the variance parameters. */
  readonly thetaSlopes = new Float64Array(PARAMETERS);
  private readonly parameters: RaoYuParameters;
  private readonly effects: Float64Array;
  private readonly derivatives: Float64Array[];
  private readonly moved: Float64Array[];
  private readonly solved: Float64Array;
  private readonly products = new Float64Array(PARAMETERS ** 2);
  /** For each cell: the least-squares fit, and the variance that covariates taken from another round add. */
  private readonly offsets: Float64Array;
  private readonly borrowed: Float64Array;
  private first = 0;

  constructor(parameters: RaoYuParameters, rounds: Rounds) {
    const times = rounds.times.map((time) => time / parameters.step);
    const panel = panelOf(rounds, parameters);
    const slopes = plainCoefficients(parameters);
    this.parameters = parameters;
    this.block = new AreaBlock(panel);
    this.effects = effectsAt(times, parameters.theta);
    this.derivatives = derivativesAt(times, parameters.theta);
    [this.solved, ...this.moved] = columnsOf(1 + PARAMETERS, times.length);
    this.offsets = panel.y.map((_, cell) => dot(panel.rows, parameters.leastSquares, panel.size, cell * panel.size));
    this.borrowed = panel.y.map((_, cell) =>
      rounds.borrowed.reduce((total, variance, j) => total + (variance?.[cell] ?? 0) * slopes[j].estimate ** 2, 0),
    );
  }

  load(area: number): AreaBlock {
    this.first = area * this.solved.length;
    return this.block.load(area, this.effects, this.parameters);
  }

  combine(round: number, less = -1): { estimate: number; mse: number } {
    const { block, moved, solved, products, offsets, borrowed, first } = this;
    const { mean, variance } = block.combine(round, less);
    for (let k = 0; k < PARAMETERS; k++) {
      multiply(this.derivatives[k], block.left, solved.length, moved[k]);
      multiply(block.inverse, moved[k], solved.length, solved);
      for (let l = 0; l <= k; l++) products[k * PARAMETERS + l] = products[l * PARAMETERS + k] = dot(solved, moved[l]);
      this.thetaSlopes[k] = dot(moved[k], block.weighted);
    }
    const g3 = dot(products, this.parameters.thetaCovariance);
    return {
      estimate: mean + offsets[first + round] - (less < 0 ? 0 : offsets[first + less]),
      mse: variance + 2 * g3 + borrowed[first + round] + (less < 0 ? 0 : borrowed[first + less]),
    };
  }
}

function predict(parameters: RaoYuParameters, input: ModelInput): Prediction {
  const rounds = roundsOf(input);
  const { at, times, cells } = rounds;
  const { size } = parameters.basis;
  const areas = input.sample.estimate.length;
  const predictor = new Predictor(parameters, rounds);
  const [estimate, mse, shrinkage] = columnsOf(3, areas * times.length);
  const [change, changeMse] = columnsOf(2, areas);
  const factors = size + PARAMETERS;
  const slopes = new Float64Array(areas * factors);
  for (let area = 0; area < areas; area++) {
    const block = predictor.load(area);
    for (let t = 0, cell = area * times.length; t < times.length; t++, cell++) {
      if (cells.sample.variance[cell] === 0 && !Number.isNaN(cells.sample.estimate[cell])) {
        estimate[cell] = cells.sample.estimate[cell];
        continue;
      }
      ({ estimate: estimate[cell], mse: mse[cell] } = predictor.combine(t));
      shrinkage[cell] = block.left[t];
      if (t !== at) continue;
      // An area's error from the variance parameters is held within what its MSE allows for them.
      const fromTheta = quadraticForm(parameters.thetaCovariance, PARAMETERS, predictor.thetaSlopes);
      const kept = Math.min(1, Math.sqrt(Math.max(0, mse[cell] - block.combine(t).variance) / fromTheta) || 0);
      slopes.set(block.slopes, area * factors);
      slopes.set(
        predictor.thetaSlopes.map((slope) => kept * slope),
        area * factors + size,
      );
    }
    if (at === 0) continue;
    const cell = area * times.length + at;
    change[area] = estimate[cell] - estimate[cell - 1];
    changeMse[area] = mse[cell] + mse[cell - 1] > 0 ? predictor.combine(at, at - 1).mse : 0;
  }
  const normal = (mean: Float64Array, variance: Float64Array): NormalPredictive =>
    new NormalPredictive(mean, variance.map(Math.sqrt));
  const own = { estimate: inRound(estimate, rounds), mse: inRound(mse, rounds), shrinkage: inRound(shrinkage, rounds) };
  return {
    ...own,
    predictive: normal(own.estimate, own.mse),
    dependence: dependenceOf(errorsFrom(slopes, jointCovariance(parameters), areas), own.mse),
    series: {
      estimate,
      mse,
      shrinkage,
      predictive: normal(estimate, mse),
      change: at === 0 ? undefined : { estimate: change, predictive: normal(change, changeMse) },
    },
    summary: summaryOf(parameters, rounds, own.estimate),
    notices: parameters.notices,
  };
}

/** The estimates of the coefficients and of the variance parameters are uncorrelated. */
function jointCovariance({ basis: { size }, covariance, thetaCovariance }: RaoYuParameters): Float64Array {
  const width = size + PARAMETERS;
  return tabulate(width * width, (at) => {
    const [j, k] = [Math.floor(at / width), at % width];
    if (j < size && k < size) return covariance[j * size + k];
    return j >= size && k >= size ? thetaCovariance[(j - size) * PARAMETERS + k - size] : 0;
  });
}

function wholeCoefficients({ coefficients, leastSquares }: RaoYuParameters): Float64Array {
  return coefficients.map((value, j) => value + leastSquares[j]);
}

function plainCoefficients(parameters: RaoYuParameters): NonNullable<ModelSummary["coefficients"]> {
  return coefficientsOf(parameters.basis, wholeCoefficients(parameters), parameters.covariance);
}

function summaryOf(parameters: RaoYuParameters, { cells }: Rounds, estimate: Float64Array): ModelSummary {
  const { basis, covariance, step, hasCorrelation } = parameters;
  const [lasting, passing, rho] = parameters.theta;
  return {
    fit: "reml",
    mean: sum(estimate) / estimate.length,
    betweenVariance: lasting,
    periodVariance: passing,
    autocorrelation: hasCorrelation ? Math.sign(rho) * Math.abs(rho) ** (1 / step) : NaN,
    explained: explainedShare(basis, wholeCoefficients(parameters), covariance, lasting + passing),
    coefficients: plainCoefficients(parameters),
    logLikelihood: parameters.logLikelihood - 0.5 * sampledAreas(cells.sample).length * Math.log(2 * Math.PI),
    parameterCount: basis.size + 2 + Number(hasCorrelation),
  };
}
