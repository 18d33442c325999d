import { isMissingText } from "../../io/cells/cells.js";
import { type ColumnsRequest, joined, readColumns, type WholeColumns } from "../../io/table/columns.js";
import type { FieldList } from "../../io/table/fields.js";
import type { Batch, Table, TextColumn } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { type Condition, parseCondition, type Range, within } from "./conditions.js";

/** Whether a cell says what the user typed: ignoring case, as the same number, or by its value label. */
export function sameValue(typed: string, level: string, label: string | undefined): boolean {
  const plain = (text: string): string => text.trim().normalize("NFC").toLowerCase();
  if (plain(typed) === plain(level) || (label !== undefined && plain(typed) === plain(label))) return true;
  const numeric = /^[+-]?\d{1,15}([.,]\d+)?$/;
  return (
    numeric.test(typed) &&
    numeric.test(level) &&
    Number(typed.replace(",", ".")) === Number(level.replace(/,(?!\d{3}$)/, "."))
  );
}

/** The distinct values of a column, for a message. */
export function valuesOf({ levels, labels }: TextColumn): string {
  return levels.length === 0
    ? "none"
    : listed(
        levels.map((level, i) => labels[i] ?? level),
        8,
      );
}

/** The rows that `where` keeps. Values and ranges for one column are alternatives; all else must hold together. */
export class Selection {
  private readonly table: Table;
  private readonly option: string;
  /** A row must pass one test of each clause or, if the clause is negated, none. */
  private readonly clauses: { column: number; operator: string; tests: Test[] }[] = [];
  private selected = new Uint8Array(0);
  private passed = new Uint8Array(0);
  private kept = 0;

  constructor(table: Table, fields: FieldList, where: readonly string[] = [], option = "where") {
    this.table = table;
    this.option = option;
    for (const text of where) {
      const condition = parseCondition(table, text, option);
      const { column, operator, range } = condition;
      const context = { table, option, fields };
      const test = range && !range.ofDates ? numberTest(condition, range, context) : textTest(condition, context);
      const earlier = this.clauses.find((clause) => clause.column === column && clause.operator === operator);
      if (earlier && (operator === "=" || operator === "!=")) earlier.tests.push(test);
      else this.clauses.push({ column, operator, tests: [test] });
    }
  }

  /** 1 for each row that is kept. The array is reused, and may be longer than the batch. */
  select(batch: Batch): Uint8Array {
    const { length } = batch;
    if (this.selected.length < length) [this.selected, this.passed] = [new Uint8Array(length), new Uint8Array(length)];
    const { selected, passed } = this;
    selected.fill(1);
    this.kept += length;
    for (const { operator, tests } of this.clauses) {
      passed.fill(0);
      for (const test of tests) test.mark(batch, passed);
      const fails = Number(operator === "!=");
      for (let row = 0; row < length; row++) {
        if (passed[row] !== fails || selected[row] === 0) continue;
        selected[row] = 0;
        this.kept--;
      }
    }
    return selected;
  }

  /** Call after the last row. It throws if no row was kept, or if a condition looks mistyped. */
  finish(): Notice[] {
    const notices = this.clauses.flatMap(({ tests }) => tests.flatMap((test) => test.finish()));
    if (this.kept > 0) return notices;
    const file = this.table.name;
    if (this.clauses.length === 0)
      throw new AreawiseError("empty-file", `${file} has no rows of data. Check that it is the right file.`, { file });
    const message = `${file}: no row meets every ${mention(this.option)} condition. Remove one.`;
    throw new AreawiseError("invalid-option", message, { file });
  }
}

/** Whole columns, with a 1 in `selected` for each row that the selection keeps. */
export function readSelected(
  table: Table,
  request: ColumnsRequest,
  selection: Selection,
): { whole: WholeColumns; selected: Uint8Array } {
  const parts: Uint8Array[] = [];
  const whole = readColumns(table, request, (batch) => parts.push(selection.select(batch).slice(0, batch.length)));
  whole.notices.push(...selection.finish());
  return { whole, selected: joined(parts, new Uint8Array(whole.rows)) };
}

interface Test {
  /** Sets `passed` to 1 for the rows that meet the condition. */
  mark(batch: Batch, passed: Uint8Array): void;
  finish(): Notice[];
}

