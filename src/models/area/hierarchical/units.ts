import { extent, median } from "../../../numerics/vectors.js";
import type { ModelInput } from "../../model.js";

export type UnitsSource = "given" | "fpc" | "weights";

export function unitsSourceOf({ units, column }: ModelInput): UnitsSource | undefined {
  const records = column?.records;
  if (units) return "given";
  const areas = records?.areas.filter((area) => area !== undefined) ?? [];
  if (areas.length === 0) return undefined;
  // With clusters the correction counts clusters, and only the weights can tell how many units they hold.
  const hasFractions = areas.every(({ unitsByFraction }) => unitsByFraction > 0);
  if (records?.hasExpansionWeights && (!hasFractions || areas[0].clusters.length > 0)) return "weights";
  return hasFractions ? "fpc" : undefined;
}

/** How many units each area has, as given or as the design implies. It is Infinity where a design implies nothing. */
export function unitsOf(input: ModelInput): Float64Array | undefined {
  const source = unitsSourceOf(input);
  if (source === undefined || source === "given") return input.units;
  return Float64Array.from(input.column?.records?.areas ?? [], (area) =>
    area ? Math.max(area.respondents, Math.round(source === "fpc" ? area.unitsByFraction : area.weight)) : Infinity,
  );
}

/** The log of each area's size, for the terms by which small areas differ; undefined if no sizes differ. */
export function logSizesOf(input: ModelInput): { name: string; values: Float64Array } | undefined {
  const hasPopulation = !input.units && input.population?.some((people) => people > 0);
  const sizes = hasPopulation ? input.population : unitsOf(input);
  if (!sizes) return undefined;
  const known = sizes.map((size) => (size > 0 && size < Infinity ? Math.log(size) : NaN));
  const [least, greatest] = extent(known);
  if (!(greatest > least + 1e-9)) return undefined;
  // An area that is empty, or that the survey's weights never reached, is taken to be among the smallest.
  const middle = median(known);
  return {
    name: hasPopulation ? "log(population)" : "log(units)",
    values: known.map((value, area) => (Number.isNaN(sizes[area]) ? middle : Number.isNaN(value) ? least : value)),
  };
}
