import type { AreawiseError, ErrorCode } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { type Notice, quoted } from "../../messages/notices.js";
import { cellError, type Mark, type NumberRequest, type Table, type Word } from "../table/table.js";
import {
  afterPlusOrMinus,
  type DecimalMark,
  type ParsedCell,
  parseCell,
  parsePublished,
  provenMark,
  type WrittenNumber,
  yesOrNo,
} from "./cells.js";
import { findEvidence, type NumberStyle } from "./decimal-mark.js";
import { HIGHEST_CODE, type Sign, standIn } from "./missing-marks.js";

/** What the fields of one scan share. */
export interface FieldContext {
  table: Pick<Table, "name" | "unit" | "columns" | "positionOf">;
  style: NumberStyle;
  positions: Float64Array;
  marks: Mark[];
  words: Word[];
  notices: Notice[];
}

const REMEMBERED_CELLS = 2000;

/** One requested column of numbers. It checks that the column uses one decimal mark, and percent signs on all cells or none. */
export class NumberField {
  readonly values: Float64Array;
  readonly request: NumberRequest;
  /** The decimal mark, once it is settled. */
  mark: DecimalMark | undefined;
  /** The first number other than 0 without a percent sign. After it, a reader may store plain numbers itself. */
  firstPlain: string | undefined;
  firstPercent: string | undefined;
  /** Those of the request's `missing` codes that have been met, as the user wrote them. */
  readonly missingFound = new Set<string>();
  private readonly context: FieldContext;
  private readonly index: number;
  private readonly missingTexts: Map<string, string>;
  private readonly missingNumbers: Map<number, string>;
  private readonly remembered = new Map<string, ParsedCell>();
  private markIsAssumed = false;
  private firstLetterN: number | undefined;
  private sawYes = false;
  private sawFlag = false;

  constructor(context: FieldContext, request: NumberRequest, index: number) {
    this.context = context;
    this.request = request;
    this.index = index;
    this.values = new Float64Array(context.positions.length);
    this.mark = context.style.given;
    const codes = (request.missing ?? []).filter((code) => code.trim() !== "");
    this.missingTexts = new Map(codes.map((code) => [code.trim().toLowerCase(), code]));
    this.missingNumbers = new Map(
      codes.flatMap((code) => (Number.isFinite(Number(code)) ? [[Number(code), code]] : [])),
    );
  }

  parse(text: string): ParsedCell {
    let cell = this.remembered.get(text);
    if (cell) return cell;
    const figure = (this.request.margin && afterPlusOrMinus(text)) || text;
    cell = this.missingTexts.size > 0 && this.isMissingCode(text) ? { kind: "missing" } : parseCell(figure);
    if (cell.kind === "word" && this.request.published) cell = parsePublished(figure, this.request.keepWords === true);
    if (this.remembered.size < REMEMBERED_CELLS) this.remembered.set(text, cell);
    return cell;
  }

  isMissingCode(text: string): boolean {
    return this.found(this.missingTexts.get(text.toLowerCase()));
  }

  /** Would this text be stored without an error about its being text? */
  accepts(text: string): boolean {
    if (this.request.keepWords || this.parse(text).kind !== "word") return true;
    return this.request.yesNo === true && yesOrNo(text) !== undefined;
  }

  putText(row: number, text: string): void {
    const cell = this.parse(text);
    this.values[row] = Number.NaN;
    if (cell.kind === "missing") return;
    if (cell.kind === "number") {
      this.putNumber(row, this.valueOf(cell, row, text), cell.percent, text);
      if (cell.flag) this.putFlag(row, cell.flag, text);
      return;
    }
    const answer = this.request.yesNo ? yesOrNo(text) : undefined;
    if (answer !== undefined) {
      this.values[row] = answer;
      if (answer === 1) this.sawYes = true;
      if (text === "N") this.firstLetterN ??= this.context.positions[row];
      return;
    }
    const isMark = cell.kind === "sign";
    // Accountants write a negative amount as (1.50) or as 1.50-.
    const negative = isMark ? null : /^\((\d[\d,]*\.\d+)\)$|^(\d[\d,]*\.\d+)-$/.exec(text);
    if (negative) {
      throw this.error(row, text, `is not a number. If it is negative, write -${negative[1] ?? negative[2]}.`);
    }
    if (this.request.keepWords) this.context.words.push({ row, field: this.index, text, isMark });
    if (isMark) this.putSign(row, cell.sign);
    else if (!this.request.keepWords) {
      if (!this.request.margin && afterPlusOrMinus(text)) {
        throw this.error(
          row,
          text,
          `is written like a margin of error. If it is one, name its column in ${mention("moe")}; if not, remove the sign.`,
        );
      }
      const expected = this.request.yesNo ? "a number, nor yes or no" : "a number";
      throw this.error(
        row,
        text,
        `is not ${expected}. Correct it or, if it means "no value", name it in ${mention("missing")}.`,
      );
    }
  }

