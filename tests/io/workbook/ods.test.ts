import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { bytesOf, columnsOf, fixture, open, read } from "../helpers.js";

const cell = (attributes, shown = "") =>
  `<table:table-cell ${attributes}>${shown && `<text:p>${shown}</text:p>`}</table:table-cell>`;
const text = (shown) => cell('office:value-type="string"', shown);
const number = (value, shown = "", more = "") =>
  cell(`office:value-type="float" office:value="${value}" ${more}`, shown);
const row = (cells, repeats = 1) =>
  `<table:table-row table:number-rows-repeated="${repeats}">${cells.join("")}</table:table-row>`;
const table = (rows, attributes = 'table:name="Data"') =>
  `<table:table ${attributes}>${row([text("area"), text("x"), text("y")])}${rows.join("")}</table:table>`;
const ods = (content) => zipSync({ "content.xml": bytesOf(`<office:document>${content}</office:document>`) });

test("a file from pandas is read", async () => {
  expect((await read(fixture("pandas.ods"))).data).toEqual({ area: ["A", "B", "C"], x: [1.5, null, 3] });
});

test("cells keep their zeros, percent signs and dates, and lose their comments", async () => {
  const percent = cell('office:value-type="percentage" office:value="0.176"', "18%");
  const date = cell('office:value-type="date" office:date-value="2020-02-29T14:30:00"', "29/02/20");
  const commented = `<table:table-cell><office:annotation><text:p>Check</text:p></office:annotation><text:p>New<text:s/><text:span>York</text:span></text:p></table:table-cell>`;
  const bytes = ods(table([row([number(1001, "01001"), percent, date]), row([commented, percent])]));
  expect(columnsOf(await open(bytes), ["area", "y"], ["x"]).data).toEqual({
    area: ["01001", "New York"],
    y: ["2020-02-29 14:30:00", null],
    x: [17.6, 17.6],
  });
});

test("repeated cells are filled in, repeated blanks cost nothing, and a hidden sheet is passed over", async () => {
  const blanks = '<table:table-cell table:number-columns-repeated="16384"/>';
  const hidden = '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>';
  const rows = [row([text("A"), number(7, "", 'table:number-columns-repeated="2"'), blanks], 2), row([blanks], 1e6)];
  const bytes = ods(
    hidden + table([row([text("Z"), number(1)])], 'table:name="Old" table:style-name="h"') + table(rows),
  );
  expect(columnsOf(await open(bytes), ["area"], ["y"]).data).toEqual({ area: ["A", "A"], y: [7, 7] });
  const endless = table([row([number(7, "", 'table:number-columns-repeated="1000"')], 1e6)]);
  await expect(open(ods(endless))).rejects.toThrow(/more than 10,000,000 cells/);
});

test("an error is no 0, and a formula without its result is refused", async () => {
  const withCell = (second) => read(ods(table([row([text("A"), number(1)]), row([text("B"), second])])));
  expect((await withCell(number(0, "#DIV/0!", 'table:formula="of:=1/0"'))).data.x).toEqual([1, null]);
  await expect(withCell(cell('table:formula="of:=[.B2]"'))).rejects.toThrow(/row 3.*is a formula/);
});
