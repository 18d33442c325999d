import { findPeak, posteriorGrid } from "../../../numerics/posterior-grid.js";
import { filled, sum, tabulate } from "../../../numerics/vectors.js";
import type { ModelInput, ModelSettings } from "../../model.js";
import { residualShape } from "../errors.js";
import { modelWeights } from "../informative-weights.js";
import { microdataOf } from "../microdata.js";
import { addOuterProduct, type GroupSums, groupSums, mirrored, type Solution, solve } from "../mixed.js";
import { pilotFit } from "../pilot.js";
import { requireFrameTerms, respondentRows, termsOf } from "../terms.js";
import { areaVarianceAt, meanVariances, observe, type UnitFit, type VarianceNode } from "../unit-fit.js";
import { calibratedTilt } from "./calibrate-tilt.js";
import { fitSpread } from "./spread.js";

/** Small areas differ more: the exponent of an area's size in its effect's standard deviation is normal with these. */
const SIZE_EXPONENT = { mean: -0.15, sd: 0.15 };
/** The prior standard deviation of each term that the model adds, as a share of the transformed outcome's. */
const ADDED_TERM_SD = 0.1;
/** The quadrature's points for the area's standard deviation, the size exponent, the error's and the cluster's. */
const NODES = [5, 3, 2, 3];

export function fitHierarchical(input: ModelInput, settings: ModelSettings): UnitFit {
  const { respondents, units = filled(input.design.columns[0].length, 1) } = microdataOf(input);
  const pilot = pilotFit(respondents, settings.scale);
  const terms = termsOf(input, pilot, true);
  requireFrameTerms(input, pilot);
  const size = terms.names.length;
  const rows = respondentRows(terms, input);
  const typicalUnits = Math.exp(sum(units.map(Math.log)) / units.length);
  const isGiven = (j: number): boolean =>
    j <= respondents.names.length || terms.ofAreas[j - size + terms.ofAreas.length]?.source === "frame";
  const prior = tabulate(size, (j) => (isGiven(j) ? 0 : (ADDED_TERM_SD * pilot.sd) ** -2));
  // Clusters of one record each cannot be told from the errors.
  const hasClusters =
    respondents.clusters !== undefined && respondents.clusters.length < 0.9 * respondents.values.length;

  const posteriorAt = (sums: GroupSums, at: Float64Array) => {
    const [areaSd, errorSd, clusterSd] = [at[0], at[2], at[3] ?? -Infinity].map(Math.exp);
    const node = {
      probability: 1,
      area: areaSd ** 2,
      sizeExponent: at[1],
      error: errorSd ** 2,
      cluster: clusterSd ** 2,
    };
    const solution = solve(sums, { ...node, area: (area) => areaVarianceAt(node, units[area] / typicalUnits) }, prior);
    // A standard deviation's prior is σ·exp(−2σ/s), with s half the outcome's; the log scale adds another σ.
    const ofSd = (sd: number): number => 2 * Math.log(sd) - (4 * sd) / pilot.sd;
    const logPrior =
      ofSd(areaSd) + (hasClusters ? ofSd(clusterSd) : 0) - ((at[1] - SIZE_EXPONENT.mean) / SIZE_EXPONENT.sd) ** 2 / 2;
    return {
      node,
      solution,
      logDensity: logPrior - (solution.logDeterminant + solution.logInformation + solution.squares) / 2,
    };
  };
  const dimensions = hasClusters ? 4 : 3;
  const guesses = Float64Array.of(0.3, SIZE_EXPONENT.sd, 0.05, 0.3).subarray(0, dimensions);
  const peakFor = (sums: GroupSums, start: Float64Array) =>
    findPeak((at) => posteriorAt(sums, at).logDensity, start, guesses);

  // A first fit with equal error variances shows how they really vary.
  const logSd = (variance: number): number => Math.log(Math.max(variance, pilot.errorVariance / 50)) / 2;
  const start = [
    logSd(pilot.areaVariance),
    SIZE_EXPONENT.mean,
    logSd(pilot.errorVariance),
    logSd(pilot.errorVariance / 10),
  ];
  const evenSums = groupSums(respondents, rows, size);
  const { mode } = peakFor(evenSums, Float64Array.from(start.slice(0, dimensions)));
  const first = posteriorAt(evenSums, mode);
  const even = { terms, typicalUnits, nodes: [first.node], coefficients: first.solution.coefficients() };
  const seen = observe(even, undefined, input, rows);
  const spread = fitSpread(seen.expected, seen.residuals);
  const { sums } = observe(even, spread, input, rows);

  const points = posteriorGrid((at) => posteriorAt(sums, at), peakFor(sums, mode), NODES.slice(0, dimensions));
  const nodes = points.map(({ found, weight }): VarianceNode => ({ ...found.node, probability: weight }));
  const regression = {
    terms,
    typicalUnits,
    nodes,
    ...averaged(points.map(({ found, weight }) => [found.solution, weight])),
  };
  const observed = observe(regression, spread, input, rows);
  const { residuals, precisions } = observed;
  const variances = meanVariances(nodes);
  const { error, cluster } = variances;

  const t = tabulate(residuals.length, (record) => rows[record * (size + 1) + size]);
  const expansion = sum(units) / sum(respondents.weights);
  const weights = respondents.weights.map((weight) => Math.max(0, weight * expansion - 1));
  const ofWeights = modelWeights(respondents, t, weights);
  const shape = residualShape(
    residuals.map((residual, record) => residual / Math.sqrt(error / precisions[record] + cluster)),
  );
  const fitted = ofWeights?.tilt;
  const tilt =
    fitted && ofWeights.isClear
      ? calibratedTilt({ shape, spread, tilt: fitted }, variances, observed, t, weights)
      : fitted;
  return {
    ...regression,
    errors: { shape, spread, tilt },
    tiltVariance: (ofWeights?.slopeVariance ?? 0) * (error + cluster) ** 2,
    records: residuals.length,
    scaleWasChosen: pilot.scaleWasChosen,
    seed: settings.seed,
    notices: pilot.notices,
  };
}

/** The coefficients' posterior mean and covariance, over the variance parameters. */
function averaged(solutions: readonly [Solution, number][]): Pick<UnitFit, "coefficients" | "covariance"> {
  const each = solutions.map(([solution]) => solution.coefficients());
  const size = each[0].length;
  const coefficients = tabulate(size, (j) =>
    solutions.reduce((total, [, weight], k) => total + weight * each[k][j], 0),
  );
  const lower = new Float64Array(size * size);
  solutions.forEach(([solution, weight], k) => {
    const own = solution.covariance();
    for (let cell = 0; cell < own.length; cell++) lower[cell] += weight * own[cell];
    addOuterProduct(
      lower,
      each[k].map((value, j) => value - coefficients[j]),
      weight,
    );
  });
  return { coefficients, covariance: mirrored(lower, size) };
}
