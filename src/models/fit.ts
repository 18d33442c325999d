import type { Notice } from "../messages/notices.js";
import { backTransformed, transformed } from "./adjust/transform.js";
import type { FittedModel, Model, ModelInput, ModelSettings, Prediction } from "./model.js";

/** A fitted model with its prediction for the areas that it was fitted to, on the data's own scale. */
export interface Fit extends Prediction {
  fitted: FittedModel;
}

/** Fits a model, on a transformed scale if the settings name one, and predicts every area. */
export function fitAndPredict(model: Model, given: ModelInput, settings: ModelSettings): Fit {
  const link = settings.transform;
  const notices: Notice[] = [];
  const input = link ? { ...given, sample: transformed(given.sample, link, notices) } : given;
  const parameters = model.fit(input, settings);
  const own = model.predict(parameters, input);
  const prediction = link ? backTransformed(own, given.sample, link) : own;
  // The prediction is new, so it is added to. A copy would cost a simulation more than the simpler models do.
  const fit = prediction as Fit;
  fit.notices = notices.length > 0 ? [...notices, ...own.notices] : own.notices;
  fit.fitted = { model, parameters, input, settings };
  return fit;
}

export function residualsOf({ fitted: { model, parameters, input } }: Fit): Float64Array {
  return model.residuals(parameters, input);
}
