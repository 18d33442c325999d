import { strToU8, zipSync } from "fflate";
import type { Cell } from "./csv.js";

/** How a cell is shown. `decimals` of undefined leaves a number to the spreadsheet. */
export interface CellStyle {
  header?: boolean;
  decimals?: number;
  right?: boolean;
  wrap?: boolean;
}

export interface Sheet {
  name: string;
  header: string[];
  rows: Cell[][];
  widths: number[];
  styleOf(value: Cell, column: number): CellStyle;
  filter: boolean;
  /** Lines of text above the header. The workbook opens on the first sheet that has some. */
  lead?: readonly string[];
}

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const LONGEST_CELL = 32_767;
const FIRST_OWN_FORMAT = 164;
const TEXT_FORMAT = 49;
export const MOST_DECIMALS = 10;

/** The parts of an .xlsx file (ECMA-376), zipped. SheetJS's free edition writes neither styles nor frozen rows. */
export function xlsxBytes(sheets: readonly Sheet[]): Uint8Array {
  const styles = new Styles();
  const paths = sheets.map((_, at) => `worksheets/sheet${at + 1}.xml`);
  const override = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="${CONTENT}.${type}+xml"/>`;
  const parts: Record<string, string> = {
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${override("workbook.xml", "sheet.main")}${override("styles.xml", "styles")}${paths.map((path) => override(path, "worksheet")).join("")}</Types>`,
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": workbookXml(sheets),
    "xl/_rels/workbook.xml.rels": relationships([
      ...paths.map((path) => ["worksheet", path]),
      ["styles", "styles.xml"],
    ]),
  };
  for (const [at, sheet] of sheets.entries()) parts[`xl/${paths[at]}`] = sheetXml(sheet, styles);
  parts["xl/styles.xml"] = styles.xml();
  const files = Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(XML + xml)]));
  // Zip stores local time, so a fixed local date gives the same bytes in every time zone.
  return zipSync(files, { level: 4, mtime: new Date(2000, 0, 1, 12) });
}

