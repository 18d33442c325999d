import type { StatedOptions } from "../analysis/choose-model.js";
import type { VarianceRequest } from "../analysis/samples.js";
import type { Design } from "../models/design.js";
import type { ModelSettings, Neighbours } from "../models/model.js";
import type { MethodName } from "../models/models.js";
import { indicesWhere } from "../numerics/vectors.js";
import type { Provision } from "../policy/budget/budget.js";
import { type Direction, exceeds, type RuleName } from "../policy/evidence.js";
import type { Loss } from "../policy/losses.js";
import type { RecordDesign } from "../survey/design/design.js";

// All of this is plain data, so that it can be sent to another thread.

/** Respondents' records, sorted by area. The first outcome in the first group is the one decided on. */
export interface Records {
  /** Area i's records are those from `start[i]` up to `start[i + 1] − 1`. */
  start: Int32Array;
  values: Float64Array[];
  weight?: Float64Array;
  group?: Int32Array;
  groups: number;
  percent: boolean;
  /** The respondents' own values of the model's covariates, where the file has them. */
  covariates: { name: string; values: Float64Array }[];
  /** For anything but the mean of the values: the options that say what is measured, and the columns that they name. */
  measure?: {
    options: Pick<RecordDesign, "indicator" | "below" | "above" | "denominator">;
    columns: Record<string, Float64Array>;
  };
}

/** How a quantity is measured. An area whose size is 0 is unsampled. */
export type Survey =
  /** Yes-or-no answers. With `randomSizes` the sizes are only averages. */
  | { kind: "counts"; size: Float64Array; randomSizes?: boolean }
  /** Normal answers with this standard deviation, which each sample estimates afresh. */
  | { kind: "means"; size: Float64Array; spread: Float64Array }
  /** Normal estimates whose standard errors are known; NaN is unsampled. */
  | { kind: "estimates"; size?: Float64Array; se: Float64Array }
  /** Each record with the chance `fraction`, or else `size` of them in each area. */
  | { kind: "records"; size: Float64Array; records: Records; fraction?: number };

/** A related quantity, measured again in each replication by a survey of its own. */
export interface Auxiliary {
  name: string;
  truth: Float64Array;
  survey: Survey;
}

export interface Country {
  truth: Float64Array;
  /** Weights the losses. */
  population: Float64Array;
  /** False where every area counts as 1 for want of populations. */
  hasPopulation: boolean;
  /** Where they are known, a survey draws from them without replacement. */
  units?: Float64Array;
  rateScale: number | undefined;
  survey: Survey;
  design: Design;
  neighbours?: Neighbours;
  auxiliaries: Auxiliary[];
}

/** A method, with those of the country's features that it is given. */
export interface ModelSpecification {
  method: MethodName | "auto";
  covariates: boolean;
  companions: boolean;
  neighbours: boolean;
  settings: ModelSettings;
}

export interface Contender {
  name: string;
  specification: ModelSpecification;
  rule: RuleName | "auto";
}

/** A loss with its penalty. The rule acts on `penalty`, and its mistakes are charged at `scoringPenalty`. */
export interface LossCase {
  loss: Loss;
  penalty: Float64Array;
  scoringPenalty: Float64Array;
}

export interface Funds {
  limit: number | undefined;
  /** None without a limit. */
  provisions: Provision[];
  unitCost: number;
  /** Each area's whole cost, in place of `unitCost`. */
  cost?: Float64Array;
  minAward?: number;
  maxAward?: number;
}

/** Every contender under every loss case, on the same samples. One contender under one loss case is called a cell. */
export interface Experiment {
  country: Country;
  contenders: Contender[];
  lossCases: LossCase[];
  threshold: Float64Array;
  direction: Direction;
  funds: Funds;
  variances: VarianceRequest;
  stated: StatedOptions;
  /** The intervals' level, in percent. */
  level: number;
}

export function sampledAreasOf(survey: Survey): number[] {
  const present = survey.kind === "estimates" ? survey.se : survey.size;
  return indicesWhere(present.length, (area) => present[area] > 0);
}

/** Multiplying by it puts need above the threshold. */
export function signOf({ direction }: Experiment): number {
  return direction === "above" ? 1 : -1;
}

/** 1 for each area that is truly in need. One with no people never is. */
export function needOf(experiment: Experiment): Uint8Array {
  const sign = signOf(experiment);
  const { country, threshold } = experiment;
  return Uint8Array.from(country.truth, (value, area) =>
    Number(country.population[area] > 0 && exceeds(sign * value, sign * threshold[area])),
  );
}
