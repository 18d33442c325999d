import { expect, test } from "vitest";
import { XmlCursor, xmlName } from "../../../src/io/workbook/xml-cursor.js";
import { chunked } from "../helpers.js";

const XML = `\ufeff<?xml version="1.0"?><!-- <a> --><x:a  x:k = 'é>"&amp;' n="12"
>one &lt;&#x4e1c;&#33;<![CDATA[<b>&amp;]]><!-- ]]> -->two<b/>-1.5E-3</x:a ><mergeCells/>`;

test.each([1, 2, 3, 7, 1000])("tags, attributes and text are the same in chunks of %i bytes", (size) => {
  const xml = new XmlCursor("t", chunked(XML, size).chunks());
  const step = () => xml.next() && [xml.name, xml.opens, xml.closes];
  expect(step()).toEqual([xmlName("a"), true, false]);
  expect([xml.attribute(xmlName("k")), xml.count(xmlName("n"), 0)]).toEqual(['é>"&', 12]);
  expect([step(), xml.text()]).toEqual([[xmlName("b"), true, true], "one <东!<b>&amp;two"]);
  expect([step(), xml.number()]).toEqual([[xmlName("a"), false, true], -0.0015]);
  expect([step(), step()]).toEqual([[xmlName("mergeCells"), true, true], false]);

  const skipping = new XmlCursor("t", chunked(XML, size).chunks());
  skipping.skipTo("mergeCells");
  expect(skipping.next() && skipping.name).toBe(xmlName("mergeCells"));
});

test.each(["<a b='1><c/>", "<a", "<a><!-- b", "<a><![CDATA[b]]"])("%s is refused", (text) => {
  const xml = new XmlCursor("t", chunked(text, 3).chunks());
  expect(() => {
    while (xml.next());
  }).toThrow(/not valid/);
});
