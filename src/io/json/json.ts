import { AreawiseError } from "../../messages/errors.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import type { Input } from "../bytes/source.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { type Reading, readingOption } from "../read-options.js";
import { cellsFrom, isRecord, tableOfCells } from "../table/memory.js";
import type { Table } from "../table/table.js";
import { type JsonDocument, keysOf, openDocument, type RowList } from "./document.js";
import { headerRowsError, type ListLayout, listTable } from "./list-table.js";
import { pandasKeyedLayout, pandasSplitLayout } from "./pandas.js";

/** One JSON document: a list of rows, an object that holds one, named columns, or a data frame as pandas writes it. */
export function openJson(input: Input, reading: Reading, encoding: string | undefined): Table {
  const { name } = reading;
  const document = openDocument(input, reading, encoding);
  const guesses: Notice[] = [];
  const notices = (): Notice[] => [...document.notices(), ...guesses];
  const list = listWithin(document, reading, guesses);
  if (list) return listTable(list, reading, input.sha256, notices);
  if (reading.options.headerRows !== undefined) throw headerRowsError(reading);
  const style = numberStyle(reading, "fraction", () => []);
  return tableOfCells(cellsFrom(document.root, name), name, style, input.sha256(), notices());
}

function listWithin(document: JsonDocument, reading: Reading, notices: Notice[]): ListLayout | undefined {
  const { name, options } = reading;
  const { root, listOf } = document;
  const members = isRecord(root) ? root : {};
  const keys = Object.keys(members).filter((key) => listOf(members[key]));
  const named = readingOption(reading, "sheet");
  const split = pandasSplitLayout(members, listOf);
  if (split && (options.sheet ?? "data") === "data") return split;
  if (options.sheet !== undefined) {
    if (keys.includes(options.sheet)) return listOf(members[options.sheet]);
    const cure = keys.length > 0 ? `It has ${listed(keys)}.` : "Leave the option out.";
    throw new AreawiseError("invalid-option", `${name} has no list ${quoted(options.sheet)} for ${named}. ${cure}`);
  }
  if (keys.length === 0) return listOf(root) ?? pandasKeyedLayout(members, name, notices);
  if (keys.includes("areas") && "provenance" in members) return listOf(members.areas);
  if (keys.includes("data") && isRecord(members.schema)) return listOf(members.data);
  const features = members.type === "FeatureCollection" && listOf(members.features);
  if (features) return propertiesOf(features);
  if (keys.length > 1) {
    const message = `${name} holds several lists: ${listed(keys)}. Pick one with ${named}.`;
    throw new AreawiseError("ambiguous-input", message, { file: name });
  }
  notices.push({ code: "sheet-chosen", message: `${name}: read the list ${quoted(keys[0])}.` });
  return listOf(members[keys[0]]);
}

function propertiesOf(features: RowList): RowList {
  function* rows(): Iterable<unknown> {
    for (const feature of features.rows()) yield (isRecord(feature) ? feature.properties : undefined) ?? {};
  }
  return { rows, keys: () => keysOf(rows()) };
}
