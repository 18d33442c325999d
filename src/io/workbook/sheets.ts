import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { latin1, type Seekable } from "../bytes/source.js";
import { zipEntries } from "../bytes/zip.js";
import { odsSheets } from "./ods.js";
import { Parts } from "./parts.js";
import type { Sheet } from "./sheet.js";
import { xlsxSheets } from "./xlsx.js";

/** The sheets of an .xlsx, .ods, .xls or .xlsb file. */
export async function readSheets(source: Seekable): Promise<Sheet[]> {
  const { name } = source;
  if (latin1(source.slice(0, 2)) !== "PK") return (await import("./binary-sheets.js")).xlsSheets(source);
  const entries = zipEntries(source);
  const parts = new Parts(name, entries);
  const main = parts.relationshipsOf("").find(({ type }) => type === "officeDocument")?.path ?? "";
  const path = [main, "xl/workbook.xml", "xl/workbook.bin"].find((each) => parts.has(each));
  if (path?.endsWith(".bin")) return (await import("./binary-sheets.js")).xlsbSheets(entries, name);
  const sheets = path ? xlsxSheets(parts, path) : parts.has("content.xml") ? odsSheets(parts) : [];
  if (sheets.length > 0) return sheets;

  const complaint =
    path || parts.has("content.xml")
      ? "is a document without sheets. Save its table as .xlsx or CSV."
      : entries.some((entry) => /\.shp$/i.test(entry.path))
        ? `is a zip archive, not a table. It holds a shapefile, which ${mention("map")} takes.`
        : "is a zip archive, not a table. Unpack it, and name the table inside.";
  throw new AreawiseError("unreadable-file", `${name} ${complaint}`, { file: name });
}
