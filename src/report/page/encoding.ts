// A report as JSON that a person can audit: tables go by column, and every number is written out in full.
// Only the distributions of many thousands of areas are kept as bytes, which a page opens several times sooner.
import { strFromU8, strToU8 } from "fflate";
import { blankRow } from "../../analysis/results/blank-row.js";
import { AreawiseError } from "../../messages/errors.js";
import type { Report } from "./report.js";

/**
 * The version of the data inside a page. A page carries the code that wrote its data, so no other version need be read.
 */
const REPORT_VERSION = 1;

/** The fields of a basis's rows that a decision may change. */
const DECIDED_AGAIN = ["note", "rank", "rankLower", "rankUpper"];

type Fields = Record<string, unknown>;
const typedArrays = { Float64Array, Int32Array, Uint8Array };
const MOST_WRITTEN_OUT = 200_000;

export function reportText({ result, basis, ...rest }: Report): string {
  // A decision's rows repeat those of its basis, and only what they add is kept.
  const repeated = new Set(Object.keys(basis?.rows[0] ?? {}).filter((key) => !DECIDED_AGAIN.includes(key)));
  const added = Object.keys(result.areas[0] ?? {}).filter((key) => !repeated.has(key));
  const areas = basis ? { $columns: columnsOf(result.areas, added) } : packed(result.areas);
  const document = packed({ reportVersion: REPORT_VERSION, ...rest, basis }) as Fields;
  const text = JSON.stringify({
    ...document,
    result: { areas, ...(packed({ ...result, areas: undefined }) as Fields) },
  });
  // Users' text must not be able to end the element that holds it.
  return text.replaceAll("<", "\\u003c");
}

export function reportFrom(text: string): Report {
  const { reportVersion, ...report } = unpacked(JSON.parse(text)) as Report & { reportVersion: unknown };
  if (reportVersion !== REPORT_VERSION) {
    throw new AreawiseError(
      "malformed-file",
      `This report's data have version ${reportVersion}, and its page reads ${REPORT_VERSION}. Write the report again.`,
    );
  }
  const { result, basis } = report;
  if (basis) {
    const { note: _, ...estimates } = basis.rows[0];
    const blank = blankRow<object>(Object.keys({ ...estimates, ...result.areas[0] }));
    result.areas = result.areas.map((added, place) =>
      Object.assign({ ...blank }, basis.rows[basis.shown[place]], added),
    );
  }
  return report;
}

function columnsOf(rows: readonly object[], keys: readonly string[]): Fields {
  return Object.fromEntries(keys.map((key) => [key, rows.map((row) => packed((row as Fields)[key]))]));
}

function packed(value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : { $number: String(value) };
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Float64Array && value.length > MOST_WRITTEN_OUT) return { $bytes: base64Of(value) };
  if (ArrayBuffer.isView(value)) {
    const spelled = (item: number): unknown =>
      Number.isFinite(item) ? item : Number.isNaN(item) ? null : String(item);
    return { $array: value.constructor.name, values: Array.from(value as Float64Array, spelled) };
  }
  if (Array.isArray(value))
    return isTable(value) ? { $columns: columnsOf(value, Object.keys(value[0])) } : value.map(packed);
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, packed(item)]])),
  );
}

function base64Of({ buffer, byteOffset, byteLength }: Float64Array): string {
  return btoa(strFromU8(new Uint8Array(buffer, byteOffset, byteLength), true));
}

function isTable(items: readonly unknown[]): boolean {
  const isRow = (item: unknown): item is object =>
    typeof item === "object" && item !== null && !Array.isArray(item) && !ArrayBuffer.isView(item);
  if (items.length < 2 || !isRow(items[0])) return false;
  const heading = Object.keys(items[0]).join();
  return heading !== "" && items.every((item) => isRow(item) && Object.keys(item).join() === heading);
}

function unpacked(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(unpacked);
  const { $number, $array, $bytes, $columns, values } = value as Fields;
  if ($number) return Number($number);
  if ($bytes) return new Float64Array(strToU8(atob(String($bytes)), true).buffer);
  if ($array) {
    const numbers = (values as unknown[]).map((item) => (item === null ? NaN : Number(item)));
    return new typedArrays[$array as keyof typeof typedArrays](numbers);
  }
  if (!$columns) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unpacked(item)]));
  const columns = Object.entries($columns as Record<string, unknown[]>);
  const blank = blankRow<Fields>(columns.map(([key]) => key));
  return columns[0][1].map((_, place) => {
    const row = { ...blank };
    for (const [key, column] of columns) row[key] = unpacked(column[place]);
    return row;
  });
}
