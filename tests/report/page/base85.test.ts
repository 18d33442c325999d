import fc from "fast-check";
import { expect, test } from "vitest";
import { fromBase85, toBase85 } from "../../../src/report/page/base85.js";

test("any bytes come back from text that cannot end a script", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => {
      const text = toBase85(bytes);
      expect(text).toMatch(/^[(-;=-}]*$/);
      expect(fromBase85(text)).toEqual(bytes);
    }),
    { seed: 1, numRuns: 500, examples: [[new Uint8Array(7).fill(255)]] },
  );
});
