import { SparseLdl } from "../../../../numerics/sparse-ldl.js";
import type { Pattern } from "../../../../numerics/sparse-order.js";
import { sum } from "../../../../numerics/vectors.js";
import type { Neighbours } from "../../../model.js";
import { eliminationOrder, onPattern, withinSteps } from "../../spatial/patterns.js";

/**
 * A surface over the map, in which each area is normal about its neighbours' mean (Besag, York and Mollié 1991). It is
 * scaled to vary by 1 about the map's own level, so that its share of the effects' variance means the same on any map
 * (Riebler and others 2016).
 */
export interface Field {
  /** Each row begins with its diagonal. */
  pattern: Pattern;
  order: Int32Array;
  /** The precision matrix, on that pattern. */
  entries: Float64Array;
  logDeterminant: number;
  /** The mean covariance of two neighbours, about the map's level. */
  covariance: number;
}

/**
 * The precision of each connected part's level, before scaling. It lets a part's level vary about as much as its
 * broadest trends do, so a group of islands may differ from the mainland, and no constraint is needed.
 */
const LEVEL_PRECISION = 4;

export function fieldOf(neighbours: Neighbours): Field {
  const pattern = withinSteps(neighbours, 1);
  const { start, index } = pattern;
  const order = eliminationOrder(pattern, neighbours);
  const { partOf, sizes } = connectedParts(neighbours);
  const unscaled = onPattern(pattern, (row, column) =>
    row === column ? start[row + 1] - start[row] - 1 + LEVEL_PRECISION / sizes[partOf[row]] : -1,
  );
  const factor = new SparseLdl(pattern, order);
  let logDeterminant = factor.factor(unscaled);
  const inverse = factor.inverseEntries();
  // The intercept takes up a part's level as far as that part makes up the map.
  const connected = sum(sizes.filter((size) => size > 1));
  const inIntercept = sizes.map((size) => (size > 1 ? size / connected / LEVEL_PRECISION : 0));
  const variances = inIntercept.map((variance) => -variance);
  for (const [area, part] of partOf.entries()) variances[part] += inverse[start[area]] / sizes[part];
  let covariance = 0;
  for (const [area, part] of partOf.entries()) {
    logDeterminant += Math.log(variances[part]);
    for (let k = start[area] + 1; k < start[area + 1]; k++)
      covariance += (inverse[k] - inIntercept[part]) / variances[part] / neighbours.index.length;
  }
  const entries = unscaled.map((entry, k) => entry * variances[partOf[index[k]]]);
  return { pattern, order, entries, logDeterminant, covariance };
}

function connectedParts({ start, index }: Neighbours): { partOf: Int32Array; sizes: number[] } {
  const partOf = new Int32Array(start.length - 1).fill(-1);
  const sizes: number[] = [];
  for (let first = 0; first < partOf.length; first++) {
    if (partOf[first] >= 0) continue;
    partOf[first] = sizes.length;
    const members = [first];
    for (const area of members) {
      for (let k = start[area]; k < start[area + 1]; k++) {
        if (partOf[index[k]] < 0) members.push(index[k]);
        partOf[index[k]] = sizes.length;
      }
    }
    sizes.push(members.length);
  }
  return { partOf, sizes };
}
