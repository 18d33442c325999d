import { AreawiseError } from "../../messages/errors.js";
import { counted, grouped, listed, type Notice, quoted } from "../../messages/notices.js";
import { limitError, limits } from "../faults.js";
import { matchCodes } from "../table/join.js";
import { ROW_NAMES } from "../table/row-names.js";
import { cellError, type Table, type TextColumn } from "../table/table.js";

/** The cells of a square matrix that are not 0, as pairs of its row numbers from 0. */
export interface NeighbourMatrix {
  size: number;
  /** Each row's code. It is undefined if the file gives none, or only names such as V1 that a program supplied. */
  codes: string[] | undefined;
  from: number[];
  to: number[];
  notices: Notice[];
  sha256: string | null;
}

/** The weight that a cell stands for. It is NaN for any other text. */
function weightOf(text: string): number {
  // An island's row is NaN once the rows have been divided by their sums.
  if (/^(?:false|NA|NaN|[-.])$/i.test(text)) return 0;
  return /^true$/i.test(text) ? 1 : /^[\d.,]+(?:e[+-]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
}

/**
 * Whether a table's second column is one of a matrix, and not the second area of each pair. A matrix has few distinct
 * weights, or else about as many rows as columns.
 */
export function looksLikeMatrix(table: Table, rows: number, { codes, levels }: TextColumn): boolean {
  const width = table.columns.length;
  const weights = levels.map(weightOf);
  const zeros = codes.filter((code) => code < 0 || weights[code] === 0).length;
  if (width < 3 || zeros === 0) return false;
  if (weights.length > 0 && weights.every((weight) => weight <= 1)) return true;
  // A stray word among many zeros is a fault in a matrix, and is then reported as that.
  return width > 3 && Math.abs(width - rows) <= 2 && (!weights.some(Number.isNaN) || zeros > 1);
}

/** Reads a matrix, with or without a header of codes, and with or without a column of them. */
export function readNeighbourMatrix(table: Table): NeighbourMatrix {
  const { name: file, columns } = table;
  if (columns.length > limits.matrixAreas + 1)
    throw limitError(
      file,
      `is a matrix of more than ${grouped(String(limits.matrixAreas))} areas, which is the limit. Give the neighbours as pairs or as a GAL file.`,
    );
  // Names are distinct, and a row of weights never is. So this tells when the first row was taken for a header.
  const headings = columns.slice(1).map(weightOf);
  const isHeadless = !headings.some(Number.isNaN) && new Set(columns).size < columns.length;
  const keyColumn = columns.at(-1) === ROW_NAMES ? columns.length - 1 : 0;
  const keys: { text: string; position: number }[] = [];
  const cells: { row: number; column: number; weight: number }[] = [];
  const add = (column: number, weight: number, text: string, position: number): void => {
    if (Number.isNaN(weight))
      throw cellError(
        table,
        { position, column, value: text },
        "is not a weight. A matrix of neighbours holds 0 or a positive number in each cell.",
      );
    if (cells.length > limits.matrixAreas * 100) throw tooDense(file);
    cells.push({ row: keys.length, column, weight });
  };
  if (isHeadless) {
    for (const [k, weight] of headings.entries()) if (weight !== 0) add(k + 1, weight, columns[k + 1], 1);
    keys.push({ text: columns[0], position: 1 });
  }
  const weights = columns.map((): number[] => []);
  const report = table.scan({ numbers: [], texts: [...columns.keys()] }, ({ length, positions, texts }) => {
    for (let row = 0; row < length; row++) {
      for (let column = 0; column < texts.length; column++) {
        const { codes, levels } = texts[column];
        const code = codes[row];
        if (code < 0 || column === keyColumn) continue;
        weights[column][code] ??= weightOf(levels[code]);
        if (weights[column][code] !== 0) add(column, weights[column][code], levels[code], positions[row]);
      }
      keys.push({ text: texts[keyColumn].levels[texts[keyColumn].codes[row]] ?? "", position: positions[row] });
    }
  });

  const size = keys.length;
  const keyWeights = keys.map(({ text }) => (text === "" ? 0 : weightOf(text)));
  const isDistinct = new Set(keys.map(({ text }) => text)).size === size;
  const hasKeys = keyColumn > 0 || keyWeights.some(Number.isNaN) || (isDistinct && (size > 3 || columns.length > size));
  const names = columns.filter((_, column) => !hasKeys || column !== keyColumn);
  if (names.length !== size) {
    const message = `${file} looks like a matrix of neighbours, but has ${counted(size, "row")} and ${counted(names.length, "column")} of weights. Give it a row and a column for each area.`;
    throw new AreawiseError("malformed-file", message, { file });
  }
  if (!hasKeys)
    for (const [row, weight] of keyWeights.entries()) if (weight !== 0) cells.push({ row, column: 0, weight });
  const rowCodes = hasKeys ? keys.map(({ text }) => text) : undefined;
  const blank = hasKeys
    ? keys.find(({ text }, row) => text === "" || (!isDistinct && rowCodes?.indexOf(text) !== row))
    : undefined;
  if (blank)
    throw cellError(
      table,
      { position: blank.position, column: keyColumn, value: blank.text },
      "cannot name this row of the matrix. Give each row its own area's code.",
    );
  const { codes, rowOfColumn } = namesOf(rowCodes, isHeadless ? undefined : names, file);
  const shift = hasKeys && keyColumn === 0 ? 1 : 0;
  const links = cells
    .map(({ row, column, weight }) => ({ row, other: rowOfColumn?.[column - shift] ?? column - shift, weight }))
    .filter(({ row, other }) => row !== other);
  if (size > 3 && links.length === size * (size - 1)) throw tooDense(file);
  return {
    size,
    codes,
    from: links.map(({ row }) => row),
    to: links.map(({ other }) => other),
    notices: [...report.notices, ...unusedWeights(links, file)],
    sha256: report.sha256,
  };
}

function tooDense(file: string): AreawiseError {
  const message = `${file} makes nearly every area a neighbour of every other, as a matrix of distances would. Put 0 where two areas are not neighbours.`;
  return new AreawiseError("invalid-value", message, { file });
}

/** Names such as 1, 2, 3 or V1, V2, V3, or pandas' 0, 1, 2, which a program supplies where there are none. */
export function isCounting(names: readonly string[]): boolean {
  const numbers = names.map((name) => Number(/^(?:V|X|column )?(0|[1-9]\d*)$/.exec(name)?.[1]));
  return numbers[0] <= 1 && numbers.every((number, k) => number === numbers[0] + k);
}

/** What R's `make.names` turns a code into when it heads a column: "X01001", "San.Luis". */
export function asRName(code: string): string {
  return code.replace(/^(?![\p{L}.])/u, "X").replace(/[^\p{L}\p{N}._]/gu, ".");
}

/** The areas' codes, and the row that each column stands for if the columns are named too. */
function namesOf(
  rows: string[] | undefined,
  header: string[] | undefined,
  file: string,
): { codes: string[] | undefined; rowOfColumn?: Int32Array } {
  const named = rows && !isCounting(rows) ? rows : undefined;
  if (!header) return { codes: named };
  const isSupplied = isCounting(header) && /\D/.test(header[0]);
  if (!rows) return { codes: isSupplied ? undefined : header };
  const matches = [rows, rows.map(asRName)].map((known) => matchCodes(header, known).index);
  const rowOfColumn = matches.find((index) => !index.includes(-1) && new Set(index).size === index.length);
  if (rowOfColumn) return { codes: isSupplied ? named : rows, rowOfColumn };
  if (isCounting(header)) return { codes: named };
  if (!named) return { codes: header };
  const strays = header.filter((_, k) => matches.every((index) => index[k] < 0) || header.indexOf(header[k]) < k);
  const message = `${file}: the matrix's columns must name the same areas as its rows, once each. Its rows have codes like ${quoted(rows[0])}; check the columns ${listed(strays)}.`;
  throw new AreawiseError("malformed-file", message, { file });
}

/** Weights that differ within a row by more than rounding say something that the model does not use. */
function unusedWeights(links: readonly { row: number; weight: number }[], file: string): Notice[] {
  const first = new Map<number, number>();
  for (const { row, weight } of links) if (!first.has(row)) first.set(row, weight);
  if (links.every(({ row, weight }) => Math.abs(weight / (first.get(row) ?? weight) - 1) < 0.01)) return [];
  const message = `${file} gives an area's neighbours unequal weights. Only which cells are not 0 was used: the model weights an area's neighbours equally.`;
  return [{ code: "neighbour-weights", message }];
}
