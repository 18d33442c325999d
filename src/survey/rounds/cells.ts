// A cell is one round of one area. An area's cells are kept together, earliest first.
import { KEY_SEPARATOR } from "../../io/table/join.js";
import { tabulate } from "../../numerics/vectors.js";
import type { AreaRows } from "../areas/area-rows.js";
import type { DirectColumn, DirectEstimates } from "../direct/direct.js";

/** A survey's direct estimates with one entry for each cell that it has, in any order. */
export interface SurveyCells {
  direct: DirectEstimates;
  areas: string[];
  labels?: (string | undefined)[];
  /** The periods as the file labels them, and as it codes them. */
  periods: { name: string; code: string }[];
  /** For each period in turn: each area's entry in `direct`, or -1. */
  entries: Int32Array[];
}

/** From a table of areas that was read with each period as a subpopulation. */
export function cellsOfTable(read: DirectEstimates, { groups }: AreaRows, name: string): SurveyCells {
  const { areas, labels } = read;
  const columns = groups.map((group) => read.columns.find((column) => column.name === group.name) as DirectColumn);
  const stacked = (of: (column: DirectColumn) => Float64Array | undefined): Float64Array => {
    const parts = columns.map(of);
    return tabulate(
      columns.length * areas.length,
      (at) => parts[Math.floor(at / areas.length)]?.[at % areas.length] ?? NaN,
    );
  };
  const column: DirectColumn = {
    ...columns[0],
    name,
    estimate: stacked(({ estimate }) => estimate),
    variance: stacked(({ variance }) => variance),
    exact: stacked(({ exact }) => exact),
    withBounds: columns.some(({ withBounds }) => withBounds)
      ? {
          estimate: stacked((one) => (one.withBounds ?? one).estimate),
          variance: stacked((one) => (one.withBounds ?? one).variance),
        }
      : undefined,
    sizes: columns[0].sizes && {
      respondents: stacked(({ sizes }) => sizes?.respondents),
      effective: stacked(({ sizes }) => sizes?.effective),
      weight: stacked(({ sizes }) => sizes?.weight),
      withinVariance: stacked(({ sizes }) => sizes?.withinVariance),
    },
  };
  // These notices name an area and not a round, so they go with every round of it.
  const notices = read.notices.map((notice) => ({
    ...notice,
    areas: notice.areas?.flatMap((area) => columns.map((_, k) => k * areas.length + area)),
  }));
  return {
    direct: { areas: columns.flatMap(() => areas), columns: [column], notices, sha256: read.sha256 },
    areas,
    labels,
    periods: groups,
    entries: columns.map((_, k) => Int32Array.from(areas, (_, area) => k * areas.length + area)),
  };
}

/** From records that were read with the period as the first part of the area's key. */
export function cellsOfRecords(direct: DirectEstimates): SurveyCells {
  const areas = new Map<string, { place: number; label: string | undefined }>();
  const periods = new Map<string, { name: string; code: string; entries: [area: number, entry: number][] }>();
  direct.areas.forEach((key, entry) => {
    const [code, area] = splitKey(key);
    const [name, label] = splitKey(direct.labels?.[entry] ?? key);
    if (!areas.has(area)) areas.set(area, { place: areas.size, label: label === area ? undefined : label });
    if (!periods.has(code)) periods.set(code, { name, code, entries: [] });
    periods.get(code)?.entries.push([areas.get(area)?.place ?? -1, entry]);
  });
  const labels = Array.from(areas.values(), ({ label }) => label);
  return {
    direct,
    areas: [...areas.keys()],
    labels: labels.some((label) => label !== undefined) ? labels : undefined,
    periods: [...periods.values()],
    entries: Array.from(periods.values(), ({ entries }) => {
      const ofAreas = new Int32Array(areas.size).fill(-1);
      for (const [area, entry] of entries) ofAreas[area] = entry;
      return ofAreas;
    }),
  };
}

/** The period, and then the area. A year written as "2022 / 23" holds the separator itself. */
function splitKey(key: string): [string, string] {
  const [whole, first, second] = /^(\d{4}) \/ (\d\d|\d{4})(?= \/ )/.exec(key) ?? [];
  const isSplitYear = whole !== undefined && String(Number(first) + 1).endsWith(second);
  const end = isSplitYear ? whole.length : key.indexOf(KEY_SEPARATOR);
  return [key.slice(0, end), key.slice(end + KEY_SEPARATOR.length)];
}
