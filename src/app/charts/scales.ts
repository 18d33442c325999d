import { short } from "../../messages/numbers.js";
import { clamp } from "../../numerics/vectors.js";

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

export type Scale = (value: number) => number;

export function scaleOf({ domain, isLog }: Axis, from: number, to: number): Scale {
  const warp = isLog ? (value: number): number => Math.log(Math.max(value, 1e-300)) : (value: number): number => value;
  const [start, end] = domain.map(warp);
  return (value) => Math.round(10 * (from + (to - from) * clamp((warp(value) - start) / (end - start), 0, 1))) / 10;
}

/** The range of the known values, with a little room at each end. */
export function domainOf(values: Iterable<number | null | undefined>, isLog = false): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    if (typeof value !== "number" || !Number.isFinite(value) || (isLog && value <= 0)) continue;
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
  }
  if (least > greatest) return isLog ? [1, 10] : [0, 1];
  if (isLog) {
    const factor = Math.max(1.08, (greatest / least) ** 0.04);
    return [least / factor, greatest * factor];
  }
  const room = 0.04 * (greatest - least || Math.abs(least) || 1);
  return [least === 0 ? 0 : least - room, greatest + room];
}

/** 1, 2 or 5 times a power of ten. */
export function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * (rough > 7 * power ? 10 : rough > 3.2 * power ? 5 : rough > 1.4 * power ? 2 : 1);
}

export function ticksOf({ domain, isLog, ticks }: Axis, count: number): readonly number[] {
  if (ticks) return ticks;
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  const between = (step: number, from: number, to: number): number[] =>
    Array.from({ length: Math.floor(to / step + 1e-9) - Math.ceil(from / step - 1e-9) + 1 }, (_, place) =>
      Number(((Math.ceil(from / step - 1e-9) + place) * step).toPrecision(12)),
    );
  if (!isLog || high / low < 4) return between(roundStep((high - low) / count), low, high);
  const decades = Math.log10(high / low);
  const multiples = 3 * decades <= count + 2 ? [1, 2, 5] : 2 * decades <= count + 1 ? [1, 3] : [1];
  return between(Math.ceil(decades / (count + 1)), Math.floor(Math.log10(low)), Math.log10(high))
    .flatMap((power) => multiples.map((multiple) => Number(`${multiple}e${power}`)))
    .filter((tick) => tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9));
}

/** Short enough for an axis: 2,500,000 is 2.5m. */
export function compact(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || size < 1e6) return short(value, 4);
  const [divisor, suffix] = size >= 1e9 ? [1e9, "bn"] : [1e6, "m"];
  return `${short(value / divisor, 4)}${suffix}`;
}

/** No more than `most` of some items, evenly spread and with both ends. */
export function thinned<Item>(items: readonly Item[], most: number): readonly Item[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, place) => items[Math.round((place * (items.length - 1)) / (most - 1))]);
}

/** About how wide some text is at the charts' size. Ideographs are twice as wide as letters. */
export function textWidth(text: string): number {
  return 6.4 * (text.length + (text.match(/[\u2e80-\ud7af]/g)?.length ?? 0));
}

export function shortened(text: string, width: number): string {
  const letters = [...text];
  if (textWidth(text) <= width) return text;
  return `${letters.slice(0, Math.max(1, Math.floor((letters.length * width) / textWidth(text)) - 1)).join("")}…`;
}
