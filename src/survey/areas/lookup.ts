import { type AddedCells, withAddedColumns } from "../../io/table/added-columns.js";
import { lookUpColumn, readColumns, type WholeColumns } from "../../io/table/columns.js";
import { FieldList } from "../../io/table/fields.js";
import { CodeMatcher, looseForm, looseMatchNotice } from "../../io/table/join.js";
import { type Batch, cellError, type ScanRequest, type Table, type TextColumn } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { pick } from "../../numerics/vectors.js";
import { isMissingCode, refuseRoundedCodes } from "./doubtful-codes.js";
import { findKeyColumns, hasKeyColumns, JoinedCodes } from "./key-columns.js";

/** What joins records to a lookup table. */
export interface LookupJoin {
  /** COL or COL,COL. Where the lookup has other names for them, those follow a colon: COL:COL. */
  by: string;
  /** The option that gave `by`, for messages. */
  option: string;
  keepCodes?: boolean;
}

/** The records with the lookup's columns added. `sha256` gives the lookup's hash once the records have been scanned. */
export function withLookup(records: Table, lookup: Table, join: LookupJoin): { table: Table; sha256(): string | null } {
  const [ownNames, lookupNames = ownNames] = hasKeyColumns(records, join.by) ? [join.by] : join.by.split(/:(.*)/s);
  const ownKey = findKeyColumns(records, ownNames, join.option);
  const aside = ` (where the lookup has another name for it, give ${mention("lookupBy", `${ownNames}:NAME`)})`;
  const lookupKey = findKeyColumns(lookup, lookupNames, join.option, aside);
  if (ownKey.length !== lookupKey.length)
    throw new AreawiseError(
      "invalid-option",
      `${mention(join.option)} must name as many columns after the colon as before it.`,
    );

  const others = [...lookup.columns.keys()].filter((column) => !lookupKey.includes(column));
  const twinOf = (column: number): number | undefined => lookUpColumn(records, lookup.columns[column]);
  const added = others.filter((column) => twinOf(column) === undefined);
  let sha256: string | null = null;
  const heading = {
    columns: added.map((column) => lookup.columns[column]),
    descriptions: added.map((column) => lookup.descriptions[column]),
    labelled: added.map((column) => lookup.labelled?.[column] === true),
  };
  const table = withAddedColumns(records, heading, (request, own) => {
    const isRead = (column: number | undefined): boolean =>
      own.texts.some((text) => text === column) || own.numbers.some((number) => number.column === column);
    const twins = others.filter((column) => isRead(twinOf(column))).map((column) => [twinOf(column) as number, column]);
    const wanted = {
      numbers: request.numbers.map((number) => ({ ...number, column: added[number.column] })),
      texts: request.texts.map((column) => added[column]),
    };
    const cells = new LookupCells({ records, lookup, join, ownKey, lookupKey, twins }, wanted, own);
    sha256 = cells.whole.sha256;
    return cells;
  });
  return { table, sha256: () => sha256 };
}

interface Layout {
  records: Table;
  lookup: Table;
  join: LookupJoin;
  ownKey: number[];
  lookupKey: number[];
  /** Columns in use that both tables have, by their positions in the records and in the lookup. They must agree. */
  twins: number[][];
}

/** Holds the wanted columns of the lookup whole, and copies a row of them to each record. */
class LookupCells implements AddedCells {
  readonly whole: WholeColumns;
  private readonly layout: Layout;
  private readonly wanted: ScanRequest;
  private readonly keyFields: number[];
  private readonly twinFields: { own: number; other: number; column: number }[];
  private readonly ownCodes: JoinedCodes;
  private readonly known: TextColumn;
  private readonly matcher: CodeMatcher;
  /** The lookup's first row for each of its keys, and for each of the records' keys; -1 where it has none. */
  private readonly firstRows: Int32Array;
  private readonly rowOfKey: number[] = [];
  private keys: TextColumn | undefined;
  private unmatchedRecords = 0;

  constructor(layout: Layout, wanted: ScanRequest, own: FieldList) {
    const { records, lookup, ownKey, lookupKey, twins, join } = layout;
    this.layout = layout;
    this.wanted = wanted;
    const asked = new FieldList();
    for (const number of wanted.numbers) asked.addNumber(number);
    for (const column of wanted.texts) asked.addText(column);
    const lookupFields = lookupKey.map((column) => asked.addText(column));
    this.keyFields = ownKey.map((column) => own.addText(column).field);
    this.twinFields = twins.map(([column, other]) => ({
      column,
      own: own.addText(column).field,
      other: asked.addText(other).field,
    }));
    this.whole = readColumns(lookup, asked);
    const { texts, rows } = this.whole;
    for (const { column, field } of join.keepCodes ? [] : lookupFields)
      refuseRoundedCodes(lookup, column, texts[field].levels);
    const parts = lookupFields.map(({ field }) => texts[field]);
    this.known = new JoinedCodes(lookup.name).read(parts, rows);
    this.ownCodes = new JoinedCodes(records.name);
    this.matcher = new CodeMatcher(this.known.levels);
    this.firstRows = this.findFirstRows();
  }

