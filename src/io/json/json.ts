import { AreawiseError } from "../../messages/errors.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import type { Input } from "../bytes/source.js";
import { numberStyle } from "../cells/decimal-mark.js";
import { type Reading, readingOption } from "../read-options.js";
import { cellsFrom, isRecord, tableOfCells } from "../table/memory.js";
import type { Table } from "../table/table.js";
import { parseJson, wholeText } from "./json-text.js";

/** One JSON document: an array of objects or of arrays, named columns, or an object that holds one such array. */
export function openJson(input: Input, reading: Reading): Table {
  const { text, decoder } = wholeText(input, reading);
  const notices = decoder.notices();
  const data = tableWithin(parseJson(text, reading.name), reading, notices);
  const style = numberStyle(reading, "fraction", () => []);
  return tableOfCells(cellsFrom(data, reading.name), reading.name, style, input.sha256(), notices);
}

function tableWithin(document: unknown, reading: Reading, notices: Notice[]): unknown {
  const { name, options } = reading;
  const holdsRows = (value: unknown): boolean => Array.isArray(value) && typeof value[0] === "object" && !!value[0];
  const members = isRecord(document) ? document : {};
  const keys = Object.keys(members).filter((key) => holdsRows(members[key]));
  const named = readingOption(reading, "sheet");
  if (options.sheet !== undefined) {
    if (keys.includes(options.sheet)) return members[options.sheet];
    const cure = keys.length > 0 ? `It has ${listed(keys)}.` : "Leave the option out.";
    throw new AreawiseError("invalid-option", `${name} has no list ${quoted(options.sheet)} for ${named}. ${cure}`);
  }
  if (keys.length === 0) return document;
  if (keys.includes("areas") && "provenance" in members) return members.areas;
  if (members.type === "FeatureCollection" && keys.includes("features")) {
    return (members.features as ({ properties?: unknown } | null)[]).map((feature) => feature?.properties ?? {});
  }
  if (keys.length > 1) {
    throw new AreawiseError(
      "ambiguous-input",
      `${name} holds several lists: ${listed(keys)}. Pick one with ${named}.`,
      {
        file: name,
      },
    );
  }
  notices.push({ code: "sheet-chosen", message: `${name}: read the list ${quoted(keys[0])}.` });
  return members[keys[0]];
}
