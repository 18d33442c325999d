/** What a model needs to know of one area's respondents. A vector holds the outcome, and then the covariates. */
export interface AreaRecords {
  respondents: number;
  weight: number;
  kishSize: number;
  /** The outcome's mean without weights, which is what the respondents add to the area's own mean. */
  plainMean: number;
  /** Weighted means, and the weighted mean products of the deviations from them. */
  mean: Float64Array;
  products: Float64Array;
  /** None where the design has no clusters. */
  clusters: { share: number; kishSize: number; deviation: Float64Array }[];
  /** At least this many of the area's units lie in its sampled clusters, if the weights are expansion weights. */
  unitsInClusters: number;
  /** The number of units that the finite-population correction implies, and the sampling fraction; NaN without one. */
  unitsByFraction: number;
  fraction: number;
}

export interface RecordSummary {
  /** The covariates that the records have too, each with whether some respondent lacks a number for it. */
  covariates: { name: string; hasGaps: boolean }[];
  /** Undefined for an area with no respondents. */
  areas: (AreaRecords | undefined)[];
  /** The least value of the outcome. */
  leastValue: number;
  /** Each weight is plainly the number of units that its record stands for. */
  hasExpansionWeights: boolean;
}