function relationships(targets: readonly string[][]): string {
  const items = targets.map(
    ([type, target], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

function workbookXml(sheets: readonly Sheet[]): string {
  const list = sheets.map(({ name }, at) => `<sheet name="${escaped(name)}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`);
  const printedHeaders = sheets.map(
    (sheet, at) =>
      `<definedName name="_xlnm.Print_Titles" localSheetId="${at}">'${escaped(sheet.name)}'!$${headerRow(sheet)}:$${headerRow(sheet)}</definedName>`,
  );
  const opening = sheets.findIndex(({ lead }) => lead);
  const view = opening > 0 ? `<workbookView activeTab="${opening}"/>` : "<workbookView/>";
  return `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews>${view}</bookViews><sheets>${list.join("")}</sheets><definedNames>${printedHeaders.join("")}</definedNames></workbook>`;
}

/** An empty row lies between the lead and the header. */
function headerRow({ lead }: Sheet): number {
  return lead ? lead.length + 2 : 1;
}

function sheetXml(sheet: Sheet, styles: Styles): string {
  const top = headerRow(sheet);
  const above = sheet.lead ? [...sheet.lead.map((line) => [line]), []] : [];
  const letters = Array.from({ length: Math.max(1, sheet.header.length) }, (_, column) => columnLetters(column));
  const rowXml = (cells: readonly Cell[], number: number): string => {
    const xml = cells.map((value, column) => {
      if (value === null || value === "") return "";
      const style =
        number < top
          ? {}
          : number === top
            ? { header: true, wrap: true, right: sheet.styleOf(null, column).right }
            : sheet.styleOf(value, column);
      const opening = `<c r="${letters[column]}${number}" s="${styles.indexOf(style, typeof value === "number")}"`;
      if (typeof value === "number") return `${opening}><v>${value}</v></c>`;
      const text = escaped(String(value).slice(0, LONGEST_CELL));
      return `${opening} t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
    });
    return `<row r="${number}"${number > top ? heightOf(cells, sheet) : ""}>${xml.join("")}</row>`;
  };
  const range = `A1:${letters.at(-1)}${sheet.rows.length + top}`;
  const columns = sheet.widths.map(
    (width, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`,
  );
  const pane =
    sheet.filter && top === 1
      ? 'xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight"'
      : `ySplit="${top}" topLeftCell="A${top + 1}" activePane="bottomLeft"`;
  return [
    `<worksheet ${MAIN}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="${range}"/>`,
    `<sheetViews><sheetView workbookViewId="0"><pane ${pane} state="frozen"/></sheetView></sheetViews>`,
    columns.length > 0 ? `<cols>${columns.join("")}</cols>` : "",
    `<sheetData>${[...above, sheet.header, ...sheet.rows].map((cells, at) => rowXml(cells, at + 1)).join("")}</sheetData>`,
    sheet.filter ? `<autoFilter ref="${range.replace("A1", `A${top}`)}"/>` : "",
    '<pageSetup orientation="landscape" fitToHeight="0"/>',
    `<ignoredErrors><ignoredError sqref="${range}" numberStoredAsText="1"/></ignoredErrors></worksheet>`,
  ].join("");
}

/** Not every spreadsheet makes room for wrapped text by itself. */
function heightOf(cells: readonly Cell[], { widths, styleOf }: Sheet): string {
  const lines = cells.reduce<number>(
    (most, value, column) =>
      typeof value === "string" && styleOf(value, column).wrap
        ? Math.max(most, Math.ceil((1.1 * value.length) / widths[column]))
        : most,
    1,
  );
  return lines > 1 ? ` ht="${15 * Math.min(lines, 20)}" customHeight="1"` : "";
}

function columnLetters(column: number): string {
  return (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}

/** Characters that XML forbids are written as _xHHHH_, and so text that looks like that must be escaped too. */
function escaped(text: string): string {
  const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
  return text.replace(
    /[&<>"]|_(?=x[\da-fA-F]{4}_)|[^\t\n -\ufffd]/g,
    (character) => entities[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
}

class Styles {
  private readonly indices = new Map<number, number>();
  private readonly formats = ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'];

  indexOf({ header, decimals, right, wrap }: CellStyle, isNumber: boolean): number {
    const format = isNumber ? (decimals === undefined ? 0 : FIRST_OWN_FORMAT + decimals) : wrap ? 0 : TEXT_FORMAT;
    const key = 8 * format + (header ? 4 : 0) + (right ? 2 : 0) + (wrap ? 1 : 0);
    let index = this.indices.get(key);
    if (index === undefined) {
      const look = header ? 'fontId="1" fillId="2"' : 'fontId="0" fillId="0"';
      const alignment = `horizontal="${right ? "right" : "left"}" vertical="top"${wrap ? ' wrapText="1"' : ""}`;
      index = this.formats.length;
      this.formats.push(
        `<xf numFmtId="${format}" ${look} borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1"><alignment ${alignment}/></xf>`,
      );
      this.indices.set(key, index);
    }
    return index;
  }

  xml(): string {
    const numbers = Array.from({ length: MOST_DECIMALS + 1 }, (_, decimals) => {
      const code = decimals > 0 ? `#,##0.${"0".repeat(decimals)}` : "#,##0";
      return `<numFmt numFmtId="${FIRST_OWN_FORMAT + decimals}" formatCode="${code}"/>`;
    });
    return [
      `<styleSheet ${MAIN}><numFmts count="${numbers.length}">${numbers.join("")}</numFmts>`,
      '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><color rgb="FFFFFFFF"/><name val="Calibri"/></font></fonts>',
      '<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill><fill><patternFill patternType="solid"><fgColor rgb="FF1F3A5F"/></patternFill></fill></fills>',
      '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
      '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
      `<cellXfs count="${this.formats.length}">${this.formats.join("")}</cellXfs>`,
      '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
    ].join("");
  }
}
