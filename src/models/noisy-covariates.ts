import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { listed } from "../messages/notices.js";
import type { Design } from "./design.js";

/** The columns of a design that are themselves estimates, with their sampling variances. */
export function noisyColumns({ errors = [] }: Design): { column: number; variance: Float64Array }[] {
  return errors.flatMap((variance, column) => (variance ? [{ column, variance }] : []));
}

export function tooNoisy(design: Design): AreawiseError {
  const names = noisyColumns(design).map(({ column }) => design.names[column]);
  return new AreawiseError(
    "no-variation",
    `The standard errors of ${listed(names)} are as large as the differences between the areas, so the slope cannot be estimated. Check that they are standard errors, in the covariate's own units, or remove it from ${mention("covariates")}.`,
    { column: names[0] },
  );
}
