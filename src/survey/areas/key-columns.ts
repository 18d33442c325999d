import { withAddedColumns } from "../../io/table/added-columns.js";
import { findColumn, lookUpColumn } from "../../io/table/columns.js";
import { KEY_SEPARATOR } from "../../io/table/join.js";
import type { Table, TextColumn } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { quoted } from "../../messages/notices.js";
import { PairIndex } from "../design/pair-index.js";

/** The names in COL,COL. Where a name that holds commas is a column, it is taken whole. */
function namesIn(table: Table, text: string): string[] {
  const pieces = text.split(",");
  const names: string[] = [];
  for (let start = 0; start < pieces.length; ) {
    let end = pieces.length;
    while (end > start + 1 && lookUpColumn(table, pieces.slice(start, end).join(",")) === undefined) end--;
    names.push(pieces.slice(start, end).join(","));
    start = end;
  }
  return names;
}

/** The columns of a key, which an option gives as COL or COL,COL. */
export function findKeyColumns(table: Table, text: string, option: string, aside = ""): number[] {
  return namesIn(table, text).map((name) => findColumn(table, name, option, aside));
}

export function hasKeyColumns(table: Table, text: string): boolean {
  return namesIn(table, text).every((name) => lookUpColumn(table, name) !== undefined);
}

/** The table with one more column, named COL,COL, that joins those columns. For a single name it is the table itself. */
export function withJoinedColumn(table: Table, text: string, option: string): Table {
  const columns = findKeyColumns(table, text, option);
  if (columns.length === 1) return table;
  return withAddedColumns(table, { columns: [text], descriptions: [undefined] }, (request, own) => {
    const parts = columns.map((column) => own.addText(column));
    const joined = new JoinedCodes(table.name);
    return {
      read({ texts, length }) {
        const codes = joined.read(
          parts.map(({ field }) => texts[field]),
          length,
        );
        return { numbers: [], texts: request.texts.map(() => codes), marks: [] };
      },
      finish: () => ({ percent: [], notices: [] }),
    };
  });
}

/** Makes one column of text from several: "North / Central". A row with a negative code in any keeps the lowest. */
export class JoinedCodes {
  private readonly file: string;
  private readonly pairs: TextPairs[] = [];

  constructor(file: string) {
    this.file = file;
  }

  read(parts: readonly TextColumn[], length: number): TextColumn {
    return parts.reduce((first, second, at) => {
      this.pairs[at] ??= new TextPairs(this.file);
      return this.pairs[at].read(first, second, length);
    });
  }
}

class TextPairs implements TextColumn {
  codes = new Int32Array(0);
  readonly levels: string[] = [];
  readonly labels: (string | undefined)[] = [];
  private readonly file: string;
  private readonly index = new PairIndex();
  private readonly taken = new Set<string>();

  constructor(file: string) {
    this.file = file;
  }

  read(first: TextColumn, second: TextColumn, length: number): TextColumn {
    if (this.codes.length < length) this.codes = new Int32Array(length);
    const { codes, index } = this;
    for (let row = 0; row < length; row++) {
      const lowest = Math.min(first.codes[row], second.codes[row]);
      codes[row] = lowest < 0 ? lowest : index.numberOf(first.codes[row], second.codes[row]);
    }
    for (let pair = this.levels.length; pair < index.size; pair++) {
      const [a, b] = [index.first[pair], index.second[pair]];
      const level = first.levels[a] + KEY_SEPARATOR + second.levels[b];
      if (this.taken.has(level)) {
        const message = `${this.file}: two different keys both read ${quoted(level)}. Remove ${quoted(KEY_SEPARATOR)} from one of the names.`;
        throw new AreawiseError("ambiguous-input", message, { file: this.file, value: level });
      }
      this.taken.add(level);
      this.levels.push(level);
      const label = (first.labels[a] ?? first.levels[a]) + KEY_SEPARATOR + (second.labels[b] ?? second.levels[b]);
      this.labels.push(label === level ? undefined : label);
    }
    return this;
  }
}
