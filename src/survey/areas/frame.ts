import { looseForm, looseMatchNotice, matchCodes, withoutZeroDecimals } from "../../io/table/join.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere } from "../../numerics/vectors.js";
import { type DirectEstimates, sortedOrder } from "../direct/direct.js";
import type { AreaRows } from "./area-rows.js";

/** The areas of the sample and of the frame together, in sorted order, so that no result depends on a file's order. */
export interface AreaList {
  codes: string[];
  /** Each area's position in the sample and in the frame, or -1. */
  inSample: Int32Array;
  inFrame: Int32Array;
  /** The order in which to show them: the frame's, else the sample file's. */
  shown: Int32Array;
  notices: Notice[];
}

/** `totals` are the codes that the sample's table showed to be totals, and that are therefore no areas of the frame. */
export function listAreas(
  direct: DirectEstimates,
  sampleName: string,
  frame?: AreaRows,
  totals: readonly string[] = [],
): AreaList {
  const codes = [...(frame?.areas ?? direct.areas)];
  const listedCount = codes.length;
  const source = codes.map((_, i) => (frame ? -1 : i));
  const notices: Notice[] = [];
  if (frame) {
    matchToFrame(direct, sampleName, frame, notices).forEach((place, area) => {
      if (place >= 0) source[place] = area;
      else source[codes.push(direct.areas[area]) - 1] = area;
    });
    // Where only the frame's codes have become "1001.0", the sample's spelling is the better one to show.
    const isDamaged = (code: string, place: number): boolean =>
      source[place] >= 0 && code !== direct.areas[source[place]] && code !== withoutZeroDecimals(code);
    if (codes.some(isDamaged))
      for (const [place, code] of codes.entries())
        codes[place] = direct.areas[source[place]] ?? withoutZeroDecimals(code);
  }
  const totalForms = new Set(totals.map(looseForm));
  const isArea = (place: number): boolean =>
    source[place] >= 0 || totals.length === 0 || !totalForms.has(looseForm(codes[place]));
  const order = sortedOrder(codes).filter(isArea);
  const areaAt = new Int32Array(codes.length).fill(-1);
  order.forEach((place, area) => {
    areaAt[place] = area;
  });
  const shown = areaAt.filter((area) => area >= 0);
  const sorted = Array.from(order, (place) => codes[place]);
  const strays = indicesWhere(order.length, (area) => order[area] >= listedCount);
  if (frame && strays.length > 0) {
    notices.push({
      code: "not-in-frame",
      message: `${counted(strays.length, "area")} of ${sampleName} ${strays.length === 1 ? "is" : "are"} not in ${frame.table.name}, and kept: ${listed(strays.map((area) => sorted[area]))}. Check the spelling.`,
      areas: strays,
      note: "not in the frame",
    });
  }
  const inFrame = order.map((place) => (frame && place < listedCount ? place : -1));
  return { codes: sorted, inSample: order.map((place) => source[place]), inFrame, shown, notices };
}

/** By code or, where the sample's codes have value labels and more of those match, by label. */
export function matchToFrame(
  { areas, labels }: DirectEstimates,
  sampleName: string,
  frame: AreaRows,
  notices: Notice[],
  areaOption = "frameArea",
): Int32Array {
  const matched = (index: Int32Array): number => index.filter((place) => place >= 0).length;
  let match = matchCodes(areas, frame.areas);
  const names = labels?.map((label, area) => label ?? areas[area]);
  if (names && matched(match.index) < areas.length && new Set(names).size === names.length) {
    const byLabel = matchCodes(names, frame.areas);
    if (matched(byLabel.index) > matched(match.index)) {
      match = byLabel;
      notices.push({
        code: "matched-by-label",
        message: `The areas of ${sampleName} were matched to ${frame.table.name} by their value labels, not their codes.`,
      });
    }
  }
  if (matched(match.index) === 0) {
    throw new AreawiseError(
      "no-matching-areas",
      `No area of ${sampleName} is in ${frame.table.name}: one has codes like ${quoted(areas[0])}, the other like ${quoted(frame.areas[0])}. Check ${mention("area")} and ${mention(areaOption)}.`,
      { file: frame.table.name },
    );
  }
  const loose = looseMatchNotice(match.loose, sampleName, frame.table.name);
  if (loose) notices.push(loose);
  return match.index;
}
