import type { KeyColumns } from "../areas/key.js";

export type ReplicateType = "jk1" | "brr" | "fay" | "bootstrap" | "acs" | "sdr";
export type LoneClusterRule = "centre" | "certainty" | "average" | "fail";

/** The columns of a file with one row for each respondent, and how its sample was drawn. */
export interface RecordDesign extends KeyColumns {
  value: readonly string[];
  /** Any of these makes a yes. */
  equals?: string | readonly string[];
  /** The names of what is measured; by default the mean. */
  indicator?: readonly string[];
  /** A number, a column, or a share of the median, as `lineOf` reads them. */
  below?: number | string;
  above?: number | string;
  denominator?: string;
  persons?: string;
  weight?: string;
  strata?: string;
  cluster?: string;
  fpc?: string;
  replicates?: readonly string[];
  replicateType?: ReplicateType;
  replicateScale?: number;
  fayRho?: number;
  loneCluster?: LoneClusterRule;
  where?: readonly string[];
  missing?: readonly string[];
  percent?: boolean;
  /** Given if a model will look within the areas: the covariates whose area means it knows. */
  modelCovariates?: readonly string[];
}
