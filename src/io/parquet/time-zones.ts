import type { KeyValue } from "hyparquet/src/types.js";

const ARROW_TIMESTAMP = 10;
const QUARTER_HOUR = 900_000;

/**
 * The time zone of each column that has one. Parquet itself stores only UTC, but files from Arrow, pandas, polars and
 * R carry Arrow's schema, which names the zone. That is a FlatBuffer, laid out in Arrow's Message.fbs and Schema.fbs.
 */
export function timeZones(metadata: readonly KeyValue[] | undefined): Map<string, string> {
  const zones = new Map<string, string>();
  const encoded = metadata?.find(({ key }) => key === "ARROW:schema")?.value;
  if (!encoded) return zones;
  try {
    const bytes = Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
    const view = new DataView(bytes.buffer);
    const follow = (at: number): number => at + view.getUint32(at, true);
    const member = (table: number, index: number): number => {
      const slots = table - view.getInt32(table, true);
      const offset = 4 + 2 * index < view.getUint16(slots, true) ? view.getUint16(slots + 4 + 2 * index, true) : 0;
      return offset === 0 ? -1 : table + offset;
    };
    const text = (at: number): string =>
      at < 0 ? "" : new TextDecoder().decode(bytes.subarray(follow(at) + 4, follow(follow(at)) + 4));
    const message = follow(view.getInt32(0) === -1 ? 8 : 4);
    const fields = follow(member(follow(member(message, 2)), 1));
    for (let index = 0; index < view.getUint32(fields, true); index++) {
      const field = follow(fields + 4 + 4 * index);
      const zone = bytes[member(field, 2)] === ARROW_TIMESTAMP ? text(member(follow(member(field, 3)), 1)) : "";
      if (zone !== "") zones.set(text(member(field, 0)), zone);
    }
  } catch {
    // The schema is only an aid. Without it, times are read in UTC and a notice says so.
  }
  return zones;
}

/** Writes an instant as the clocks of a zone showed it. Undefined if the zone is not known here. */
export function localTimes(zone: string): ((time: Date) => Date | string) | undefined {
  const offsetAt = offsetsOf(zone);
  if (!offsetAt) return undefined;
  const offsets = new Map<number, string>();
  return (time) => {
    if (Number.isNaN(time.getTime())) return time;
    // Asking for an offset is slow, and clocks change only on a quarter hour.
    const quarter = Math.floor(time.getTime() / QUARTER_HOUR);
    const offset = offsets.get(quarter) ?? offsetAt(time);
    offsets.set(quarter, offset);
    const [hours, minutes, seconds = 0] = offset.slice(1).split(":").map(Number);
    const shift = (offset[0] === "-" ? -1000 : 1000) * (3600 * hours + 60 * minutes + seconds);
    if (shift === 0) return time;
    const local = new Date(time.getTime() + shift).toJSON() ?? "";
    return local.replace("T00:00:00.000Z", "").replace("Z", offset);
  };
}

/** A zone's offset from UTC at any instant, such as "+01:00". */
function offsetsOf(zone: string): ((time: Date) => string) | undefined {
  if (/^[+-]\d\d:\d\d$/.test(zone)) return () => zone;
  try {
    const format = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
    return (time) => /[+-]\d\d:[\d:]+/.exec(format.format(time).replace("\u2212", "-"))?.[0] ?? "+00:00";
  } catch {
    return undefined;
  }
}