interface TestContext {
  table: Table;
  option: string;
  fields: FieldList;
}

/** For a value, a prefix or a range of dates. One that the column never holds is probably mistyped, and is an error. */
function textTest({ column, value, range }: Condition, { table, option, fields }: TestContext): Test {
  const { field } = fields.addText(column);
  const matches: boolean[] = [];
  let text: TextColumn = { codes: new Int32Array(), levels: [], labels: [] };
  // In Stata and SPSS files, a date is the label of a number.
  const dateAt = (at: number): string | undefined =>
    [text.levels[at], text.labels[at]].find((each) => each !== undefined && /^\d{4}-/.test(each));
  return {
    mark({ texts, length }, passed) {
      text = texts[field];
      const { codes, levels, labels } = text;
      for (let at = matches.length; at < levels.length; at++) {
        const date = range && dateAt(at);
        matches.push(range ? date !== undefined && within(range, date) : fits(value, levels[at], labels[at]));
      }
      for (let row = 0; row < length; row++) if (codes[row] < 0 ? value === "" : matches[codes[row]]) passed[row] = 1;
    },
    finish() {
      const name = table.columns[column];
      const notDate = range && text.levels.find((level, at) => dateAt(at) === undefined && !isMissingText(level));
      if (range ? notDate === undefined : value === "" || matches.includes(true)) return [];
      const ends = /^(\d+)\s*(?:[-–:]|to)\s*(\d+)$/.exec(value);
      const isMistypedRange = ends && text.levels.some((level) => /^\d+$/.test(level));
      const cure = isMistypedRange ? ` For a range, write ${ends[1]}..${ends[2]}.` : "";
      const message = notDate
        ? `${table.name}: ${mention(option)} compares column ${quoted(name)} with a date, but it holds ${quoted(notDate)}. Write its dates as 2020-01-31.`
        : `${table.name}: no row has ${quoted(value)} in column ${quoted(name)}, as ${mention(option)} asks. Its values are ${valuesOf(text)}.${cure}`;
      throw new AreawiseError("invalid-option", message, { file: table.name, column: name, value });
    },
  };
}

/** For a range of numbers. A cell such as "95+" counts as its bound, and a cell that reads "15..64" matches itself. */
function numberTest({ column, value }: Condition, range: Range, { table, option, fields }: TestContext): Test {
  const { field } = fields.addNumber({ column, keepWords: true });
  const [low, high] = [Number(range.low ?? -Infinity), Number(range.high ?? Infinity)];
  const holds = (x: number): boolean => (range.strict ? x > low && x < high : x >= low && x <= high);
  let [rows, lacking, isLiteral] = [0, 0, false];
  let example: string | undefined;
  return {
    mark({ numbers, marks, words = [], length }, passed) {
      const values = numbers[field];
      rows += length;
      for (let row = 0; row < length; row++) {
        if (holds(values[row])) passed[row] = 1;
        else if (Number.isNaN(values[row])) lacking++;
      }
      for (const { field: own, row, bound } of marks) {
        if (own !== field || !bound) continue;
        lacking--;
        if (holds(bound.value)) passed[row] = 1;
      }
      for (const word of words) {
        if (word.field !== field || word.isMark) continue;
        example ??= word.text;
        if (word.text !== value) continue;
        passed[word.row] = 1;
        isLiteral = true;
      }
    },
    finish() {
      if (lacking === 0 || isLiteral) return [];
      const name = table.columns[column];
      const such = example === undefined ? "" : ` (one has ${quoted(example)})`;
      if (lacking < rows) {
        const message = `${table.name}: ${counted(lacking, "row has", "rows have")} no number in column ${quoted(name)}${such}, so ${mention(option)} finds them in no range.`;
        return [{ code: "no-number-to-compare", message }];
      }
      throw new AreawiseError(
        "invalid-option",
        `${table.name}: no row has a number in column ${quoted(name)}${such}, so ${mention(option)} cannot compare it. Name the values one by one, as in COL=VALUE.`,
        { file: table.name, column: name },
      );
    },
  };
}

function fits(value: string, level: string, label: string | undefined): boolean {
  if (sameValue(value, level, label)) return true;
  const prefix = value.slice(0, -1).toLowerCase();
  return value.endsWith("*") && [level, label].some((text) => text?.toLowerCase().startsWith(prefix));
}
