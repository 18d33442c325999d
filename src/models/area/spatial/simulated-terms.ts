// The terms of the MSE on a large map. g1 is exact, by selected inversion. The others allow for the errors in σ² and ρ,
// and shrink as 1 over the number of sampled areas. Each is the variance or covariance of something linear in the
// model's own shocks, so it is the mean of a product over random shocks, for all the areas at once (Hutchinson 1990).
import { createRandom } from "../../../numerics/random.js";
import { LANES, type Lanes, laneDots, scaleRows } from "../../../numerics/sparse-lanes.js";
import { columnsOf, sum } from "../../../numerics/vectors.js";
import type { Autoregression } from "./autoregression.js";
import type { AreaTerms, ErrorTerms, Symmetric } from "./exact-terms.js";

const FIRST_DRAWS = 8;
/** Draws times areas, which keeps the time within a minute or two. */
const MOST_WORK = 1.2e7;

/** The terms from ever more draws, twice as many each time. The draws are always the same, whatever the seed. */
export function* simulatedTerms(process: Autoregression): Generator<ErrorTerms> {
  const { areas, precision, betweenVariance: s2, correlation } = process;
  const { diagonal } = process.selectedInverse();
  const random = createRandom(0);
  const [shocks, r, inVariance, inCorrelation, first, second, lagged, shifted, bent, work] = Array.from(
    { length: 10 },
    () => process.emptyLanes(),
  );
  const [g11, g12, g22, cKc, cSc, zSc, lag] = columnsOf(7, areas);
  const totals: Symmetric = [0, 0, 0];
  const sds = precision.map((value) => (value > 0 ? 1 / Math.sqrt(value) : 0));
  for (let draws = LANES, due = FIRST_DRAWS; due * areas <= MOST_WORK; draws += LANES) {
    // r = V⁻¹y for a survey y drawn from the model. The estimates' derivatives are C⁻¹r and σ²C⁻¹SK⁻¹r.
    for (let at = 0; at < shocks.length; at++) shocks[at] = 2 * random.below(2) - 1;
    const effects = process.solveA(shocks, bent);
    for (let at = 0; at < r.length; at++)
      r[at] = Math.sqrt(s2) * effects[at] + sds[at >> 2] * (2 * random.below(2) - 1);
    process.solveV(r);
    process.timesSlope(process.solveK(r, first), work);
    process.solveC(r, inVariance);
    process.solveC(work, inCorrelation);
    process.solveK(work, second);
    addProducts(g11, inVariance, inVariance);
    addProducts(g12, inVariance, inCorrelation);
    addProducts(g22, inCorrelation, inCorrelation);
    // V⁻¹Vₖr is Ω times the estimates' derivative.
    totals[0] += sum(laneDots(first, scaleRows(precision, inVariance)));
    totals[1] += s2 * sum(laneDots(second, inVariance));
    totals[2] += s2 * s2 * sum(laneDots(second, scaleRows(precision, inCorrelation)));

    // With c a column of C⁻¹, these are the shocks' inner products with A⁻ᵀSc, Wc and Ac.
    process.solveC(process.timesSlope(effects));
    process.solveC(process.timesWTransposed(shocks, lagged));
    process.solveC(shocks, shifted);
    for (let at = 0; at < shifted.length; at++) shifted[at] -= correlation * lagged[at];
    addProducts(zSc, bent, bent);
    addProducts(lag, lagged, lagged);
    addProducts(cKc, shifted, shifted);
    addProducts(cSc, lagged, shifted, 2);
    if (draws < due) continue;

    due *= 2;
    const terms = Array.from(
      diagonal,
      (entry, area): AreaTerms => ({
        g1: s2 * entry,
        slope: [cKc[area] / draws, (s2 * cSc[area]) / draws],
        g3: [g11[area] / draws, (s2 * g12[area]) / draws, (s2 * s2 * g22[area]) / draws],
        g4: [0, cSc[area] / 2 / draws, (s2 * (zSc[area] - lag[area])) / draws],
      }),
    );
    yield { terms, traces: [totals[0] / draws, totals[1] / draws, totals[2] / draws] };
  }
}

/** Adds each area's products of x and y over the lanes. */
function addProducts(totals: Float64Array, x: Lanes, y: Lanes, weight = 1): void {
  for (let at = 0; at < x.length; at++) totals[at >> 2] += weight * x[at] * y[at];
}
