import { inputOf } from "../../analysis/provenance.js";
import type { LoadedAreas } from "../../analysis/study/load-areas.js";
import { lookUpColumn } from "../../io/table/columns.js";
import { tableFrom } from "../../io/table/memory.js";
import type { Table } from "../../io/table/table.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice } from "../../messages/notices.js";
import { indicesWhere } from "../../numerics/vectors.js";
import { type AreaRows, type AttributeRequest, readAreaRows } from "../../survey/areas/area-rows.js";
import { listAreas } from "../../survey/areas/frame.js";
import type { SourceOptions } from "./source.js";

/** A table's rows, with the columns that were read from it. */
export interface ReadRows {
  rows: AreaRows;
  requests: readonly AttributeRequest[];
}

/** Reads from the frame the columns that it has, and those that `other` lacks. */
export function frameFor(
  options: SourceOptions,
  wanted: readonly AttributeRequest[],
  other?: Table,
): ReadRows | undefined {
  if (options.frame === undefined) return undefined;
  const table = tableFrom(options.frame, "the frame");
  const has = (source: Table | undefined, name: string): boolean =>
    !!source && lookUpColumn(source, name) !== undefined;
  const requests = wanted.filter(({ name }) => has(table, name) || !has(other, name));
  const rows = readAreaRows(table, {
    area: options.frameArea ?? options.area ?? "area",
    areaOption: "frameArea",
    where: options.frameWhere,
    whereOption: "frameWhere",
    keepTotals: options.keepTotals,
    keepCodes: options.keepCodes,
    measures: [],
    attributes: requests,
  });
  return { rows, requests };
}

/** The areas that have a true value, joined to the frame. `order` is each one's place in `known.areas`. */
export function framed(
  table: Table,
  known: { areas: string[]; labels?: (string | undefined)[]; notices: Notice[]; sha256: string | null },
  frame: ReadRows | undefined,
  own?: ReadRows,
): { loaded: LoadedAreas; order: Int32Array } {
  const list = listAreas({ ...known, columns: [] }, table.name, frame?.rows, own?.rows.totals);
  const kept = indicesWhere(list.codes.length, (area) => list.inSample[area] >= 0);
  const place = new Map(kept.map((from, to) => [from, to]));
  const placed = (areas: Iterable<number>): number[] => [...areas].flatMap((area) => place.get(area) ?? []);
  const codes = kept.map((area) => list.codes[area]);
  const [order, inFrame] = [list.inSample, list.inFrame].map((source) => Int32Array.from(kept, (area) => source[area]));
  const notices = [...known.notices, ...(frame?.rows.notices ?? []), ...list.notices].map((notice) => ({
    ...notice,
    areas: notice.areas && placed(notice.areas),
  }));
  const unknown = list.codes.filter((_, area) => !place.has(area));
  if (unknown.length > 0) {
    notices.push({
      code: "no-true-value",
      message: `${counted(unknown.length, "area")} of the frame had to be left out, since ${table.name} gives no true value there: ${listed(unknown)}.`,
      areas: undefined,
    });
  }
  const loaded: LoadedAreas = {
    direct: {
      areas: codes,
      labels: known.labels && Array.from(order, (from) => known.labels?.[from]),
      columns: [],
      notices: [],
      sha256: known.sha256,
    },
    shown: Int32Array.from(placed(list.shown)),
    attribute(option, name) {
      for (const [read, source] of [
        [frame, inFrame],
        [own, order],
      ] as const) {
        const index = read?.requests.findIndex((request) => request.option === option && request.name === name) ?? -1;
        if (read && index >= 0) return read.rows.attribute(index, source, codes);
      }
      throw new Error(`The column ${name} of ${mention(option)} was not read.`);
    },
    notices,
    inputs: [
      inputOf("data", table, known.sha256),
      ...(frame ? [inputOf("frame", frame.rows.table, frame.rows.sha256)] : []),
    ],
  };
  return { loaded, order };
}
