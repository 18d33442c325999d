import { UNKEYED_AREA, wordsOf } from "../../io/geo/gal.js";
import { asRName, isCounting, looksLikeMatrix, readNeighbourMatrix } from "../../io/geo/neighbour-matrix.js";
import { programStyle } from "../../io/table/collector.js";
import { readColumns, type WholeColumns } from "../../io/table/columns.js";
import { looseMatchNotice, matchCodes } from "../../io/table/join.js";
import { cellsFrom, type TableData, tableFrom, tableOfCells } from "../../io/table/memory.js";
import { ROW_NAMES } from "../../io/table/row-names.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { neighboursFromPairs } from "../../models/area/spatial/neighbours.js";
import type { Neighbours } from "../../models/model.js";
import { indicesWhere } from "../../numerics/vectors.js";
import { type Input, inputOf } from "../provenance.js";

/** A table this wide can only be a matrix. It is then read just once, as a large one from a pipe must be. */
const MATRIX_COLUMNS = 1000;

export interface KnownAreas {
  codes: readonly string[];
  /** The areas in the order of the table that lists them. Respondents' records without a frame give no order. */
  fileOrder: Int32Array | undefined;
}

/** Pairs of areas, each by its place among the known ones, or -1. */
interface Pairs {
  from: ArrayLike<number>;
  to: ArrayLike<number>;
  unknown: string[];
  notices: Notice[];
  howMatched: Notice | undefined;
  sha256: string | null;
}

/** The area that each code or row stands for, or -1, with a notice if that took a guess. */
interface Match {
  index: Int32Array;
  howMatched: Notice | undefined;
}

/** Neighbours from a table of pairs, a GAL file or a square matrix. */
export function readNeighbours(
  data: TableData,
  areas: KnownAreas,
): { neighbours: Neighbours; notices: Notice[]; input: Input } {
  const given = tableFrom(data, "the table of neighbours");
  const table = given.columns.length > 1 ? given : splitAtSpaces(given);
  const file = table.name;
  const whole = table.columns.length < MATRIX_COLUMNS ? readColumns(table, { numbers: [], texts: [0, 1] }) : undefined;
  const isPairs = whole && !looksLikeMatrix(table, whole.rows, whole.texts[1]);
  const { from, to, unknown, notices, howMatched, sha256 } = isPairs
    ? listedPairs(table, whole, areas)
    : matrixPairs(table, areas);
  const usable = indicesWhere(from.length, (pair) => from[pair] >= 0 && to[pair] >= 0);
  if (usable.length < from.length) {
    const why = unknown.length > 0 ? `name unknown areas (${listed(unknown)}) or lack a code` : "lack a code";
    const message = `${file}: ${counted(from.length - usable.length, "pair was", "pairs were")} left out because they ${why}. A ${mention("frame")} can bring unsampled areas in.`;
    notices.push({ code: "unknown-neighbours", message });
  }
  if (howMatched) notices.push(howMatched);
  const neighbours = neighboursFromPairs(
    areas.codes.length,
    usable.map((pair) => from[pair]),
    usable.map((pair) => to[pair]),
  );
  return { neighbours, notices, input: inputOf("neighbours", table, sha256) };
}

/** Matrices are often written with spaces between their cells, and are then read as one column. */
function splitAtSpaces(table: Table): Table {
  const file = table.name;
  const { texts, sha256, notices } = readColumns(table, { numbers: [], texts: [0] });
  const [header, ...rows] = [
    table.columns[0],
    ...Array.from(texts[0].codes, (code) => texts[0].levels[code] ?? ""),
  ].map(wordsOf);
  // R's write.table gives the column of row names no heading.
  if (header.length > 2 && rows[0]?.length === header.length + 1) header.unshift("");
  if (header.length < 3 || rows.some((row) => row.length !== header.length)) {
    const message = `${file} has one column. ${mention("neighbours")} needs two, with a pair of area codes on each row, or a square matrix.`;
    throw new AreawiseError("malformed-file", message, { file });
  }
  const cells = cellsFrom([header, ...rows], file);
  return { ...tableOfCells(cells, file, programStyle, sha256, notices), readOptions: table.readOptions };
}

