import { expect, test } from "vitest";
import { createRandom } from "../../../src/numerics/random.js";
import { PairIndex } from "../../../src/survey/design/pair-index.js";

test.each([
  [5000, 1],
  [3, 9000],
  [150, 150],
])("pairs below %i and %i are numbered as a Map numbers them", (firsts, seconds) => {
  const random = createRandom(firsts);
  const pairs = Array.from({ length: 30_000 }, () =>
    [firsts, seconds].map((count) => Math.floor(count * random.uniform())),
  );
  const numbers = new Map([...new Set(pairs.map(String))].map((pair, place) => [pair, place]));
  const index = new PairIndex();
  expect(pairs.map(([first, second]) => index.numberOf(first, second))).toEqual(
    pairs.map((pair) => numbers.get(String(pair))),
  );
  expect(index.first.map((first, pair) => `${first},${index.second[pair]}`)).toEqual([...numbers.keys()]);
});
