/** The column that holds the row names of a table from R. It comes last. */
export const ROW_NAMES = "row.names";
