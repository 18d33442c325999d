/**
 * A row with these fields, all null, to be copied for each area and filled in. JavaScript engines lay out a parsed
 * object compactly, and its copies likewise, whereas a row that is built field by field becomes a slow dictionary.
 */
export function blankRow<Row>(fields: readonly string[]): Row {
  return JSON.parse(JSON.stringify(Object.fromEntries(fields.map((field) => [field, null]))));
}
