import { expect, test } from "vitest";
import { MissingCodeWatch } from "../../../src/io/cells/missing-codes.js";

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

function watched(values) {
  const watch = new MissingCodeWatch();
  watch.add(Float64Array.from(values));
  return watch;
}

test.each([
  [range(-300, 300), [9996, 9998]],
  [range(0, 1), [8, 9]],
  [range(1, 5), [-9, -8, 99]],
  [range(140, 190), [999.9]],
  [range(0, 60), [-1, -1, 777]],
  [range(15, 80), [98, 98, 98, 98, 98]],
])("codes that stand apart are found, wherever they come (%#)", (values, codes) => {
  for (const column of [
    [...values, ...codes],
    [...codes, ...values],
  ])
    expect(watched(column).suspects()).toEqual([...new Set(codes)]);
});

test.each([
  [range(0, 99)],
  [range(1, 9)],
  [range(-3, 3)],
  [[-1, 0, 1, -1]],
  [[0, 1, 2, 3, 4, 9]],
  [[...range(15, 80), 99]],
  [[5, 999, 2000]],
])("values that only look like codes are not (%#)", (values) => expect(watched(values).suspects()).toEqual([]));

test("a labelled code is an error, unless its label makes it a top code", () => {
  const table = (label) => ({ name: "t", columns: ["x"], valueLabels: [new Map([[9998, label]])] });
  const watch = watched([...range(1, 20), 9998]);
  expect(() => watch.notices(table("Flagged"), 0, true)).toThrow(/9998 \("Flagged", 1 row\).*`missing: "9998"`/);
  expect(watch.notices(table("9998 or more"), 0, true)).toEqual([]);
});
