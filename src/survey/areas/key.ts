import { findColumn } from "../../io/table/columns.js";
import type { Field, FieldList } from "../../io/table/fields.js";
import type { Table, TextColumn } from "../../io/table/table.js";

/** The columns that say which area, and which subpopulation of it, a row belongs to. */
export interface KeyColumns {
  area: string;
  /** The option that names `area`, for messages. By default it is `area` itself. */
  areaOption?: string;
  by?: string;
}

/** The key of each row in a batch. A code of -1 means that the row names no area, or no subpopulation. */
export interface RowKeys {
  areas: TextColumn;
  subpopulations: TextColumn | undefined;
}

/** Builds the key of each row. Records, area tables and frames all get their areas from here, so their codes agree. */
export class AreaKey {
  readonly area: Field;
  readonly by: Field | undefined;

  constructor(table: Table, { area, areaOption = "area", by }: KeyColumns, fields: FieldList) {
    this.area = fields.addText(findColumn(table, area, areaOption));
    this.by = by === undefined ? undefined : fields.addText(findColumn(table, by, "by"));
  }

  read(texts: readonly TextColumn[]): RowKeys {
    return { areas: texts[this.area.field], subpopulations: this.by && texts[this.by.field] };
  }
}
