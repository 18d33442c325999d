import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice } from "../../messages/notices.js";
import { createRandom } from "../../numerics/random.js";
import { columnsOf, indicesWhere } from "../../numerics/vectors.js";
import { mseAbout } from "../../predictive/predictive.js";
import type { FittedModel, GenerativeModel, MomentEstimator, Prediction } from "../model.js";
import { isGenerative, isMomentEstimator } from "../model.js";

/**
 * A prediction with its MSE and distributions corrected for the error in the estimated parameters. The resampling runs
 * on the model's own scale, and `prediction` is on that of the data.
 */
export function bootstrapped(fitted: FittedModel, prediction: Prediction, resamples: number): Prediction {
  const { model, settings } = fitted;
  const most = isGenerative(model) ? model.mostResamples(prediction.estimate.length) : Infinity;
  if (resamples > most) {
    const cure =
      most >= 20
        ? `Give ${mention("resamples", most)} or fewer, or leave ${mention("mse")} out`
        : `Leave ${mention("mse")} out`;
    throw new AreawiseError(
      "limit-exceeded",
      `${resamples} bootstrap fits of ${model.title} to ${counted(prediction.estimate.length, "area")} would take too long. ${cure}: with so many areas it changes little.`,
    );
  }
  let correction: Correction;
  if (isMomentEstimator(model)) correction = resampleAreas(model, fitted, prediction, resamples);
  else if (isGenerative(model)) correction = resampleModel(model, fitted, resamples);
  else
    throw new AreawiseError(
      "unsupported-combination",
      `There is no bootstrap for ${model.title}, whose errors already allow for its estimated parameters. Leave ${mention("mse", "bootstrap")} out.`,
    );
  const { ratio, failures } = correction;
  if (failures > resamples / 2) {
    throw new AreawiseError(
      "too-few-areas",
      `${failures} of ${resamples} bootstrap samples could not be fitted, so there are too few areas for ${mention("mse", "bootstrap")}. Leave it out.`,
    );
  }
  const predictive = prediction.predictive.widened(ratio.map(Math.sqrt));
  return {
    ...prediction,
    mse: settings.transform
      ? mseAbout(predictive, prediction.estimate)
      : prediction.mse.map((mse, area) => mse * ratio[area]),
    predictive,
    notices: [...prediction.notices, ...noticesOf(ratio, failures, resamples)],
  };
}

function noticesOf(ratio: Float64Array, failures: number, resamples: number): Notice[] {
  const notices: Notice[] = [];
  if (failures > 0) {
    const message = `${counted(failures, "bootstrap sample")} of ${resamples} could not be fitted; the MSE rests on the others.`;
    notices.push({ code: "bootstrap-failures", message });
  }
  if (ratio.every((factor) => factor === 1)) {
    const message =
      "The bootstrap found every standard error large enough already. It never narrows one, so it changed nothing.";
    notices.push({ code: "bootstrap-unchanged", message });
  }
  return notices;
}

interface Correction {
  /** Each area's corrected MSE over its first one. */
  ratio: Float64Array;
  failures: number;
}

/** Longford (1999, section 5.1): add the variance of the estimate across resampled between-area variances. */
function resampleAreas(
  model: MomentEstimator,
  { input, settings }: FittedModel,
  prediction: Prediction,
  resamples: number,
): Correction {
  const areas = prediction.estimate.length;
  const samples = [input.sample, ...(input.companions?.samples ?? [])];
  const surveyed = samples.slice(0, samples.length - (input.companions?.auxiliaries ?? 0));
  const pool = indicesWhere(areas, (area) => surveyed.some(({ estimate }) => !Number.isNaN(estimate[area])));
  const shift = new Float64Array(areas);
  const squares = new Float64Array(areas);
  let done = 0;
  for (let resample = 0; resample < resamples; resample++) {
    const random = createRandom(settings.seed, resample);
    const betweenVariance = model.betweenVarianceOf(
      input,
      settings,
      pool.map(() => pool[random.below(pool.length)]),
    );
    if (betweenVariance === undefined) continue;
    const { estimate } = model.predict(model.fit(input, { ...settings, betweenVariance }), input);
    done++;
    for (let area = 0; area < areas; area++) {
      const change = estimate[area] - prediction.estimate[area];
      shift[area] += change;
      squares[area] += change * change;
    }
  }
  const ratio = prediction.mse.map((mse, area) =>
    mse > 0 ? 1 + (squares[area] - shift[area] ** 2 / done) / (done - 1) / mse : 1,
  );
  return { ratio, failures: resamples - done };
}

/**
 * The parametric bootstrap: draw countries and surveys from the fitted model, and see by what factor the model's own
 * MSE misses its real squared error there. A factor keeps what the area's own sample says about its precision.
 * It is never below 1: a between-area variance that came out too small would otherwise narrow the intervals further.
 */
function resampleModel(
  model: GenerativeModel,
  { parameters, input, settings }: FittedModel,
  resamples: number,
): Correction {
  const draw = model.draw(parameters, input);
  const [real, claimed] = columnsOf(2, input.sample.estimate.length);
  let failures = 0;
  for (let resample = 0; resample < resamples; resample++) {
    const { truth, sample } = draw(createRandom(settings.seed, resample));
    try {
      const drawn = { ...input, sample };
      const again = model.predict(model.fit(drawn, settings), drawn);
      for (let area = 0; area < real.length; area++) {
        real[area] += (again.estimate[area] - truth[area]) ** 2;
        claimed[area] += again.mse[area];
      }
    } catch (error) {
      if (!(error instanceof AreawiseError)) throw error;
      failures++;
    }
  }
  return {
    ratio: real.map((squares, area) => (claimed[area] > 0 ? Math.max(1, squares / claimed[area]) : 1)),
    failures,
  };
}
