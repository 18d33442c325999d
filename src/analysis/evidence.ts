import { componentsOf, matrixMoments } from "../models/area/composite/matrix-moments.js";
import { firstComponent } from "../models/area/composite/model.js";
import { compositeMoments } from "../models/area/composite/moments.js";
import type { Fit, ModelInput, ModelSettings } from "../models/model.js";
import type { Evidence } from "../policy/evidence.js";
import type { Sample } from "../survey/direct/sample.js";

/** `direct` is the target's own sample, where the target is not the model's main sample. */
export function evidenceOf(
  input: ModelInput,
  settings: ModelSettings,
  fit: Fit,
  direct: Sample = input.sample,
): Evidence {
  const shared = { estimate: fit.estimate, predictive: fit.predictive, sample: direct };
  if (input.companions) {
    const components = componentsOf(input.sample, input.companions);
    const { mean, between } = matrixMoments(components, settings);
    const combination = input.combination ?? firstComponent(mean.length);
    return {
      ...shared,
      mean: fit.parameters.mean,
      betweenVariance: fit.parameters.betweenVariance,
      multivariate: { components, mean, between, combination },
    };
  }
  const { mean, betweenVariance } = compositeMoments(direct, {
    mean: settings.mean?.[0],
    betweenVariance: settings.betweenVariance?.[0],
  });
  return { ...shared, mean, betweenVariance };
}