function listedPairs(table: Table, whole: WholeColumns, areas: KnownAreas): Pairs {
  const { name: file, columns } = table;
  const notices = [...whole.notices];
  const unused = columns.slice(2).filter((column) => column !== ROW_NAMES);
  if (unused.length > 0) {
    notices.push({
      code: "neighbour-columns",
      message: `${file}: the pairs were taken from ${listed(columns.slice(0, 2))}; ${listed(unused)} played no part.`,
    });
  }
  const named = [...new Set(whole.texts.flatMap(({ levels }) => levels))];
  const mayBeRowNumbers = columns[0] === UNKEYED_AREA && named.every((code) => /^\d+$/.test(code));
  if (mayBeRowNumbers) named.sort((a, b) => Number(a) - Number(b));
  const { index, howMatched } = areasNamed(named, mayBeRowNumbers && isCounting(named), areas, file);
  const areaOf = new Map(named.map((code, i) => [code, index[i]]));
  const [from, to] = whole.texts.map(({ codes, levels }) => codes.map((code) => areaOf.get(levels[code]) ?? -1));
  if (!from.some((area, row) => area >= 0 && to[row] >= 0)) {
    const faulty = to.every((area) => area < 0) && from.some((area) => area >= 0) ? 1 : 0;
    const example = whole.texts[faulty].levels[0];
    const found = example === undefined ? "is empty" : `has codes like ${quoted(example)}`;
    throw new AreawiseError(
      "no-matching-areas",
      `No row of ${file} pairs two known areas: its column ${quoted(columns[faulty])} ${found}, and the data have codes like ${quoted(areas.codes[0])}. Its first two columns must hold area codes.`,
      { file },
    );
  }
  return { from, to, unknown: named.filter((_, i) => index[i] < 0), notices, howMatched, sha256: whole.sha256 };
}

function matrixPairs(table: Table, areas: KnownAreas): Pairs {
  const file = table.name;
  const { size, codes, from, to, notices, sha256 } = readNeighbourMatrix(table);
  const fromRName = new Map(areas.codes.map((code) => [asRName(code), code]));
  const known = new Set(areas.codes);
  const isMangled = fromRName.size === known.size && !codes?.every((code) => known.has(code));
  const named = codes?.map((code) => (isMangled && !known.has(code) ? (fromRName.get(code) ?? code) : code));
  const { index, howMatched } = named
    ? areasNamed(named, isCounting(named), areas, file)
    : unnamedAreas(size, areas, file);
  if (named && index.every((area) => area < 0)) {
    const message = `No area of ${file} is in the data: one has codes like ${quoted(named[0])}, the other like ${quoted(areas.codes[0])}. Head the matrix with the areas' codes.`;
    throw new AreawiseError("no-matching-areas", message, { file });
  }
  const links = new Set(from.map((row, pair) => row * size + to[pair]));
  const oneWay = from.filter((row, pair) => !links.has(to[pair] * size + row)).length;
  if (oneWay > 0) {
    const message = `${file} is not symmetric: ${counted(oneWay, "pair is", "pairs are")} given one way only, and ${oneWay === 1 ? "was" : "were"} taken to hold both ways.`;
    notices.push({ code: "neighbours-one-way", message });
  }
  const [first, second] = [from, to].map((rows) => rows.map((row) => index[row]));
  return {
    from: first,
    to: second,
    unknown: named?.filter((_, row) => index[row] < 0) ?? [],
    notices,
    howMatched,
    sha256,
  };
}

/** The area of each code. Codes that count up from 0 or 1 are row numbers, unless they are the areas' own. */
function areasNamed(codes: readonly string[], mayBeRowNumbers: boolean, areas: KnownAreas, file: string): Match {
  const { index, loose } = matchCodes(codes, areas.codes);
  const matched = index.filter((area) => area >= 0).length;
  if (mayBeRowNumbers && (matched < Math.min(codes.length, areas.codes.length) || (codes[0] === "0" && index[0] < 0)))
    return inFileOrder(codes.length, areas, file);
  return { index, howMatched: looseMatchNotice(loose, file, "the areas") };
}

/** The areas of a matrix that has no codes. If the areas are numbered, its rows could follow those numbers instead. */
function unnamedAreas(size: number, areas: KnownAreas, file: string): Match {
  const numbers = Array.from({ length: size }, (_, row) => String(row + 1));
  const { index } = matchCodes(numbers, areas.codes);
  const { fileOrder } = areas;
  if (index.includes(-1) || size !== areas.codes.length) return inFileOrder(size, areas, file);
  if (!fileOrder) {
    const message = `${file} has no area codes, so its rows were taken to be the areas 1 to ${size}.`;
    return { index, howMatched: { code: "neighbours-by-order", message } };
  }
  if (index.every((area, row) => area === fileOrder[row])) return inFileOrder(size, areas, file);
  const message = `${file} has no area codes. Its rows could follow the areas' numbers or the order of their table, and those differ. Head its columns with the areas' codes.`;
  throw new AreawiseError("ambiguous-input", message, { file });
}

function inFileOrder(count: number, { codes, fileOrder }: KnownAreas, file: string): Match {
  if (!fileOrder || count !== codes.length) {
    const lack = fileOrder
      ? `it has ${counted(count, "area")} where the data have ${codes.length}`
      : "the records give them no order";
    const message = `${file} gives the areas by their order and not by their codes, but ${lack}. Put the codes in it, or give a ${mention("frame")} that lists the same areas in the same order.`;
    throw new AreawiseError("no-matching-areas", message, { file });
  }
  const first = Array.from(fileOrder.subarray(0, 3), (area) => quoted(codes[area])).join(", ");
  const message = `${file} has no area codes, so its areas were taken in the order of the table that lists them: ${first} and so on. Check that it was made in that order.`;
  return { index: fileOrder, howMatched: { code: "neighbours-by-order", message } };
}
