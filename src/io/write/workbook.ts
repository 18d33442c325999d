import { AreawiseError } from "../../messages/errors.js";
import { counted, grouped } from "../../messages/notices.js";
import { isRecord } from "../table/memory.js";
import type { Cell } from "./csv.js";
import { MOST_DECIMALS, type Sheet, xlsxBytes } from "./xlsx-parts.js";

export interface WorkbookContent {
  tables: readonly { name: string; rows: readonly object[]; lead?: readonly string[] }[];
  summary: object;
  warnings: readonly { code: string; message: string; areas?: readonly unknown[] | null }[];
  provenance: object;
}

const SHEET_ROWS = 1_048_575;
const LONGEST_LIST = 30_000;
const WIDEST_COLUMN = 70;

/** A sheet for each table, then the summary, the warnings and the provenance. Numbers keep all their digits. */
export async function workbookBytes(result: WorkbookContent): Promise<Uint8Array> {
  const warnings = result.warnings.map(({ code, message, areas }) => [message, code, joinedList(areas ?? [])]);
  const sheets = [
    ...result.tables.map(({ name, rows, lead }) => ({ ...tableSheet(name, rows), lead })),
    listSheet("Summary", ["Item", "Value"], flattened(result.summary, "")),
    listSheet("Warnings", ["Warning", "Code", "Areas"], warnings.length > 0 ? warnings : [["None.", null, null]]),
    listSheet("Provenance", ["Item", "Value"], flattened(result.provenance, "")),
  ];
  const names = new Set<string>();
  for (const sheet of sheets) {
    const stem =
      sheet.name
        .replace(/[\\/?*:[\]']/g, " ")
        .trim()
        .slice(0, 28) || "Results";
    sheet.name = stem;
    for (let copy = 2; names.has(sheet.name.toLowerCase()); copy++) sheet.name = `${stem} ${copy}`;
    names.add(sheet.name.toLowerCase());
  }
  return xlsxBytes(sheets);
}

/** "directSe" is "Direct SE". Keys that are not in camelCase are users' own, and stay as they are. */
function heading(key: string): string {
  if (!/^[a-z][a-zA-Z\d]*$/.test(key)) return key;
  const words = key
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\b(?:se|mse|rmse|cv|aic|bic|moe|fpc)\b/g, (initials) => initials.toUpperCase())
    .replace("sha256", "SHA-256")
    .replace("break even", "break-even");
  return words[0].toUpperCase() + words.slice(1);
}

function cellOf(value: unknown): Cell {
  if (typeof value === "number") return Number.isFinite(value) ? value : null;
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (value === null || value === undefined) return null;
  if (Array.isArray(value)) return joinedList(value);
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** A cell holds 32,767 characters, so a longer list says how many items it leaves out. */
function joinedList(items: readonly unknown[]): string {
  let length = 0;
  const texts = items.map((item) => String(cellOf(item) ?? ""));
  const shown = texts.filter((text) => {
    length += text.length + 2;
    return length < LONGEST_LIST;
  });
  const left = texts.length - shown.length;
  return shown.join(", ") + (left > 0 ? ` and ${grouped(String(left))} more` : "");
}

/** One row for each value, named by its path. An item of a list goes by its first field, if that is text. */
function flattened(value: unknown, path: string): Cell[][] {
  const under = (name: string): string => (path === "" ? name : `${path} › ${name}`);
  if (isRecord(value)) return Object.entries(value).flatMap(([key, item]) => flattened(item, under(heading(key))));
  if (Array.isArray(value) && value.some((item) => typeof item === "object" && item !== null)) {
    return value.flatMap((item, at) => {
      const [first, ...rest] = isRecord(item) ? Object.entries(item) : [];
      if (typeof first?.[1] !== "string" || rest.length === 0) return flattened(item, under(String(at + 1)));
      return flattened(Object.fromEntries(rest), under(first[1]));
    });
  }
  const cell = cellOf(value);
  return cell === null || cell === "" ? [] : [[path, cell]];
}

/** Enough decimals to show a typical value to three figures. */
function decimalsFor(values: readonly number[]): number {
  if (values.every(Number.isInteger)) return 0;
  const sizes = Float64Array.from(values.filter(Boolean), Math.abs).sort();
  return Math.min(MOST_DECIMALS, Math.max(0, 2 - Math.floor(Math.log10(sizes[sizes.length >> 1]))));
}

const MONEY = ["award", "ask", "shortfall"];

/** Sums of money all have the same decimals, and show their cents if they were rounded to them. */
function moneyDecimals(amounts: readonly number[]): number {
  const hasCents = !amounts.every(Number.isInteger) && amounts.every((amount) => Number(amount.toFixed(2)) === amount);
  return hasCents ? 2 : decimalsFor(amounts);
}

const ON_ESTIMATE_SCALE = ["direct", "lower", "upper", "policyEstimate"];

function tableSheet(name: string, records: readonly object[]): Sheet {
  if (records.length > SHEET_ROWS) {
    throw new AreawiseError(
      "limit-exceeded",
      `A sheet holds ${counted(SHEET_ROWS, "row")} at most, and there are ${grouped(String(records.length))}. Write a .csv file instead.`,
    );
  }
  const keys = Object.keys(records[0] ?? {});
  const rows = records.map((record) => keys.map((key) => cellOf((record as Record<string, unknown>)[key])));
  const numbers = keys.map((_, column) => rows.map((row) => row[column]).filter((cell) => typeof cell === "number"));
  const decimals = keys.map((key, column) => {
    const guide = ON_ESTIMATE_SCALE.includes(key) && keys.includes("estimate") ? keys.indexOf("estimate") : column;
    if (MONEY.includes(key))
      return moneyDecimals(keys.flatMap((other, at) => (MONEY.includes(other) ? numbers[at] : [])));
    return key === "probability" || key === "shrinkage" ? 3 : decimalsFor(numbers[guide]);
  });
  const header = keys.map(heading);
  const widths = keys.map((_, column) => {
    const shown = (cell: Cell): number =>
      typeof cell === "number"
        ? Math.min(20, grouped(cell.toFixed(decimals[column])).length)
        : String(cell ?? "").length;
    // The header leaves room for its filter button.
    return Math.min(
      WIDEST_COLUMN,
      2 + rows.reduce((most, row) => Math.max(most, shown(row[column])), header[column].length + 3),
    );
  });
  return {
    name: heading(name),
    header,
    rows,
    widths,
    filter: rows.length > 0,
    styleOf: (value, column) => ({
      right: numbers[column].length > 0,
      decimals: typeof value === "number" && Math.abs(value) < 1e13 ? decimals[column] : undefined,
      wrap: typeof value === "string" && value.length > WIDEST_COLUMN,
    }),
  };
}

/** The decimals of a number that is in no column of its kind. A tiny one is left to the spreadsheet, which gives it an exponent. */
function ownDecimals(value: number): number | undefined {
  if (Math.abs(value) >= 1e4) return 0;
  return Number.isInteger(value) || Math.abs(value) <= 1e-7
    ? undefined
    : Math.min(MOST_DECIMALS, decimalsFor([value]) + 1);
}

function listSheet(name: string, header: string[], rows: Cell[][]): Sheet {
  const widths = header.map((title, column) =>
    Math.min(
      WIDEST_COLUMN,
      2 + rows.reduce((most, row) => Math.max(most, String(row[column] ?? "").length), title.length),
    ),
  );
  return {
    name,
    header,
    rows,
    widths,
    filter: false,
    styleOf: (value) => ({
      decimals: typeof value === "number" ? ownDecimals(value) : undefined,
      wrap: typeof value === "string" && value.length > WIDEST_COLUMN - 2,
    }),
  };
}
