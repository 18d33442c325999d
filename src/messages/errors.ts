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
  /** The name of the file or table. */
  file?: string;
  /** The line of a text file, or the row of any other table, counted from 1. */
  line?: number;
  /** The column's name. */
  column?: string;
  /** The cell's text. */
  value?: string;
}

const BRAND = Symbol.for("areawise.error");

/** The one error that bad input or usage raises. Its message names the place and the cure. */
export class AreawiseError extends Error {
  override readonly name = "AreawiseError";
  /** The kind of fault, on which programs may branch. */
  readonly code: ErrorCode;
  /** Where in the input the fault lies. */
  readonly place: Place;

  constructor(code: ErrorCode, message: string, place: Place = {}) {
    super(message);
    this.code = code;
    this.place = place;
  }

  // A program may load both the ES module and the CommonJS one. Each copy of this class accepts the other's errors.
  static {
    Object.defineProperty(AreawiseError.prototype, BRAND, { value: true });
    Object.defineProperty(AreawiseError, Symbol.hasInstance, {
      value(this: typeof AreawiseError, value: unknown): boolean {
        return this === AreawiseError
          ? BRAND in Object(value)
          : Function.prototype[Symbol.hasInstance].call(this, value);
      },
    });
  }
}
