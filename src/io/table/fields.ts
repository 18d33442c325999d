import type { NumberRequest, ScanRequest } from "./table.js";

/** A requested column: its position in the table, and its position among a batch's `texts` or `numbers`. */
export interface Field {
  column: number;
  field: number;
}

/** The columns of text that are needed for more than clues. */
export function namedTexts({ texts, clues = [] }: ScanRequest): number[] {
  const times = (columns: readonly number[], column: number): number =>
    columns.filter((other) => other === column).length;
  return texts.filter((column) => times(texts, column) > times(clues, column));
}

/** A scan's request, to which each reader of the batches adds the columns that it needs. */
export class FieldList implements ScanRequest {
  readonly numbers: NumberRequest[] = [];
  readonly texts: number[] = [];
  readonly clues: number[] = [];
  keepTotals: boolean | undefined;

  constructor({ keepTotals }: Pick<ScanRequest, "keepTotals"> = {}) {
    this.keepTotals = keepTotals;
  }

  addText(column: number): Field {
    return { column, field: this.texts.push(column) - 1 };
  }

  addClue(column: number): Field {
    this.clues.push(column);
    return this.addText(column);
  }

  addNumber(request: NumberRequest): Field {
    return { column: request.column, field: this.numbers.push(request) - 1 };
  }
}
