import type { NumberRequest, ScanRequest } from "./table.js";

/** A requested column: its position in the table, and its position among a batch's `texts` or `numbers`. */
export interface Field {
  column: number;
  field: number;
}

/** A scan's request, to which each reader of the batches adds the columns that it needs. */
export class FieldList implements ScanRequest {
  readonly numbers: NumberRequest[] = [];
  readonly texts: number[] = [];
  keepTotals: boolean | undefined;

  constructor({ keepTotals }: Pick<ScanRequest, "keepTotals"> = {}) {
    this.keepTotals = keepTotals;
  }

  addText(column: number): Field {
    return { column, field: this.texts.push(column) - 1 };
  }

  addNumber(request: NumberRequest): Field {
    return { column: request.column, field: this.numbers.push(request) - 1 };
  }
}
