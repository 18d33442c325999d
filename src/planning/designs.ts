import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted } from "../messages/notices.js";
import { short } from "../messages/numbers.js";
import { sum } from "../numerics/vectors.js";
import type { Country, Survey } from "../simulation/experiment.js";
import {
  allocateSample,
  allocateWithin,
  LEAST_INTERVIEWS,
  MOST_INTERVIEWS,
} from "../simulation/sampling/allocation.js";
import { pooledSpread } from "../simulation/sources/table.js";
import { allocationPower } from "./options.js";

const USUAL_SIZES = 16;
const MOST_SIZES = 100;
/** The usual sizes begin at this share of the largest, unless the areas need more. */
const SMALLEST_SHARE = 1 / 200;

/**
 * The total sample sizes to try, in rising order. `money` is what is left after the fixed costs, and `units` is how
 * many could be interviewed in all.
 */
export function sampleSizesOf(
  asked: readonly number[] | undefined,
  areas: number,
  money: number,
  interviewCost: number,
  units = Infinity,
): number[] {
  const least = LEAST_INTERVIEWS * areas;
  const affordable = Math.min(MOST_INTERVIEWS, Math.floor((money / interviewCost) * (1 + 1e-12)));
  const needs = `${counted(areas, "area")} need at least ${counted(least, "interview")}`;
  if (affordable < least) {
    throw new AreawiseError(
      "invalid-option",
      `${needs}, and the budget pays for ${short(Math.max(0, affordable))}. Check that ${mention("budget")}, ${mention("interviewCost")} and ${mention("fixedCost")} are in the same units.`,
    );
  }
  if (asked === undefined) {
    const last = Math.min(units, affordable >= 4 * least ? Math.floor(affordable / 2) : affordable);
    const first = Math.max(least, last * SMALLEST_SHARE);
    const sizes = Array.from({ length: USUAL_SIZES }, (_, i) => first * (last / first) ** (i / (USUAL_SIZES - 1)));
    return [...new Set(sizes.map((size) => Math.min(last, Math.max(least, Math.round(Number(size.toPrecision(2)))))))];
  }
  const sizes = [...new Set(asked.map((size) => Math.min(size, units)))].sort((a, b) => a - b);
  if (sizes.length === 0 || sizes.length > MOST_SIZES)
    throw new AreawiseError("invalid-option", `${mention("sampleSizes")} takes from 1 to ${MOST_SIZES} sizes.`);
  const odd = sizes.find((size) => size < least || size > affordable);
  if (odd === undefined) return sizes;
  throw new AreawiseError(
    "invalid-option",
    `${mention("sampleSizes")} cannot have ${odd}: ${needs}, and the budget pays for ${short(affordable)}. Commas separate the sizes, so write 20000 or 20k.`,
  );
}

/** The country's survey with another total size, shared among the areas in the named way. */
export function surveyFor(
  { survey, population }: Country,
  allocation: string,
  total: number,
  most?: Float64Array,
): Survey & { size: Float64Array } {
  const power = allocationPower(allocation);
  const weights = power === undefined ? survey.size : population.map((people) => people ** power);
  if (!weights || !(sum(weights) > 0))
    throw new AreawiseError(
      "missing-option",
      `${mention("allocation", "current")} needs the present sample sizes. Add ${mention("size", "COL")}.`,
    );
  const size = most ? allocateWithin(total, weights, most) : allocateSample(total, weights);
  if (survey.kind === "means") return { ...survey, size };
  if (survey.kind !== "estimates") return { kind: "counts", size };
  const { se, size: present } = survey;
  if (!present)
    throw new AreawiseError(
      "missing-option",
      `${mention("se")} needs ${mention("size")} here, to tell what one interview is worth. Or give ${mention("spread")}.`,
    );
  const pooled = pooledSpread(se, present);
  return {
    kind: "estimates",
    size,
    se: size.map((n, area) => (se[area] * Math.sqrt(present[area]) || pooled) / Math.sqrt(n || NaN)),
  };
}
