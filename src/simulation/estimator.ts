import { chooseMethod } from "../analysis/choose-model.js";
import { chooseRule, isInformed } from "../analysis/choose-rule.js";
import { evidenceOf } from "../analysis/evidence.js";
import { componentsOf, matrixMoments } from "../models/area/composite/matrix-moments.js";
import { firstComponent } from "../models/area/composite/model.js";
import { shrinkAreas } from "../models/area/composite/univariate.js";
import { type Design, designOf } from "../models/design.js";
import type { Fit, ModelInput } from "../models/model.js";
import { type MethodName, models } from "../models/models.js";
import type { Evidence, MultivariateEvidence, RuleName } from "../policy/evidence.js";
import type { Predictive } from "../predictive/predictive.js";
import type { Sample } from "../survey/direct/sample.js";
import type { Experiment, Recipe } from "./experiment.js";
import type { Replicate } from "./sampling/replicate.js";

/** Estimates, with what their intervals come from: a normal MSE, or any other distribution. */
export interface Estimates {
  estimate: Float64Array;
  mse: Float64Array | undefined;
  predictive: Predictive | undefined;
}

/** One recipe applied to the current sample, as `decide` would apply it. Each step is taken once, and only if needed. */
export class Estimator {
  readonly recipe: Recipe;
  private readonly experiment: Experiment;
  private readonly replicate: Replicate;
  private readonly design: Design;
  private readonly shrunk: { estimate: Float64Array; mse: Float64Array; shrinkage: Float64Array };
  private stamp = -1;
  private keptInput: ModelInput | undefined;
  private keptMethod: MethodName | undefined;
  private keptFit: Fit | undefined;
  private keptEstimates: Estimates | undefined;
  private keptEvidence: Evidence | undefined;
  private keptJoint: MultivariateEvidence | undefined;

  constructor(experiment: Experiment, recipe: Recipe, replicate: Replicate) {
    const areas = experiment.country.truth.length;
    const column = (): Float64Array => new Float64Array(areas);
    this.experiment = experiment;
    this.recipe = recipe;
    this.replicate = replicate;
    this.design = recipe.covariates ? experiment.country.design : designOf(areas);
    this.shrunk = { estimate: column(), mse: column(), shrinkage: column() };
  }

  get sample(): Sample {
    return this.recipe.method === "direct" ? this.replicate.directSample : this.replicate.sample;
  }

  get input(): ModelInput {
    this.refresh();
    const { recipe, replicate, sample } = this;
    this.keptInput ??= {
      sample: recipe.method === "direct" ? { ...sample, estimate: replicate.column.estimate } : sample,
      design: this.design,
      neighbours: recipe.neighbours ? this.experiment.country.neighbours : undefined,
      companions: recipe.companions ? replicate.companions() : undefined,
    };
    return this.keptInput;
  }

  get method(): MethodName {
    this.refresh();
    const { method, settings } = this.recipe;
    this.keptMethod ??= method === "auto" ? chooseMethod(this.input, settings, this.experiment.wishes).method : method;
    return this.keptMethod;
  }

  /** What `rule: "auto"` picks. */
  get rule(): RuleName {
    return chooseRule(isInformed(this.fit)).rule;
  }

  get fit(): Fit {
    this.refresh();
    this.keptFit ??= models[this.method].fit(this.input, this.recipe.settings);
    return this.keptFit;
  }

  get evidence(): Evidence {
    this.refresh();
    this.keptEvidence ??= evidenceOf(this.input, this.recipe.settings, this.fit, this.sample);
    return this.keptEvidence;
  }

  /** All that the multivariate policy rule needs; undefined without companions. */
  get joint(): MultivariateEvidence | undefined {
    const companions = this.recipe.companions ? this.input.companions : undefined;
    if (companions === undefined) return undefined;
    if (this.keptJoint) return this.keptJoint;
    const components = componentsOf(this.sample, companions);
    const { mean, between } = matrixMoments(components);
    this.keptJoint = { components, mean, between, combination: firstComponent(mean.length) };
    return this.keptJoint;
  }

  get estimates(): Estimates {
    this.refresh();
    this.keptEstimates ??= this.estimateAreas();
    return this.keptEstimates;
  }

  /** The two simplest methods take less time than a `Fit`'s columns take to allocate, so they write in place. */
  private estimateAreas(): Estimates {
    const { recipe, replicate, shrunk } = this;
    if (recipe.method === "direct")
      return { estimate: replicate.column.estimate, mse: this.sample.variance, predictive: undefined };
    if (recipe.method === "composite" && !recipe.companions && replicate.moments.betweenVariance >= 0) {
      shrinkAreas(replicate.sample, replicate.moments, shrunk);
      return { estimate: shrunk.estimate, mse: shrunk.mse, predictive: undefined };
    }
    const { estimate, mse, predictive } = this.fit;
    const isNormal = predictive.data.kind === "normal";
    return { estimate, mse: isNormal ? mse : undefined, predictive: isNormal ? undefined : predictive };
  }

  private refresh(): void {
    if (this.stamp === this.replicate.stamp) return;
    this.stamp = this.replicate.stamp;
    this.keptInput = undefined;
    this.keptMethod = undefined;
    this.keptFit = undefined;
    this.keptEstimates = undefined;
    this.keptEvidence = undefined;
    this.keptJoint = undefined;
  }
}
