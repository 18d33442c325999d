import { usableSample } from "../../analysis/samples.js";
import type { Design } from "../../models/design.js";
import { designOf } from "../../models/design.js";
import type { Companions, ModelInput } from "../../models/model.js";
import { createRandom } from "../../numerics/random.js";
import type { DirectColumn, DirectEstimates } from "../../survey/direct/direct.js";
import type { Sample } from "../../survey/direct/sample.js";
import { samplingCorrelations } from "../../survey/direct/variances.js";
import type { Experiment, ModelSpecification } from "../experiment.js";
import { type Sampler, samplerOf } from "./surveys.js";

/** The current sample of the country. What several contenders need of it is worked out once, and only if asked for. */
export class Replicate {
  private readonly interceptOnly: Design;
  private readonly experiment: Experiment;
  private readonly main: Sampler;
  private readonly others: Sampler[];
  private direct!: DirectEstimates;
  private auxiliaries: Sample[] = [];
  private forModels: Sample | undefined;
  private forDirect: Sample | undefined;

  constructor(experiment: Experiment) {
    const { survey, truth, rateScale, auxiliaries } = experiment.country;
    this.experiment = experiment;
    this.interceptOnly = designOf(truth.length);
    this.main = samplerOf(survey, truth, rateScale, experiment.country.units);
    this.others = auxiliaries.map((other) => samplerOf(other.survey, other.truth, rateScale));
  }

  /** The same seed and replication give the same sample, whatever is then done with it. */
  draw(seed: number, replication: number): void {
    const random = createRandom(seed, replication);
    this.forModels = undefined;
    this.forDirect = undefined;
    this.direct = this.main(random);
    if (this.others.length > 0) this.auxiliaries = this.others.map((other) => auxiliaryOf(other(random).columns[0]));
  }

  get column(): DirectColumn {
    return this.direct.columns[0];
  }

  /** With the sampling variances that `decide` gives its models. */
  get sample(): Sample {
    this.forModels ??= this.sampleFrom(this.column, false);
    return this.forModels;
  }

  /** With those that it gives `method: "direct"`. */
  get directSample(): Sample {
    this.forDirect ??= this.sampleFrom(this.column, true);
    return this.forDirect;
  }

  companions(): Companions {
    const components = this.direct.columns.slice(1).map((column) => this.sampleFrom(column, false));
    const samples = [...components, ...this.auxiliaries];
    const correlations = samplingCorrelations(this.direct, [this.sample, ...samples]);
    return { samples, auxiliaries: this.auxiliaries.length, correlations };
  }

  /** What a model is given: the current sample, with those of the country's features that it takes. */
  inputFor({ method, covariates, neighbours, companions }: ModelSpecification): ModelInput {
    const { country } = this.experiment;
    return {
      sample: method === "direct" ? this.asPublished() : this.sample,
      column: this.column,
      units: country.units,
      population: country.hasPopulation ? country.population : undefined,
      design: covariates ? country.design : this.interceptOnly,
      neighbours: neighbours ? country.neighbours : undefined,
      companions: companions ? this.companions() : undefined,
    };
  }

  /** Direct estimation shows an estimate even where it has no usable variance. */
  private asPublished(): Sample {
    const { directSample, column } = this;
    return directSample.estimate === column.estimate ? directSample : { ...directSample, estimate: column.estimate };
  }

  private sampleFrom(column: DirectColumn, isDirect: boolean): Sample {
    return usableSample(column, this.experiment.variances, isDirect, []);
  }
}

/** As `auxiliary: "COL:SE_COL"` reads a survey's published figures: a variance of 0 from equal answers is unusable. */
function auxiliaryOf({ estimate, variance, binomial }: DirectColumn): Sample {
  const [values, variances] = [estimate.slice(), variance.slice()];
  for (let area = 0; binomial && area < values.length; area++) {
    if (variances[area] > 0) continue;
    values[area] = NaN;
    variances[area] = NaN;
  }
  return { estimate: values, variance: variances, size: undefined, rateScale: undefined, binomial: false };
}
