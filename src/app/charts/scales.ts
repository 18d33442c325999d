import { extent, tickStep } from "d3-array";
import { format } from "d3-format";
import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3-scale";
import { short } from "../../messages/numbers.js";

export interface Axis {
  /** The values at the two ends, the left or bottom one first. Values beyond them are drawn at the edge. */
  domain: readonly [number, number];
  isLog?: boolean;
  label?: string;
  write?(value: number): string;
  ticks?: readonly number[];
  /** The ticks are the names of rows rather than numbers, and get fainter grid lines. */
  isNames?: boolean;
}

export type Scale = ScaleContinuousNumeric<number, number>;

export function scaleOf({ domain, isLog }: Axis, from = 0, to = 1): Scale {
  return (isLog ? scaleLog() : scaleLinear()).domain(domain).range([from, to]).clamp(true);
}

/** The range of the known values, with a little room at each end. */
export function domainOf(values: Iterable<number | null | undefined>, isLog = false): [number, number] {
  const [least, greatest] = extent(values, (value) =>
    Number.isFinite(value) && !(isLog && Number(value) <= 0) ? value : undefined,
  );
  if (least === undefined) return isLog ? [1, 10] : [0, 1];
  if (isLog) {
    const factor = Math.max(1.08, (greatest / least) ** 0.04);
    return [least / factor, greatest * factor];
  }
  const room = 0.04 * (greatest - least || Math.abs(least) || 1);
  return [least === 0 ? 0 : least - room, greatest + room];
}

/** 1, 2 or 5 times a power of ten. */
export function roundStep(rough: number): number {
  return tickStep(0, rough, 1);
}

/** About `count` round values. A log scale offers more ticks than it has room to name, and those are left out. */
export function ticksOf(axis: Axis, count: number): readonly number[] {
  if (axis.ticks) return axis.ticks;
  const scale = scaleOf(axis);
  const named = scale.tickFormat(count);
  return scale.ticks(count).filter((tick) => named(tick) !== "");
}

const withPrefix = format(".4~s");
const SIZES: Readonly<Record<string, string>> = { M: "m", G: "bn", T: "tn" };

/** Short enough for an axis: 2,500,000 is 2.5m. */
export function compact(value: number): string {
  const size = Math.abs(value);
  return size >= 1e15 || size < 1e6 ? short(value, 4) : withPrefix(value).replace(/[MGT]/, (prefix) => SIZES[prefix]);
}

/** No more than `most` of some items, evenly spread and with both ends. */
export function thinned<Item>(items: readonly Item[], most: number): readonly Item[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, place) => items[Math.round((place * (items.length - 1)) / (most - 1))]);
}