  putNumber(row: number, value: number, percent = false, text?: string): void {
    this.values[row] = value;
    if (value > HIGHEST_CODE && value < Infinity && !percent && this.firstPlain !== undefined) return;
    if (Number.isNaN(value) || this.found(this.missingNumbers.get(value))) {
      this.values[row] = Number.NaN;
      return;
    }
    const written = text ?? String(value);
    if (!Number.isFinite(value)) throw this.error(row, written, "is not a finite number. Correct it or leave it out.");
    const sign = value <= HIGHEST_CODE ? standIn(String(value)) : undefined;
    if (sign) {
      this.putSign(row, sign);
      return;
    }
    if (percent) this.firstPercent ??= written;
    else if (value !== 0) this.firstPlain ??= written;
    if (this.firstPercent === undefined || this.firstPlain === undefined) return;
    const contrast = percent
      ? `has a percent sign, but ${quoted(this.firstPlain)} above it has none`
      : `has no percent sign, but ${quoted(this.firstPercent)} above it has one`;
    throw this.error(row, written, `${contrast}. Write the whole column one way.`, "ambiguous-input");
  }

  putSign(row: number, sign: Sign): void {
    if (sign.kind !== "flag") this.values[row] = sign.kind === "no-number" ? Number.NaN : 0;
    if (sign.bound && this.found(this.missingNumbers.get(sign.bound.value))) return;
    this.context.marks.push({ row, field: this.index, ...sign });
  }

  /** Blanks the survey's own codes among numbers that were stored directly. */
  finishBatch(length: number): void {
    const { values } = this;
    for (const [value, code] of this.missingNumbers) {
      for (let row = 0; row < length; row++) {
        if (values[row] !== value) continue;
        values[row] = Number.NaN;
        this.missingFound.add(code);
      }
    }
  }

  /** Among numbers, and with no "Y" beside it, "N" could be a no or the Census Bureau's sign for no figure. */
  finishScan(): void {
    if (this.firstLetterN === undefined || this.firstPlain === undefined || this.sawYes) return;
    throw cellError(
      this.context.table,
      { position: this.firstLetterN, column: this.request.column, value: "N" },
      `stands among numbers, where it could mean "no" or "no value". Write 0 for no, or give ${mention("missing", "N")}.`,
      "ambiguous-input",
    );
  }

  private putFlag(row: number, flag: Sign, text: string): void {
    this.putSign(row, flag);
    if (this.request.published !== "warned" || this.sawFlag) return;
    this.sawFlag = true;
    const { table, notices } = this.context;
    const message = `${table.name}, column ${quoted(table.columns[this.request.column])}: ${quoted(text)} was read as ${this.values[row]} with a publisher's sign, and so were any others like it.`;
    notices.push({ code: "publisher-mark", message });
  }

  private found(code: string | undefined): boolean {
    if (code !== undefined) this.missingFound.add(code);
    return code !== undefined;
  }

  private valueOf(cell: WrittenNumber, row: number, text: string): number {
    if (cell.withPoint === cell.withComma && !provenMark(cell)) return cell.withPoint;
    const proven = provenMark(cell);
    if (proven) this.mark ??= proven;
    else if (!this.mark || (this.markIsAssumed && text.includes(","))) this.settleMark(cell, row, text);
    if (proven === this.mark) this.markIsAssumed = false;
    const value = this.mark === "." ? cell.withPoint : cell.withComma;
    if (Number.isFinite(value)) return value;
    const { given, option } = this.context.style;
    const name = this.mark === "." ? "point" : "comma";
    const reason = given && option ? `${mention(option, name)} was given` : "numbers above it were read with one";
    const cure = option
      ? `Correct it, or set ${mention(option)} to the mark that the file uses.`
      : "Write the column one way.";
    throw this.error(row, text, `is not a number with a decimal ${name}, and ${reason}. ${cure}`);
  }

  /** For "1,234" and "1.234", which are numbers under either mark. */
  private settleMark(cell: WrittenNumber, row: number, text: string): void {
    const { style, table, notices } = this.context;
    const mayAssume = !text.includes(",") && style.lonePoint !== "question";
    const found = findEvidence(style, this.request.column, !mayAssume);
    const evidence = found?.mark === "both" ? undefined : (found as { mark: DecimalMark } & typeof found);
    const mark = evidence?.mark ?? (mayAssume ? "." : undefined);
    if (!mark || (this.mark && this.mark !== mark)) {
      const cure = style.option
        ? `Give ${mention(style.option, "point")} for the first, or ${mention(style.option, "comma")} for the second.`
        : "Pass it as a number.";
      throw this.error(row, text, `could be ${cell.withPoint} or ${cell.withComma}. ${cure}`, "ambiguous-input");
    }
    this.mark = mark;
    this.markIsAssumed = !evidence;
    const obvious = mayAssume && mark === "." && (evidence || style.lonePoint === "fraction");
    if (obvious || evidence?.inColumn) return;
    const [value, other] = mark === "." ? [cell.withPoint, "comma"] : [cell.withComma, "point"];
    const because = evidence ? `, because the file also holds ${quoted(evidence.example)}` : "";
    const cure = style.option ? ` If that is wrong, give ${mention(style.option, other)}.` : "";
    notices.push({
      code: "decimal-mark-guessed",
      message: `${table.name}, column ${quoted(table.columns[this.request.column])}: ${quoted(text)} was read as ${value}${because}.${cure}`,
    });
  }

  error(row: number, value: string, complaint: string, code?: ErrorCode): AreawiseError {
    const { table, positions } = this.context;
    return cellError(table, { position: positions[row], column: this.request.column, value }, complaint, code);
  }
}
