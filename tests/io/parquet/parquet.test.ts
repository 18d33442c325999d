import { describe, expect, test } from "vitest";
import { columnsOf, fixture, open, read } from "../helpers.js";

describe.each(["types.parquet", "types-v2.parquet"])("%s, from pyarrow", (name) => {
  const columns = async (texts, numbers = []) => columnsOf(await open(fixture(name)), texts, numbers);

  test("has a row group of nulls", async () => {
    const { data } = await columns(["text"], ["double"]);
    expect(data).toEqual({ text: ["x", "y", null, null], double: [1.5, 2.5, null, null] });
  });

  test("has exact decimals", async () => {
    expect((await columns(["code", "long_code"], ["price"])).data).toEqual({
      code: ["2365", "-0.5", null, null],
      long_code: ["617700169958293503", "617700169958293505", null, null],
      price: [19.99, -0.3, null, null],
    });
  });

  test("has times as the clocks of their zone showed them", async () => {
    const { data, notices } = await columns(["berlin", "fixed", "day"]);
    expect(data).toEqual({
      berlin: ["2020-01-01", "2020-07-01T12:30:00.000+02:00", null, null],
      fixed: ["2019-12-31T18:00:00.000-05:00", "2020-07-01T05:30:00.000-05:00", null, null],
      day: ["2020-01-01", "1959-12-31", null, null],
    });
    expect(notices).toEqual([]);
  });
});

test("times of no known zone are in UTC, with a notice if they are used", async () => {
  const table = await open(fixture("no-zone.parquet"));
  const { data, codes } = columnsOf(table, ["berlin"]);
  expect([data.berlin[0], codes]).toEqual(["2019-12-31T23:00:00.000Z", ["times-in-utc"]]);
  expect(columnsOf(table, ["area"]).codes).toEqual([]);
});

test("columns whose pages end on different rows stay in step", async () => {
  const rows = Array.from({ length: 300 }, (_, row) => row);
  expect((await read(fixture("pages.parquet"))).data).toEqual({
    area: rows.map((row) => `area ${row}`),
    x: rows.map((row) => (row % 7 === 0 ? null : row)),
  });
});

test("a row group past the limit is refused before it is decoded", async () => {
  const table = await open(fixture("long-row-group.parquet"));
  expect(() => columnsOf(table, ["area"])).toThrow(/500 MB.*smaller row groups/);
});
