import { describe, expect, test } from "vitest";
import { chunked, read } from "../helpers.js";

describe("1,234", () => {
  test("is a question when nothing settles it", async () => {
    for (const text of ['area,x\nA,"1,234"\nB,56\n', "area;x\nA;1,234\n", "area;x\nA;1.234\n"]) {
      await expect(read(text)).rejects.toThrow(/line 2.*could be.*`decimal: "point"`.*`decimal: "comma"`/);
    }
    expect((await read("area;x\nA;1,234\n", { decimal: "point" })).data.x).toEqual([1234]);
    expect((await read("area;x\nA;1,234\n", { decimal: "comma" })).data.x).toEqual([1.234]);
  });

  test("is settled by a number anywhere in the file", async () => {
    const text = `area,x,y\nA,"1,234",1\n${"B,5,1\n".repeat(5000)}C,6,4.0\n`;
    for (const source of [text, chunked(text, 1000, { once: true })]) {
      const { data, codes } = await read(source);
      expect(data.x[0]).toBe(1234);
      expect(codes).toEqual(["decimal-mark-guessed"]);
    }
    expect((await read("area;x\nA;1.234\nB;0,5\n")).data.x).toEqual([1234, 0.5]);
    expect((await read('area,x\nA,"26,172"\nB,"142,601,667"\n')).data.x).toEqual([26_172, 142_601_667]);
  });

  test("one column has one decimal mark and one scale", async () => {
    await expect(read("area;x\nA;1.5\nB;2,5\n")).rejects.toThrow(/line 3.*decimal point/);
    await expect(read('area,x\nA,1.234\nB,"1,234"\n')).rejects.toThrow(/could be/);
    await expect(read("area,x\nA,5%\nB,0.2\n")).rejects.toThrow(/line 3.*no percent sign/);
    const { data, numbers } = await read("area,x\nA,0\nB,17.6 %\n");
    expect([data.x, numbers[0].percent]).toEqual([[0, 17.6], true]);
  });
});

describe("cells", () => {
  const cell = async (text, request = {}) => {
    const { data, numbers } = await read(`area,x,y\nA,1.5,1\nB,"${text}",1\n`, {}, request);
    return [data.x[1], numbers[0].marks.get(1)?.kind];
  };
  const codes = [2, 3, 6, 8, 9].map((digit) => `-${String(digit).repeat(9)}`);

  test.each(["", "NA", "n/a", ".", "..", ":", "NaN"])("%j is missing", async (text) => {
    expect(await cell(text)).toEqual([null, undefined]);
  });

  test.each(["-", "N", "(X)", "**", "***", "250,000+", "2,500-", ...codes, "-666666666.0", "!", "~", "#", "*", ": c"])(
    "%j is a note, never a value",
    async (text) => expect(await cell(text)).toEqual([null, "no-number"]),
  );

  test("some marks mean no sampling error, and flags keep their number", async () => {
    expect(await cell("*****")).toEqual([0, "no-sampling-error"]);
    expect(await cell("-555555555")).toEqual([0, "no-sampling-error"]);
    expect(await cell("12.3 bu")).toEqual([12.3, "flag"]);
    expect(await cell("−4.5")).toEqual([-4.5, undefined]);
  });

  test("a survey's own codes are missing however they are written", async () => {
    for (const text of ["99", "99.0", "Refused"])
      expect((await cell(text, { missing: ["99", "refused"] }))[0]).toBe(null);
  });

  test("yes and no are an outcome", async () => {
    expect((await read("area,x\nA,Yes\nB,FALSE\nC,Y\nD,N\n", {}, { yesNo: true })).data.x).toEqual([1, 0, 1, 0]);
    await expect(cell("N", { yesNo: true })).rejects.toThrow(/`missing: N`/);
    await expect(cell("yes")).rejects.toThrow(/not a number/);
  });
});
