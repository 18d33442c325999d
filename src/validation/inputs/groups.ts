import { type Input, inputOf } from "../../analysis/provenance.js";
import { looseMatchNotice, matchCodes } from "../../io/table/join.js";
import { type TableData, tableFrom } from "../../io/table/memory.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere } from "../../numerics/vectors.js";
import { readAreaRows } from "../../survey/areas/area-rows.js";
import type { Guesses } from "../../survey/areas/key.js";
import { hasKeyColumns } from "../../survey/areas/key-columns.js";
import type { Candidate } from "../candidates.js";
import type { AreaFile } from "./area-file.js";

interface GroupOptions extends Guesses {
  area?: string;
  group?: string;
  frame?: TableData;
  frameArea?: string;
}

/** Each validation area's group: from the frame, else the estimates, else the validation file. */
export function groupsOf(
  options: GroupOptions,
  { file, index }: Candidate,
  samples: AreaFile,
  notices: Notice[],
  inputs: Input[],
): (string | null)[] | undefined {
  const { group, frame } = options;
  if (group === undefined) return undefined;
  const codes = samples.codes.map((code, place) => file.codes[index[place]] ?? code);
  const groups = frame
    ? groupsInFrame({ ...options, group, frame }, codes, file.name, notices, inputs)
    : file.groups
      ? Array.from(index, (area) => file.groups?.[area] ?? null)
      : samples.groups;
  if (!groups) {
    throw new AreawiseError(
      "unknown-column",
      `${mention("group")} ${quoted(group)} is not a column about areas in ${file.name} or ${samples.name}. Check its name, or add ${mention("frame", "FILE")}, with one row for each area and that column.`,
      { column: group },
    );
  }
  const without = indicesWhere(codes.length, (place) => index[place] >= 0 && groups[place] === null);
  if (without.length > 0) {
    const message = `${counted(without.length, "area has", "areas have")} no ${quoted(group)}, and so count only in the overall figures: ${listed(without.map((place) => codes[place]))}.`;
    notices.push({ code: "no-group", message, areas: without });
  }
  return groups;
}

export function groupsInFrame(
  { area, group, frame, frameArea, keepTotals, keepCodes }: GroupOptions & { group: string; frame: TableData },
  codes: readonly string[],
  fromName: string,
  notices: Notice[],
  inputs: Input[],
): (string | null)[] {
  const table = tableFrom(frame, "the frame");
  const rows = readAreaRows(table, {
    area: frameArea ?? (area !== undefined && hasKeyColumns(table, area) ? area : "area"),
    areaOption: "frameArea",
    keepTotals,
    keepCodes,
    measures: [],
    attributes: [{ name: group, option: "group", kind: "text" }],
  });
  const { index, loose } = matchCodes(codes, rows.areas);
  if (index.every((place) => place < 0)) {
    throw new AreawiseError(
      "no-matching-areas",
      `No area of ${fromName} is in ${table.name}: one has codes like ${quoted(codes[0])}, the other like ${quoted(rows.areas[0])}. Check ${mention("frameArea")}.`,
      { file: table.name },
    );
  }
  const looseNotice = looseMatchNotice(loose, fromName, table.name);
  notices.push(...rows.notices, ...(looseNotice ? [looseNotice] : []));
  inputs.push(inputOf("frame", table, rows.sha256));
  return rows.attribute(0, index, codes).texts ?? [];
}
