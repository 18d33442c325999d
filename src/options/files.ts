import type { Boundaries } from "../io/geo/boundaries.js";
import type { TableData } from "../io/table/memory.js";
import { type Option, optionError } from "./declare.js";

/** Parsed GeoJSON or TopoJSON, or the result of `readBoundaries`. */
export type BoundaryData = Boundaries | object;

export function tableFile(help: string): Option<TableData> {
  return fileOption("table", help, "rows as objects, columns, or a table from readTable()");
}

export function boundariesFile(help: string): Option<BoundaryData> {
  return fileOption("boundaries", help, "parsed GeoJSON or TopoJSON, or boundaries from readBoundaries()");
}

function fileOption<Data extends object>(file: "table" | "boundaries", help: string, expected: string): Option<Data> {
  return {
    placeholder: "FILE",
    help,
    file,
    parse(value, key) {
      if (typeof value !== "object" || value === null) throw optionError(key, value, `${expected}, not a file's name`);
      return value as Data;
    },
  };
}
