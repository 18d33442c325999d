import { findColumn } from "../../io/table/columns.js";
import type { Field, FieldList } from "../../io/table/fields.js";
import type { Batch, Table, TextColumn } from "../../io/table/table.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { doubtfulCodeNotices, isAmongInitials, isUnknownArea, mayBeDoubtful } from "./doubtful-codes.js";
import { findKeyColumns, JoinedCodes } from "./key-columns.js";
import { isTotalName, mayBePlaceName } from "./total-names.js";

/** The switches that turn off the guesses about which rows are areas and which cells are values. */
export interface Guesses {
  /** Rows that look like totals are areas. */
  keepTotals?: boolean;
  /** Codes that look like "unknown" or "no value" are taken as they stand. */
  keepCodes?: boolean;
}

/** The columns that say which area, and which subpopulation of it, a row belongs to. */
export interface KeyColumns extends Guesses {
  /** One column, or several as COL,COL. */
  area: string;
  /** The option that names `area`, for messages. By default it is `area` itself. */
  areaOption?: string;
  by?: string;
}

/** The codes of rows that name no area. An empty cell is -1, as in any column of text. */
export const UNKNOWN_AREA = -2;
export const TOTAL_ROW = -3;

/** The key of each row in a batch. A negative code means that the row names no area, or no subpopulation. */
export interface RowKeys {
  areas: TextColumn;
  subpopulations: TextColumn | undefined;
}

/** Builds the key of each row. Records, area tables and frames all get their areas from here, so their codes agree. */
export class AreaKey {
  /** The columns of the area's code, from the largest area to the smallest. */
  readonly parts: Field[];
  readonly by: Field | undefined;
  private readonly screens: CodeScreen[];
  private readonly joined: JoinedCodes;

  constructor(table: Table, columns: KeyColumns, fields: FieldList) {
    const { area, areaOption = "area", by } = columns;
    this.parts = findKeyColumns(table, area, areaOption).map((column) => fields.addText(column));
    this.by = by === undefined ? undefined : fields.addText(findColumn(table, by, "by"));
    this.screens = this.parts.map(({ column }) => new CodeScreen(table, column, columns));
    this.joined = new JoinedCodes(table.name);
  }

  /** Only the rows with a 1 in `selected` count toward the notices. */
  read({ texts, length }: Pick<Batch, "texts" | "length">, selected: Uint8Array): RowKeys {
    const parts = this.parts.map(({ field }, part) => this.screens[part].read(texts[field], length, selected));
    return { areas: this.joined.read(parts, length), subpopulations: this.by && texts[this.by.field] };
  }

  /** Call after the last row. */
  notices(): Notice[] {
    return this.screens.flatMap((screen) => screen.notices());
  }
}

/** Sets aside the codes in one column that are not areas: "NA", "Don't know", "Total". */
class CodeScreen {
  private readonly table: Table;
  private readonly column: number;
  private readonly guesses: Guesses;
  /** For each level: the level itself if it is an area, else UNKNOWN_AREA or TOTAL_ROW. */
  private readonly meanings: number[] = [];
  /** How many selected rows have each level that is set aside or doubtful. Most files have none, and need no count. */
  private readonly rowCounts = new Map<number, number>();
  private setsAside = false;
  private codes = new Int32Array(0);
  private text: TextColumn = { codes: this.codes, levels: [], labels: [] };

  constructor(table: Table, column: number, guesses: Guesses) {
    this.table = table;
    this.column = column;
    this.guesses = guesses;
  }

  read(text: TextColumn, length: number, selected: Uint8Array): TextColumn {
    this.text = text;
    this.judgeNewLevels(text);
    const { meanings, rowCounts } = this;
    const given = text.codes;
    for (let row = 0; rowCounts.size > 0 && row < length; row++) {
      const count = rowCounts.get(given[row]);
      if (count !== undefined) rowCounts.set(given[row], count + selected[row]);
    }
    if (!this.setsAside) return text;
    if (this.codes.length < length) this.codes = new Int32Array(length);
    for (let row = 0; row < length; row++) this.codes[row] = given[row] < 0 ? -1 : meanings[given[row]];
    return { codes: this.codes, levels: text.levels, labels: text.labels };
  }

  notices(): Notice[] {
    const { table, column, meanings, rowCounts } = this;
    const { levels, labels } = this.text;
    const setAside = (meaning: number, code: string, reading: string, option: string): Notice[] => {
      const found = [...rowCounts.keys()].filter((level) => meanings[level] === meaning && rowCounts.get(level) !== 0);
      if (found.length === 0) return [];
      const rows = found.reduce((total, level) => total + (rowCounts.get(level) ?? 0), 0);
      const message = `${table.name}, column ${quoted(table.columns[column])}: read ${listed(found.map((level) => labels[level] ?? levels[level]))} as ${reading}, so ${counted(rows, "row counts", "rows count")} toward no area. If that is wrong, add ${mention(option)}.`;
      return [{ code, message }];
    };
    if (rowCounts.size === 0) return [];
    const kept = levels.filter((_, level) => meanings[level] >= 0 && rowCounts.get(level) !== 0);
    return [
      ...setAside(UNKNOWN_AREA, "unknown-area", "an unknown area", "keepCodes"),
      ...setAside(TOTAL_ROW, "total-skipped", "a total", "keepTotals"),
      ...(this.guesses.keepCodes ? [] : doubtfulCodeNotices(table, column, kept)),
    ];
  }

  private judgeNewLevels({ levels, labels }: TextColumn): void {
    const { keepCodes, keepTotals } = this.guesses;
    for (let level = this.meanings.length; level < levels.length; level++) {
      const code = levels[level];
      const name = labels[level] ?? code;
      const isUnknown = !keepCodes && isUnknownArea(code, labels[level]) && !isAmongInitials(code, levels);
      const isTotal = !keepTotals && isTotalName(name) && !mayBePlaceName(name);
      this.meanings.push(isUnknown ? UNKNOWN_AREA : isTotal ? TOTAL_ROW : level);
      this.setsAside ||= isUnknown || isTotal;
      if (isUnknown || isTotal || (!keepCodes && mayBeDoubtful(code))) this.rowCounts.set(level, 0);
    }
  }
}