  read(batch: Batch): ReturnType<AddedCells["read"]> {
    const { whole, wanted } = this;
    const rows = this.rowsOf(batch);
    this.checkTwins(batch, rows);
    const copied = <Item>(byRow: ReadonlyMap<number, Item>): Item[] =>
      byRow.size === 0
        ? []
        : [...rows].flatMap((from, row) => (byRow.has(from) ? [{ ...(byRow.get(from) as Item), row }] : []));
    return {
      numbers: whole.numbers.map(({ values }) => pick(values, rows)),
      texts: wanted.texts.map((_, field) => {
        const { codes, levels, labels } = whole.texts[field];
        return { codes: rows.map((row) => (row < 0 ? -1 : codes[row])), levels, labels };
      }),
      marks: whole.numbers.flatMap(({ marks }) => copied(marks)),
      words: whole.numbers.flatMap(({ words }) => copied(new Map(words.map((word) => [word.row, word])))),
    };
  }

  finish(): ReturnType<AddedCells["finish"]> {
    const { whole, wanted, rowOfKey } = this;
    const { records, lookup, join } = this.layout;
    const codes = this.keys?.levels ?? [];
    const unmatched = codes.filter((code, key) => rowOfKey[key] < 0 && !isMissingCode(code));
    if (unmatched.length > 0 && rowOfKey.every((row) => row < 0)) {
      throw new AreawiseError(
        "no-matching-areas",
        `No record of ${records.name} is in ${lookup.name}: one has codes like ${quoted(codes[0])}, the other like ${quoted(this.known.levels[0] ?? "")}. Check ${mention("lookupBy")}.`,
        { file: lookup.name },
      );
    }
    const empty = wanted.texts.find((_, field) => whole.texts[field].levels.length === 0);
    if (empty !== undefined) {
      const column = lookup.columns[empty];
      const message = `${lookup.name}: column ${quoted(column)} is empty. Fill it in, or name another column.`;
      throw new AreawiseError("invalid-value", message, { file: lookup.name, column });
    }
    const loose = looseMatchNotice(this.matcher.loose, records.name, lookup.name);
    const notices: Notice[] = [...whole.notices, ...(loose ? [loose] : [])];
    if (unmatched.length > 0) {
      notices.push({
        code: "not-in-lookup",
        message: `${counted(this.unmatchedRecords, "record has", "records have")} a ${quoted(join.by)} that is not in ${lookup.name}, so its columns are missing for them: ${listed(unmatched)}.`,
      });
    }
    if (wanted.numbers.length + wanted.texts.length === 0) {
      const message = `No option names a column that ${lookup.name} adds to ${records.name}, so ${mention("lookup")} changed nothing.`;
      notices.push({ code: "lookup-unused", message });
    }
    return { percent: whole.numbers.map(({ percent }) => percent), missingFound: whole.missingFound, notices };
  }

  /** A key may come on several rows, as long as they agree in the wanted columns. */
  private findFirstRows(): Int32Array {
    const { known, whole } = this;
    const { lookup, lookupKey } = this.layout;
    const cells = [...whole.numbers.map(({ values }) => values), ...whole.texts.map(({ codes }) => codes)];
    const firstRows = new Int32Array(known.levels.length).fill(-1);
    for (let row = 0; row < whole.rows; row++) {
      const key = known.codes[row];
      if (key < 0) continue;
      if (firstRows[key] < 0) firstRows[key] = row;
      else if (cells.some((column) => !Object.is(column[row], column[firstRows[key]]))) {
        throw cellError(
          lookup,
          { position: whole.positions[row], column: lookupKey[lookupKey.length - 1], value: known.levels[key] },
          `is also on ${lookup.unit} ${whole.positions[firstRows[key]]}, with other values. Keep one row for each, or, if codes repeat across strata, name both columns in ${mention("lookupBy")}.`,
          "ambiguous-input",
        );
      }
    }
    return firstRows;
  }

  /** Each record's row in the lookup, or -1. Its key is matched by its code, or else by its value label. */
  private rowsOf({ texts, length }: Batch): Int32Array {
    const { matcher, rowOfKey } = this;
    const parts = this.keyFields.map((field) => texts[field]);
    this.keys = this.ownCodes.read(parts, length);
    const { codes, levels, labels } = this.keys;
    for (let key = rowOfKey.length; key < levels.length; key++) {
      const [byCode, label] = [matcher.placeOf(levels[key]), labels[key]];
      rowOfKey.push(this.firstRows[byCode < 0 && label !== undefined ? matcher.placeOf(label) : byCode] ?? -1);
    }
    const rows = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      rows[row] = codes[row] < 0 ? -1 : rowOfKey[codes[row]];
      if (rows[row] < 0 && codes[row] >= 0 && !isMissingCode(levels[codes[row]])) this.unmatchedRecords++;
    }
    return rows;
  }

  private checkTwins({ texts, positions }: Batch, rows: Int32Array): void {
    const { records, lookup } = this.layout;
    const forms = ({ levels, labels }: TextColumn, code: number): string[] =>
      [levels[code], labels[code] ?? levels[code]].map(looseForm);
    for (const { own, other, column } of this.twinFields) {
      const [mine, theirs] = [texts[own], this.whole.texts[other]];
      rows.forEach((from, row) => {
        const [a, b] = [mine.codes[row], theirs.codes[from] ?? -1];
        if (b < 0 || mine.levels[a] === theirs.levels[b]) return;
        if (a >= 0 && forms(mine, a).some((form) => forms(theirs, b).includes(form))) return;
        throw cellError(
          records,
          { position: positions[row], column, value: mine.levels[a] ?? "" },
          `differs from ${quoted(theirs.levels[b])}, which ${lookup.name} gives in a column of the same name. Rename the column in one of the files.`,
          "ambiguous-input",
        );
      });
    }
  }
}
