import { mention } from "../../messages/mentions.js";
import { short } from "../../messages/numbers.js";
import type { LoadedAreas } from "./load-areas.js";
import { checkedNumbers } from "./load-areas.js";

/** Each area's number of units, once it is known to be whole and no smaller than the area's sample. */
export function unitsFor(loaded: LoadedAreas, name: string, samples: readonly Float64Array[]): Float64Array {
  const attribute = loaded.attribute("units", name);
  checkedNumbers(
    attribute,
    Number.isFinite,
    `gives no number of units. Every area needs one: fill it in, or leave ${mention("units")} out.`,
  );
  const units = checkedNumbers(
    attribute,
    (value) => Number.isInteger(value) && value >= 0,
    `is not a whole number of units. Count the people or households themselves; a figure in thousands can serve only as ${mention("population")}.`,
  );
  for (const sizes of samples) {
    const area = sizes.findIndex((asked, area) => asked > units[area] + 1e-9);
    if (area < 0) continue;
    throw attribute.error(
      area,
      `is fewer units than the ${short(sizes[area], 10)} in the area's sample. Check that both count the same things, and that neither is in thousands.`,
    );
  }
  return units;
}
