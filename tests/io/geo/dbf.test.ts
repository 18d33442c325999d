import { expect, test } from "vitest";
import { readDbf } from "../../../src/io/geo/dbf.js";

/** A table of one field, whose cells are given as one character for each byte. */
function dbf(type: string, cells: string[], { padding = 0, driver = 0 } = {}): Buffer {
  const header = Buffer.alloc(65 + padding);
  header.set([3, 100, 1, 1, cells.length]);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(21, 10);
  header[29] = driver;
  header.write(`code\0\0\0\0\0\0\0${type}\0\0\0\0\x14`, 32);
  header[64] = 0x0d;
  return Buffer.concat([header, Buffer.from(cells.map((cell) => ` ${cell.padEnd(20)}`).join(""), "latin1")]);
}
const codes = (bytes, cpg = "") => readDbf(bytes, cpg, "map").map((record) => record?.code);
const utf8 = (text: string): string => Buffer.from(text).toString("latin1");

test.each([0, 1, 263])("records begin where the header says, after %i bytes of padding", (padding) => {
  expect(codes(dbf("C", ["101", "102\0\0x"], { padding }))).toEqual(["101", "102"]);
});

test.each([
  [0xc9, "", "\xd2\xf3\xeb\xe0", "Тула"],
  [0x65, "", "\x92\xe3\xab\xa0", "Тула"],
  [0x02, "", "S\xc6o Tom\x82", "São Tomé"],
  [0x64, "", "\x9d\xa2d\xab", "Łódź"],
  [0x13, "", "\x93\x8c\x8b\x9e", "東京"],
  [0x57, "", "C\x9cur", "Cœur"],
  [0x57, "", utf8("Тула"), "Тула"],
  [0x57, "ANSI 1251", "\xd2\xf3\xeb\xe0", "Тула"],
  [0, "88595", "\xc2\xe3\xdb\xd0", "Тула"],
  [0, "850", "Tom\x82", "Tomé"],
  [0, "65001", utf8("Тула").slice(0, -1), "Тул"],
])("with driver %i and the code page file %j", (driver, cpg, stored, text) => {
  expect(codes(dbf("C", [stored], { driver }), cpg)).toEqual([text]);
});

test("numbers keep their digits, and blanks are null", () => {
  expect(codes(dbf("N", ["  1.50", "617700169958293503", "", "****"]))).toEqual([
    1.5,
    "617700169958293503",
    null,
    null,
  ]);
  expect(codes(dbf("D", ["20200229", ""]))).toEqual(["2020-02-29", null]);
});
