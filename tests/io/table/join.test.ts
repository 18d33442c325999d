import { describe, expect, test } from "vitest";
import { lookAlikeNotice, looseMatchNotice, matchCodes } from "../../../src/io/table/join.js";

test("codes that look alike within one column are reported", () => {
  expect(lookAlikeNotice(["Ashby", "1", "ASHBY", "01"], "t", "area").message).toMatch(/"Ashby" and "ASHBY".*2 such/);
  expect(lookAlikeNotice(["1", "10"], "t", "area")).toBeUndefined();
});

describe("joins", () => {
  test("match exactly, then loosely, and say so", () => {
    const known = ["01001", "São Paulo", "De Kalb", "7", "007"];
    const { index, loose } = matchCodes(["1001", "SA\u0303O  PAULO", "DeKalb", "007", "x", "1001"], known);
    expect([...index]).toEqual([0, 1, 2, 4, -1, 0]);
    expect(looseMatchNotice(loose, "a.csv", "b.csv").message).toMatch(/^3 codes in a.csv.*"1001" as "01001"/);
    expect(looseMatchNotice([], "a", "b")).toBeUndefined();
  });

  test("refuse what is ambiguous on either side", () => {
    expect(() => matchCodes(["1"], ["01", "001"])).toThrow(/"1" could be any of "01", "001"/);
    expect(() => matchCodes(["1", "01"], ["01"])).toThrow(/could both be "01"/);
  });
});
