import { expect, test } from "vitest";
import { lattice } from "../../bench/maps.js";
import { onPattern, withinSteps } from "../../src/models/area/spatial/patterns.js";
import { cholesky, choleskyInverse, choleskyLogDeterminant } from "../../src/numerics/dense.js";
import { SparseLdl } from "../../src/numerics/sparse-ldl.js";
import { minimumDegreeOrder } from "../../src/numerics/sparse-order.js";

// The larger maps have supernodes of many widths.
test.each([
  [1, 1],
  [7, 1],
  [150, 1],
  [200, 2],
])("the selected inverse of %d areas, %d steps apart, is the dense inverse", (areas, steps) => {
  const pattern = withinSteps(lattice(areas), steps);
  const entryAt = (row, column) => (row === column ? 20 + Math.sin(row) : Math.cos(row * column + row + column));
  const isEntry = new Set(onPattern(pattern, (row, column) => row * areas + column));
  const dense = new Float64Array(areas * areas).map((_, cell) =>
    isEntry.has(cell) ? entryAt(Math.floor(cell / areas), cell % areas) : 0,
  );
  cholesky(dense, areas);
  const inverse = choleskyInverse(dense, areas);

  const factor = new SparseLdl(pattern, minimumDegreeOrder(pattern, Infinity));
  expect(factor.factor(onPattern(pattern, entryAt))).toBeCloseTo(choleskyLogDeterminant(dense, areas), 9);
  const expected = onPattern(pattern, (row, column) => inverse[row * areas + column]);
  expect(Math.max(...factor.inverseEntries().map((entry, k) => Math.abs(entry - expected[k])))).toBeLessThan(1e-14);
});
