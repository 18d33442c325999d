import { dot } from "../../numerics/dense.js";
import { normalQuantile } from "../../numerics/normal.js";
import { sum, tabulate } from "../../numerics/vectors.js";
import { allocateSample } from "../sampling/allocation.js";
import { rising, rounded, type Scenario } from "./scenario.js";

const AREAS = 278;
/** The records are a 2% sample of the census. */
const THOUSANDS_PER_RECORD = 0.05;

/**
 * Longford (1999, section 4.2): the economic activity of minority men, who are counted in thousands, with that of the
 * majority as the auxiliary. The paper decides nothing, so the threshold and the penalty are this scenario's own.
 */
export const activity: Scenario = {
  title: "the economic activity of a minority in 278 areas",
  prefix: "A",
  threshold: 72,
  direction: "below",
  penalty: 10,
  invent(random) {
    const common = standardised(tabulate(AREAS, random.normal));
    const noise = tabulate(AREAS, random.normal);
    const overlap = dot(noise, common) / AREAS;
    const own = standardised(noise.map((value, area) => value - overlap * common[area]));
    // The published between-area matrix is [19.7 15.2; 15.2 14.5].
    const slope = 15.2 / Math.sqrt(14.5);
    const truth = common.map((z, area) => Math.min(99, 75.5 + slope * z + Math.sqrt(19.7 - slope ** 2) * own[area]));
    // Log-normal sizes with the published median of 21 and total; the largest area has 6.5% of the sample.
    const shares = new Float64Array(AREAS);
    for (const [rank, area] of rising(tabulate(AREAS, random.uniform)).entries())
      shares[area] = Math.min(1257, 21 * Math.exp(1.6 * normalQuantile((rank + 0.5) / AREAS)));
    const size = allocateSample(19_343, shares, 1);
    const majority = allocateSample(
      391_657,
      tabulate(AREAS, () => Math.exp(0.35 * random.normal())),
    );
    return {
      truth: rounded(truth, 2),
      population: rounded(
        size.map((records) => records * THOUSANDS_PER_RECORD),
        2,
      ),
      survey: { kind: "counts", size },
      auxiliary: {
        name: "majority",
        truth: common.map((z) => 73.3 + Math.sqrt(14.5) * z),
        survey: { kind: "counts", size: majority },
      },
    };
  },
};

function standardised(values: Float64Array): Float64Array {
  const mean = sum(values) / values.length;
  const centred = values.map((value) => value - mean);
  const sd = Math.sqrt(dot(centred, centred) / values.length);
  return centred.map((value) => value / sd);
}
