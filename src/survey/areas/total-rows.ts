import { folded } from "../../io/fold-text.js";
import { parseRowRange } from "../../io/read-options.js";
import type { WholeColumns } from "../../io/table/columns.js";
import type { Field, FieldList } from "../../io/table/fields.js";
import { KEY_SEPARATOR, looseForm } from "../../io/table/join.js";
import type { Table, TextColumn } from "../../io/table/table.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { median, pick } from "../../numerics/vectors.js";
import { largerAreaColumn, nameColumn, populationColumn } from "./column-names.js";
import { isMissingCode } from "./doubtful-codes.js";
import type { AreaKey } from "./key.js";
import { findSums } from "./sums.js";
import { isTotalName, mayBePlaceName } from "./total-names.js";

/** What a table of areas offers as evidence of which rows are totals. */
export interface TotalClues {
  key: AreaKey;
  /** Columns of numbers that may add up. */
  numbers: readonly Field[];
  /** The areas' names, where the key holds codes. */
  label: Field | undefined;
  population: Field | undefined;
  /** The codes that another table showed to be totals. */
  knownTotals?: readonly string[];
}

export interface TotalsFound {
  rows: Set<number>;
  codes: string[];
  notices: Notice[];
}

/** Finds the totals and subtotals among the rows of a table of areas, by their names and by arithmetic. */
export class TotalRows {
  private readonly table: Table;
  private readonly clues: TotalClues;
  private readonly region: Field | undefined;
  private readonly label: Field | undefined;
  private readonly populationText: Field | undefined;

  /** Columns named like a region, a name or a population are read as clues, even if no option names them. */
  constructor(table: Table, clues: TotalClues, fields: FieldList) {
    this.table = table;
    this.clues = clues;
    const { parts } = clues.key;
    const textOf = (column: number | undefined): Field | undefined =>
      column === undefined ? undefined : fields.addClue(column);
    this.region = parts.length > 1 ? parts[0] : textOf(largerAreaColumn(table, [parts[0].column]));
    this.label =
      clues.label ??
      textOf(
        nameColumn(
          table,
          parts.map(({ column }) => column),
        ),
      );
    this.populationText = clues.population ? undefined : textOf(populationColumn(table));
  }

  find(whole: WholeColumns, rows: readonly number[]): TotalsFound {
    const { table, populationText } = this;
    const { key, numbers, population } = this.clues;
    const columns = numbers.map(({ column, field }) => ({ column, counts: whole.numbers[field].values }));
    const unasked = populationText && { ...populationText, counts: countsIn(whole.texts[populationText.field]) };
    if (unasked) columns.push(unasked);
    const byName = this.named(whole, rows, population ? whole.numbers[population.field].values : unasked?.counts);
    const totals = new Set(byName);
    const shown = (row: number): string => this.keyOf(whole, row, true);
    const notices: Notice[] = [];
    const report = (found: readonly number[], why: (isOne: boolean) => string): void => {
      if (found.length === 0) return;
      const names = [...new Set(found.toSorted((a, b) => a - b).map(shown))];
      const message = `${table.name}: skipped ${counted(found.length, "row")} as ${found.length === 1 ? "a total" : "totals"}, ${why(found.length === 1)}: ${listed(names)}. To keep such rows as areas, add ${mention("keepTotals")}.`;
      notices.push({ code: "total-skipped", message });
    };
    report(byName, (isOne) => (isOne ? "by its name" : "by their names"));

    const suspects: { column: string; rows: number[]; sum: string }[] = [];
    for (const { column, counts } of columns) {
      const name = quoted(table.columns[column]);
      const found: number[] = [];
      for (const group of key.by ? groupedBy(whole.texts[key.by.field], rows).values() : [rows]) {
        const left = totals.size === 0 ? group : group.filter((row) => !totals.has(row));
        const sums = findSums(counts, left, this.regionsOf(whole, left));
        for (const row of sums.totals) if (!this.endsTheRange(whole, row)) found.push(row);
        if (sums.suspect !== undefined)
          suspects.push({ column: name, rows: [sums.suspect], sum: "nearly the sum of all the others" });
        suspects.push({ column: name, rows: sums.suspectSubtotals, sum: "the sum of the rows next to it" });
      }
      for (const row of found) totals.add(row);
      report(found, (isOne) => `since ${isOne ? "its" : "each one's"} ${name} is the sum of other rows'`);
    }
    const warned = new Set(totals);
    for (const { column, rows: doubtful, sum } of suspects) {
      const names = doubtful.filter((row) => !warned.has(row)).map(shown);
      for (const row of doubtful) warned.add(row);
      if (names.length === 0) continue;
      const subject = names.length === 1 ? quoted(names[0]) : `each of ${listed(names)}`;
      const message = `${table.name}: the ${column} of ${subject} is ${sum}. It was kept as an area. If it is a total, filter it out; if not, ${mention("keepTotals")} ends this warning.`;
      notices.push({ code: "may-be-total", message });
    }
    const codes = new Set([...totals].map((row) => this.keyOf(whole, row)));
    // What is a total in one subpopulation is a total in all.
    if (key.by && codes.size > 0) for (const row of rows) if (codes.has(this.keyOf(whole, row))) totals.add(row);
    return { rows: totals, codes: [...codes], notices };
  }

