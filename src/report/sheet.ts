export interface Sheet {
  name: string;
  rows: readonly object[];
  /** Sentences above the table. A workbook opens on the sheet that has them. */
  lead?: readonly string[];
}
