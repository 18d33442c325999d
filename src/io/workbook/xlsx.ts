import { limits } from "../faults.js";
import { firstRows } from "../grid/rows.js";
import { builtInFormat, type NumberFormat, numberFormat } from "./number-formats.js";
import type { Parts } from "./parts.js";
import type { Sheet, SheetRow } from "./sheet.js";
import { type CellContext, xlsxMerges, xlsxRows } from "./xlsx-rows.js";
import { readSharedTexts } from "./xlsx-texts.js";
import { type XmlCursor, xmlName } from "./xml-cursor.js";

const [SHEET, NAME, STATE, ID] = ["sheet", "name", "state", "id"].map(xmlName);
const [PROPERTIES, FROM_1904] = ["workbookPr", "date1904"].map(xmlName);
const [CALCULATION, ON_OPENING] = ["calcPr", "fullCalcOnLoad"].map(xmlName);
const [FORMATS, FORMAT_ID, FORMAT_CODE] = ["numFmts", "numFmtId", "formatCode"].map(xmlName);
const [CELL_STYLES, CELL_STYLE] = ["cellXfs", "xf"].map(xmlName);

/** The sheets of an .xlsx file whose workbook part is at `path`. Their rows are streamed. */
export function xlsxSheets(parts: Parts, path: string): Sheet[] {
  const listed: { name: string; hidden: boolean; id: string | undefined }[] = [];
  let [from1904, recalculatesOnOpening] = [false, false];
  for (const xml = parts.xml(path); xml.next(); ) {
    const isOn = (attribute: number): boolean => /^(?:1|true)$/i.test(xml.attribute(attribute) ?? "");
    if (xml.name === PROPERTIES) from1904 ||= isOn(FROM_1904);
    else if (xml.name === CALCULATION) recalculatesOnOpening ||= isOn(ON_OPENING);
    else if (xml.name === SHEET && xml.opens) {
      const hidden = /hidden/i.test(xml.attribute(STATE) ?? "");
      listed.push({ name: xml.attribute(NAME) ?? "", hidden, id: xml.attribute(ID) });
    }
  }
  const related = parts.relationshipsOf(path);
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  // Some programs write these two parts under their usual names, and forget to list them.
  const optionalPart = (type: string): XmlCursor | undefined => {
    const paths = [...related.filter((each) => each.type === type).map((each) => each.path), `${folder}${type}.xml`];
    const found = paths.find((each) => parts.has(each));
    return found === undefined ? undefined : parts.xml(found);
  };
  const [texts, styles] = [optionalPart("sharedStrings"), optionalPart("styles")];
  const context: CellContext = {
    sharedText: texts ? readSharedTexts(texts) : () => undefined,
    formats: styles ? readFormats(styles, from1904) : [],
    recalculatesOnOpening,
  };
  return listed.map(({ name, hidden, id }, index) => {
    // Old macro modules are listed as sheets that refer to no part.
    if (id === "") return { name, hidden, rows: () => [], sample: () => [], merges: () => [] };
    const sheetPath = related.find((each) => each.id === id)?.path ?? `${folder}worksheets/sheet${index + 1}.xml`;
    const xml = (): XmlCursor => parts.xml(sheetPath, limits.sheetBytes);
    const rows = (): Iterable<SheetRow> => xlsxRows(xml(), context);
    let sample: SheetRow[] | undefined;
    return { name, hidden, rows, sample: () => (sample ??= firstRows(rows())), merges: () => xlsxMerges(xml()) };
  });
}

function readFormats(xml: XmlCursor, from1904: boolean): (NumberFormat | undefined)[] {
  const codes = new Map<number, string>();
  const ids: number[] = [];
  while (xml.next()) {
    const list = xml.name;
    if (xml.closes || (list !== FORMATS && list !== CELL_STYLES)) continue;
    while (xml.nextWithin(list)) {
      if (!xml.opens) continue;
      if (list === FORMATS) codes.set(xml.count(FORMAT_ID, 0), xml.attribute(FORMAT_CODE) ?? "");
      else if (xml.name === CELL_STYLE) ids.push(xml.count(FORMAT_ID, 0));
    }
  }
  return ids.map((id) => numberFormat(codes.get(id) ?? builtInFormat(id), from1904));
}