  private named(whole: WholeColumns, rows: readonly number[], people: Float64Array | undefined): number[] {
    const { key, knownTotals = [] } = this.clues;
    const { label } = this;
    const isSmall = (row: number): boolean => people !== undefined && people[row] < median(pick(people, rows));
    const tests = [...key.parts, ...(label ? [label] : [])].map(({ field }) => {
      const { codes, levels, labels } = whole.texts[field];
      const isTotal = levels.map((level, at) => isTotalName(labels[at] ?? level));
      const isPlace = (row: number): boolean =>
        mayBePlaceName(labels[codes[row]] ?? levels[codes[row]]) && isSmall(row);
      return (row: number): boolean => codes[row] >= 0 && isTotal[codes[row]] && !isPlace(row);
    });
    const found = rows.filter((row) => tests.some((test) => test(row)) && !this.endsTheRange(whole, row));
    // Where nearly every row is called a total, as in "North total", those are the areas that the user wants.
    const byWord = new Set(found.length > 0.6 * rows.length ? [] : found);
    const known = new Set(knownTotals.map(looseForm));
    const standsForRegion = this.regionTest(whole, rows);
    return rows.filter(
      (row) =>
        byWord.has(row) || standsForRegion(row) || (known.size > 0 && known.has(looseForm(this.keyOf(whole, row)))),
    );
  }

  /** A row with no region that bears a region's name; or a NUTS code, such as DE1, that begins other rows' codes. */
  private regionTest({ texts }: WholeColumns, rows: readonly number[]): (row: number) => boolean {
    const { parts } = this.clues.key;
    const { column, field } = parts[parts.length - 1];
    const areas = texts[field];
    if (/^geo$|^nuts/i.test(this.table.columns[column])) {
      const codes = rows
        .map((row) => areas.levels[areas.codes[row]] ?? "")
        .filter((code) => /^[A-Z]{2}[A-Z\d]{1,3}$/.test(code));
      const parents = new Set(
        codes.flatMap((code) => [2, 3, 4].map((end) => (end < code.length ? code.slice(0, end) : ""))),
      );
      // Codes of three letters are countries, and numbered codes such as AB1 and AB10 have no country above them.
      const hasCountry = rows.some((row) => areas.levels[areas.codes[row]]?.length === 2);
      if (hasCountry) return (row) => parents.has(areas.levels[areas.codes[row]]);
    }
    if (!this.region) return () => false;
    const regions = texts[this.region.field];
    const names = new Set(regions.levels.filter((name) => !/^\d+$/.test(name)).map(folded));
    const lacksRegion = (row: number): boolean =>
      regions.codes[row] < 0 || isMissingCode(regions.levels[regions.codes[row]]);
    return (row) => lacksRegion(row) && areas.codes[row] >= 0 && names.has(folded(areas.levels[areas.codes[row]]));
  }

  private regionsOf({ texts }: WholeColumns, rows: readonly number[]): number[][] {
    return this.region ? [...groupedBy(texts[this.region.field], rows).values()] : [];
  }

  /** The user keeps a last row called "Total" by ending `rows` on it. */
  private endsTheRange(whole: WholeColumns, row: number): boolean {
    const range = this.table.readOptions?.rows;
    const isLast = range !== undefined && parseRowRange(range, "rows").last === whole.positions[row];
    return isLast && /^(?:grand )?totals?:?$/i.test(this.keyOf(whole, row));
  }

  private keyOf({ texts }: WholeColumns, row: number, asShown = false): string {
    const { key } = this.clues;
    const { label } = this;
    const textAt = ({ field }: Field): string => {
      const { codes, levels, labels } = texts[field];
      return (asShown ? labels[codes[row]] : undefined) ?? levels[codes[row]] ?? "";
    };
    const code = key.parts.map(textAt).filter(Boolean).join(KEY_SEPARATOR);
    return asShown && label && textAt(label) !== code ? `${code} ${textAt(label)}`.trim() : code;
  }
}

function groupedBy({ codes }: TextColumn, rows: readonly number[]): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  for (const row of rows) {
    const group = groups.get(codes[row]);
    if (group) group.push(row);
    else groups.set(codes[row], [row]);
  }
  return groups;
}

/** A column of text as counts, whatever separates their thousands. Any other text is NaN. */
function countsIn({ codes, levels }: TextColumn): Float64Array {
  const counts = levels.map((text) => Number(/^\d{1,3}(?:\D\d{3})+$/.test(text) ? text.replace(/\D/g, "") : text));
  return Float64Array.from(codes, (code) => counts[code] ?? NaN);
}
