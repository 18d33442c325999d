import type { SchemaElement } from "hyparquet/src/types.js";
import { fromFloat32 } from "../bytes/byte-reader.js";
import type { ShownNumber } from "../cells/cells.js";
import { localTimes } from "./time-zones.js";

const MOST_DECIMALS = 400;

/** How to get a column's cells from what hyparquet decodes. */
export interface ColumnValues {
  /** The column as hyparquet is to see it. */
  element: SchemaElement;
  /** Whether plain bytes are text. */
  utf8: boolean;
  /** For a value that is not null. */
  toCell?: (value: never) => unknown;
  /** It holds instants, and the file does not say in which time zone they were taken. */
  lacksZone?: boolean;
}

export function columnValues(element: SchemaElement, zone: string | undefined): ColumnValues {
  const { type, converted_type: converted, logical_type: logical } = element;
  if (converted === "DECIMAL" || logical?.type === "DECIMAL") {
    const scale = logical?.type === "DECIMAL" ? logical.scale : (element.scale ?? 0);
    if (!(scale >= 0 && scale <= MOST_DECIMALS)) throw new Error("a column's decimals are not valid");
    return {
      element: { ...element, converted_type: undefined, logical_type: undefined },
      utf8: false,
      toCell: (unscaled: number | bigint | Uint8Array) => decimalCell(unscaled, scale),
    };
  }
  if (type === "FLOAT") return { element, utf8: true, toCell: fromFloat32 };
  const isInstant =
    logical?.type === "TIMESTAMP" ? logical.isAdjustedToUTC : type === "INT96" || converted?.startsWith("TIMESTAMP");
  const toCell = isInstant && zone !== undefined ? localTimes(zone) : undefined;
  return { element, utf8: true, toCell, lacksZone: isInstant && !toCell };
}

/** The nearest double, with the exact digits as its text if the double would not give them back. */
function decimalCell(unscaled: number | bigint | Uint8Array, scale: number): number | ShownNumber {
  const whole = unscaled instanceof Uint8Array ? twosComplement(unscaled) : BigInt(unscaled);
  const value = Number(`${whole}e-${scale}`);
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, "0");
  if (digits.length <= 15) return value;
  const point = digits.length - scale;
  const text = `${whole < 0n ? "-" : ""}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, "");
  return text === String(value) ? value : { value, text, percent: false };
}

function twosComplement(bigEndian: Uint8Array): bigint {
  if (bigEndian.length > MOST_DECIMALS) throw new Error("a decimal is too long");
  let value = 0n;
  for (const byte of bigEndian) value = (value << 8n) | BigInt(byte);
  return BigInt.asIntN(8 * bigEndian.length, value);
}
