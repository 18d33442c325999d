import type { ModelInput } from "../../model.js";
import { curvatureTerm, otherScalesOf, type Term } from "./regressors.js";

/** Another scale for a covariate, or a curve, is taken only if it makes the sample this much likelier, in logs. */
const LEAST_GAIN = 1;

interface Regression {
  terms: Term[];
  at(varianceParameters: Float64Array): { logDensity: number; coefficients: Float64Array };
}

/** Tries each covariate on its other scales, and then a curve, at one value of the variance parameters. */
export function withBestTerms<Posterior extends Regression>(
  first: Posterior,
  mode: Float64Array,
  input: ModelInput,
  withTerms: (terms: Term[], like: Posterior) => Posterior,
): Posterior {
  let best = first;
  let height = best.at(mode).logDensity;
  for (const [j, term] of first.terms.entries()) {
    const rivals = otherScalesOf(term, input).map((other) => withTerms(best.terms.with(j, other), best));
    let bar = height + LEAST_GAIN;
    for (const rival of rivals) {
      const rivalHeight = rival.at(mode).logDensity;
      if (rivalHeight > bar) [best, height, bar] = [rival, rivalHeight, rivalHeight];
    }
  }
  const curvature = curvatureTerm(best.terms, best.at(mode).coefficients, input);
  const curved = curvature && withTerms([...best.terms, curvature], best);
  return curved && curved.at(mode).logDensity > height + LEAST_GAIN ? curved : best;
}
