import { compositeMoments, type Moments } from "../../models/area/composite/moments.js";
import type { Companions } from "../../models/model.js";
import { createRandom } from "../../numerics/random.js";
import type { DirectColumn, DirectEstimates } from "../../survey/direct/direct.js";
import type { Sample } from "../../survey/direct/sample.js";
import { SMALL_SAMPLE, sampleOf, samplingCorrelations, type VarianceChoice } from "../../survey/direct/variances.js";
import type { Experiment } from "../experiment.js";
import { type Sampler, samplerOf } from "./surveys.js";

/** The current sample of the country. What several contenders need of it is worked out once, and only if asked for. */
export class Replicate {
  /** Changes with each draw, so that others can tell when what they kept is stale. */
  stamp = 0;
  private readonly experiment: Experiment;
  private readonly main: Sampler;
  private readonly others: Sampler[];
  private direct!: DirectEstimates;
  private auxiliaries: Sample[] = [];
  private forModels: Sample | undefined;
  private forDirect: Sample | undefined;
  private national: Moments | undefined;

  constructor(experiment: Experiment) {
    const { survey, truth, rateScale, auxiliaries } = experiment.country;
    this.experiment = experiment;
    this.main = samplerOf(survey, truth, rateScale);
    this.others = auxiliaries.map((other) => samplerOf(other.survey, other.truth, rateScale));
  }

  /** The same seed and replication give the same sample, whatever is then done with it. */
  draw(seed: number, replication: number): void {
    const random = createRandom(seed, replication);
    this.stamp++;
    this.forModels = undefined;
    this.forDirect = undefined;
    this.national = undefined;
    this.direct = this.main(random);
    if (this.others.length > 0) this.auxiliaries = this.others.map((other) => auxiliaryOf(other(random).columns[0]));
  }

  get column(): DirectColumn {
    return this.direct.columns[0];
  }

  /** With the sampling variances that `decide` gives its models. */
  get sample(): Sample {
    this.forModels ??= this.sampleFrom(this.column, "pool-small");
    return this.forModels;
  }

  /** With those that it gives `method: "direct"`. */
  get directSample(): Sample {
    this.forDirect ??= this.sampleFrom(this.column, "direct");
    return this.forDirect;
  }

  get moments(): Moments {
    this.national ??= compositeMoments(this.sample);
    return this.national;
  }

  companions(): Companions {
    const components = this.direct.columns.slice(1).map((column) => this.sampleFrom(column, "pool-small"));
    const samples = [...components, ...this.auxiliaries];
    const correlations = samplingCorrelations(this.direct, [this.sample, ...samples]);
    return { samples, auxiliaries: this.auxiliaries.length, correlations };
  }

  private sampleFrom(column: DirectColumn, usual: VarianceChoice): Sample {
    const { choice = column.varianceIsGiven ? "direct" : usual, limits } = this.experiment.variances;
    const { estimate, variance, sizes, rateScale, binomial } = column;
    return keepsOwnVariances(column, choice)
      ? { estimate, variance, size: sizes?.effective, rateScale, binomial }
      : sampleOf(column, { choice, limits }, []);
  }
}

/** Whether `sampleOf` would change nothing, in which case its copies can be spared. */
function keepsOwnVariances(
  { estimate, variance, sizes, varianceIsGiven }: DirectColumn,
  choice: VarianceChoice,
): boolean {
  if (varianceIsGiven || sizes === undefined || (choice !== "direct" && choice !== "pool-small")) return false;
  const least = choice === "direct" ? 1 : SMALL_SAMPLE;
  const { effective } = sizes;
  for (let area = 0; area < estimate.length; area++) {
    if (effective[area] > 0 && !(variance[area] > 0 && effective[area] >= least)) return false;
  }
  return true;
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
