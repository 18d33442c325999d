import { expect, test } from "vitest";
import { createRandom } from "../../src/numerics/random.js";
import { sortedBy } from "../../src/numerics/sort.js";

test.each([10, 5000])(
  "%i items come in the order of a stable comparing sort, with ties, zeros and infinities",
  (count) => {
    const random = createRandom(3);
    const special = [0, -0, Infinity, -Infinity, 1, -1e-300];
    const items = Array.from({ length: count }, (_, id) => ({
      id,
      key: random.uniform() < 0.3 ? special[random.below(special.length)] : random.normal(),
      second: random.below(3),
    }));
    const tie = (a, b) => b.second - a.second;
    const expected = [...items].sort((a, b) => (a.key === b.key ? tie(a, b) : a.key < b.key ? -1 : 1));
    expect(sortedBy(items, ({ key }) => key, tie)).toEqual(expected);
  },
);

test("an item whose key is missing is kept", () => {
  const items = Array.from({ length: 1000 }, (_, id) => id);
  expect(new Set(sortedBy(items, (id) => (id === 7 ? NaN : -id))).size).toBe(1000);
});
