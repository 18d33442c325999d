import { SSF } from "@e965/xlsx";
import { expect, test } from "vitest";
import { textOf } from "../../../src/io/cells/cells.js";
import { builtInFormat, numberFormat } from "../../../src/io/workbook/number-formats.js";

test("the built-in formats are dates where SheetJS says so", () => {
  for (const [id, code] of Object.entries<string>(SSF.get_table()).filter(([id]) => Number(id) < 50)) {
    for (const each of [code, builtInFormat(Number(id))]) {
      expect(typeof numberFormat(each, false)?.(45_000) === "string", each).toBe(SSF.is_date(code));
    }
  }
});

test.each([false, true])("dates are those of SheetJS, in the calendar from 1904: %s", (date1904) => {
  for (const serial of [1, 59, 61, 43_831, 43_890.604_224_537]) {
    const pattern = Number.isInteger(serial) ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss";
    expect(numberFormat("[$-409]d\\-mmm;@", date1904)(serial)).toBe(SSF.format(pattern, serial, { date1904 }));
  }
});

test.each([
  ["00000\\-0000", 10_010_001, "01001-0001"],
  ["000", 12_345, "12345"],
  ['0.0" days"', 3, undefined],
  ["#,##0.00 USD", 3, undefined],
  ['0.0"%"', 3, undefined],
  ["[Red]#,##0.00\\ [$USD]", 3, undefined],
  ["0.0%;[Red]-0.0%", 0.07, "7%"],
])("the format %s shows %d as %s", (code, value, text) => {
  const format = numberFormat(code, false);
  expect(format && textOf(format(value))).toBe(text);
});
