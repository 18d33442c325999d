/** What kind of bad input was met. Programs may branch on these; the messages may be reworded. */
export type ErrorCode =
  | "unreadable-file"
  | "empty-file"
  | "malformed-file"
  | "ambiguous-input"
  | "limit-exceeded"
  | "unknown-column"
  | "invalid-value"
  | "repeated-area"
  | "missing-option"
  | "invalid-option"
  | "unsupported-combination"
  | "too-few-areas"
  | "no-variation"
  | "collinear-covariates"
  | "missing-covariate"
  | "single-cluster-stratum"
  | "no-matching-areas"
  | "unwritable-file";

/** Where in the input a fault lies, as far as it is known. */
export interface Place {
  file?: string;
  /** The line of a text file, or the row of any other table, counted from 1. */
  line?: number;
  column?: string;
  value?: string;
}

/** The one error that bad input or usage raises. Its message names the place and the cure. */
export class AreawiseError extends Error {
  override readonly name = "AreawiseError";
  readonly code: ErrorCode;
  readonly place: Place;

  constructor(code: ErrorCode, message: string, place: Place = {}) {
    super(message);
    this.code = code;
    this.place = place;
  }
}
