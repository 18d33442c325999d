import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import type { Notice } from "../messages/notices.js";
import { quoted } from "../messages/notices.js";
import { extent } from "../numerics/vectors.js";
import { rangeOf } from "../options/levels.js";
import { type DirectColumn, withoutSmallSampleBias } from "../survey/direct/direct.js";
import type { Sample } from "../survey/direct/sample.js";
import type { VarianceChoice, VarianceSettings } from "../survey/direct/variances.js";
import { sampleOf } from "../survey/direct/variances.js";

/** What the user said about the sampling variances. */
export type VarianceRequest = Partial<VarianceSettings>;

export function variancesOf(options: {
  variances?: VarianceChoice;
  truncate?: string;
  zeroIsExact?: boolean;
}): VarianceRequest {
  return {
    choice: options.variances,
    limits: rangeOf(options.truncate, "truncate", {}),
    zeroIsExact: options.zeroIsExact,
  };
}

/** A column of direct estimates with the sampling variances that a model, or the direct method, will use. */
export function usableSample(
  column: DirectColumn,
  asked: VarianceRequest,
  isDirect: boolean,
  notices: Notice[],
): Sample {
  const choice = asked.choice ?? (column.varianceIsGiven || isDirect ? "direct" : "pool-small");
  // With no model and nothing to pool, a given 0 can distort no other area, so it stands.
  const zeroIsExact = asked.zeroIsExact || (isDirect && !column.sizes);
  const sample = sampleOf(
    isDirect ? column : withoutSmallSampleBias(column),
    { choice, limits: asked.limits, zeroIsExact },
    notices,
  );
  const [least, greatest] = extent(column.estimate);
  if (least > greatest)
    throw new AreawiseError(
      "too-few-areas",
      `No area has a value of ${quoted(column.name)}. Check the column, and ${mention("missing")}.`,
      { column: column.name },
    );
  if (!isDirect && !column.varianceIsGiven && least === greatest && sample.estimate.every(Number.isNaN)) {
    throw new AreawiseError(
      "no-variation",
      `${quoted(column.name)} is ${least} in every sampled area, so there is nothing to model. Check the outcome, or use ${mention("method", "direct")}.`,
      { column: column.name },
    );
  }
  return sample;
}
