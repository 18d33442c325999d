import { mention } from "../../messages/mentions.js";
import type { Notice } from "../../messages/notices.js";
import { filled } from "../../numerics/vectors.js";
import type { DesignVariances } from "../design/linearised.js";
import type { OrderedIndicator } from "../indicators/indicator.js";
import { domainsOf } from "./domains.js";
import type { KeptSamples } from "./kept-samples.js";
import { type Measurement, measureMean } from "./measurement.js";

/** An estimate varies as the mean of its units' influences times their whole weight does, so it has that variance. */
export function measureOrdered(indicator: OrderedIndicator, samples: KeptSamples): Measurement {
  const { design } = samples;
  const { weight, respondents, names } = samples.domains;
  const estimate = filled(weight.length, NaN);
  samples.forEach((sample) => {
    estimate[sample.slot] = indicator.evaluate(sample);
  });
  const ofShares =
    indicator.share === undefined || design.replicates
      ? undefined
      : measureMean(
          samples.summed(({ values, slot }) => values.map((value) => (value <= estimate[slot] ? 1 : 0))),
          design,
        ).variances.covariances;
  const records = samples.summed((sample) => {
    const { slot } = sample;
    const shareVariance = ofShares?.[slot * names.length + (slot % names.length)] ?? NaN;
    const shareError = shareVariance > 1e-16 ? Math.sqrt(shareVariance) : undefined;
    return indicator.influence(sample, shareError).map((influence) => influence * weight[slot]);
  });
  const domains = { ...domainsOf(records), estimate, respondents };
  if (!design.replicates) return measureMean(records, design, domains);
  const variances = samples.replicated(domains, (sample) => indicator.evaluate(sample));
  return { records, domains, variances: withJackknifeNotice(variances, indicator, design.replicateType) };
}

function withJackknifeNotice(variances: DesignVariances, { share }: OrderedIndicator, type?: string): DesignVariances {
  if (share === undefined || type !== "jk1") return variances;
  const notice: Notice = {
    code: "jackknife-of-quantile",
    message: `The jackknife gives erratic standard errors for a quantile. If the file has the design's columns, use ${mention("strata")} and ${mention("cluster")} instead.`,
  };
  return { ...variances, notices: [...variances.notices, notice] };
}
